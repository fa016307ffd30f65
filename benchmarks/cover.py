"""Measures `cover`: size and speed on the reference rows, the optima, and peak memory.

    python benchmarks/cover.py
    python benchmarks/cover.py rows --effort 10 --max-nodes 1100

The reference data is in the folder that KRHO_SHARED names.
"""

import argparse
import csv
import functools
import os
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean

import numpy as np

from krho.api import compile_kernels
from krho.cover.cover import cover
from krho.graph.convert import to_scipy
from krho.graph.graph import Graph, build_graph
from krho.graph.read import read_graph
from krho.problem.problem import Problem, make_problem
from krho.problem.run import Options
from krho.problem.verifier import find_violation

SHARED = Path(os.environ.get("KRHO_SHARED", Path(__file__).parents[2] / "shared"))
PARTS = ("rows", "optima", "memory")
Clock = Callable[[], float]


def reference_rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((SHARED / "reference" / name).read_text().splitlines()))


@functools.cache
def reference_graph(name: str) -> Graph:
    table = np.loadtxt(SHARED / "reference" / "graphs" / f"{name}.edges", dtype=np.int64)
    weights = table[:, 2] if table.shape[1] > 2 else None
    return build_graph(int(table[:, :2].max()) + 1, table[:, 0], table[:, 1], weights)


@functools.cache
def yardstick(name: str, clock: Clock) -> float:
    """SciPy's all-pairs Dijkstra, best of three."""
    from scipy.sparse.csgraph import dijkstra

    matrix, times = to_scipy(reference_graph(name)).astype(float), []
    for _ in range(3):
        began = clock()
        dijkstra(matrix)
        times.append(clock() - began)
    return min(times)


def run(problem: Problem, options: Options, clock: Clock) -> tuple[int, float, int]:
    """The verified size, the seconds, and this process's peak megabytes before verifying."""
    began = clock()
    shortcuts = cover(problem, options).shortcuts
    seconds = clock() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 // 10**6
    if violation := find_violation(problem, shortcuts, options.threads):
        sys.exit(f"invalid solution: {violation}")
    return len(shortcuts.sources), seconds, peak


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def measure_rows(options: Options, clock: Clock, max_nodes: int) -> None:
    settings: dict[tuple[str, int, int], dict[str, dict[str, str]]] = {}
    for row in reference_rows("heuristics.csv"):
        if int(row["nodes"]) <= max_nodes:
            key = row["graph"], int(row["k"]), int(row["rho"])
            settings.setdefault(key, {})[row["algorithm"]] = row
    print_header("Graph", "k", "ρ", "Shortcuts", "/ gain-trial", "/ dp-pc-sa-mh", "Speed-up")
    to_trial: dict[str, list[float]] = {"ρ = n−1": [], "smaller ρ": []}
    to_paper, speed_ups = [], []
    for (name, k, rho), known in settings.items():
        graph, paper, shown = reference_graph(name), known["dp-pc-sa-mh"], "–"
        size, seconds, _ = run(make_problem(graph, k, rho, one_way=True), options, clock)
        to_paper.append(size / int(paper["shortcuts"]))
        theirs = float(paper["seconds"]) / float(paper["yardstick_seconds"])
        speed_ups.append(theirs / (seconds / yardstick(name, clock)))
        if "gain-trial" in known:
            ratio = size / int(known["gain-trial"]["shortcuts"])
            to_trial["ρ = n−1" if rho == graph.nodes - 1 else "smaller ρ"].append(ratio)
            shown = f"{ratio:.3f}"
        print_row(name, k, rho, size, shown, f"{to_paper[-1]:.3f}", f"{speed_ups[-1]:.1f}")
    print_header("Over the rows", "Geometric mean", "Worst")
    for regime, ratios in to_trial.items():
        print_row(f"/ gain-trial, {regime}", f"{geometric_mean(ratios):.3f}", f"{max(ratios):.3f}")
    print_row("/ dp-pc-sa-mh", f"{geometric_mean(to_paper):.3f}", f"{max(to_paper):.3f}")
    print_row("Estimated speed-up", f"{geometric_mean(speed_ups):.1f}", f"{min(speed_ups):.1f}")


def measure_optima(threads: int) -> None:
    print_header("Budget", "/ optimum, geometric mean", "Worst", "Optimal")
    for label, limit in (("default effort", None), ("one second", 1.0)):
        ratios = []
        for row in reference_rows("optima.csv"):
            graph, one_way = reference_graph(row["graph"]), row["one_way"] == "true"
            problem = make_problem(graph, int(row["k"]), int(row["rho"]), one_way, row["ties"])
            size = run(problem, Options(threads=threads, time_limit=limit), time.perf_counter)[0]
            optimum = int(row["optimum"])
            ratios.append(1.0 if size == optimum else size / optimum)
        optimal = f"{ratios.count(1.0)} of {len(ratios)}"
        print_row(label, f"{geometric_mean(ratios):.4f}", f"{max(ratios):.3f}", optimal)


def spider(legs: int) -> Graph:
    """A hub with legs of two edges: seen from the end of one, all other legs tie."""
    knees = np.arange(1, legs + 1)
    return build_graph(2 * legs + 1, np.r_[0 * knees, knees], np.r_[knees, knees + legs])


def run_memory_case(name: str, k: int, rho: str, threads: int) -> tuple[int, int, int]:
    if name == "spider":
        graph = spider(25_000)
    elif name == "rec-amazon":
        graph = read_graph(next((SHARED / "network-repository" / "rec").glob("rec-amazon*")))
    else:
        graph = reference_graph(name)
    problem = make_problem(graph, k, rho, one_way=True)
    size, _, peak = run(problem, Options(threads=threads, effort=0), time.perf_counter)
    return graph.nodes, size, peak


def measure_memory(threads: int) -> None:
    print_header("Graph", "k", "ρ", "Nodes", "Shortcuts at effort 0", "Peak MB")
    for case in (("spider", 2, "10"), ("rec-amazon", 3, "300"), ("gilbert-8000", 3, "n-1")):
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh_process:
            print_row(*case, *fresh_process.submit(run_memory_case, *case, threads).result())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(PARTS)}; all by default")
    parser.add_argument("--effort", type=float, help="the effort on the rows")
    parser.add_argument("--max-nodes", type=int, default=10**9, help="skip larger rows")
    parser.add_argument("--cpu-time", action="store_true", help="one thread, for a busy machine")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part {min(unknown)!r}")
    if not (SHARED / "reference").is_dir():
        print("Skipped: no reference data. Set KRHO_SHARED to its folder.")
        return
    parts = arguments.parts or PARTS
    threads, clock = (1, time.process_time) if arguments.cpu_time else (2, time.perf_counter)
    compile_kernels(["cover"])
    # Memory comes first, as a child process inherits its parent's peak.
    if "memory" in parts:
        measure_memory(threads)
    if "rows" in parts:
        measure_rows(Options(threads=threads, effort=arguments.effort), clock, arguments.max_nodes)
    if "optima" in parts:
        measure_optima(threads)


if __name__ == "__main__":
    main()
