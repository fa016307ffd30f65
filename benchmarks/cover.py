"""Measures `cover` where paths tie: the reference rows, optima and hub labellings, and memory.

    python benchmarks/cover.py
    python benchmarks/cover.py rows --effort 10 --max-nodes 1100

The reference data is in the folder that KRHO_SHARED names. Plain greedy, which its tables call
`gain-trial`, is a separate program that inserts by gain and prunes, with no local search.
"""

import argparse
from collections.abc import Iterator
from statistics import geometric_mean

import numpy as np
from harness import (
    REFERENCE,
    measure,
    or_tiny,
    print_table,
    reference_graph,
    reference_rows,
)

import krho
from krho.api import solve_problem
from krho.graph.graph import build_graph
from krho.problem.problem import make_problem
from krho.problem.run import Options

PARTS = ("rows", "optima", "hubs", "memory")
THREADS = 2
Row = tuple[object, ...]


def measure_rows(effort: float | None, nodes: range) -> None:
    settings: dict[tuple[str, int, int], dict[str, dict[str, str]]] = {}
    for row in reference_rows("heuristics.csv"):
        if int(row["nodes"]) in nodes:
            key = row["graph"], int(row["k"]), int(row["rho"])
            settings.setdefault(key, {})[row["algorithm"]] = row
    sizes: dict[str, list[float]] = {}

    def rows() -> Iterator[Row]:
        for (name, k, rho), known in settings.items():
            graph, paper, shown = reference_graph(name), known["dp-pc-sa-mh"], "–"
            problem = make_problem(graph, k, rho, one_way=True)
            run = measure(problem, "cover", Options(threads=THREADS, effort=effort))
            if "gain-trial" in known:
                ratio = run.shortcuts / int(known["gain-trial"]["shortcuts"])
                regime = "ρ = n−1" if rho == graph.nodes - 1 else "smaller ρ"
                sizes.setdefault(f"/ plain greedy, {regime}", []).append(ratio)
                shown = f"{ratio:.3f}"
            ratio = run.shortcuts / int(paper["shortcuts"])
            sizes.setdefault("/ dp-pc-sa-mh", []).append(ratio)
            yield name, k, rho, run.shortcuts, shown, f"{ratio:.3f}", round(run.peak_mb)

    titles = "Graph", "k", "ρ", "Shortcuts", "/ plain greedy", "/ dp-pc-sa-mh", "Peak MB"
    print_table(titles, rows())
    summary = [(name, geometric_mean(ratios), max(ratios)) for name, ratios in sizes.items()]
    print_table(
        ("Over the rows", "Geometric mean", "Worst"),
        ((name, f"{mean:.3f}", f"{worst:.3f}") for name, mean, worst in summary),
    )


def optima_rows() -> Iterator[Row]:
    for label, limit in (("default effort", None), ("one second", 1.0)):
        ratios = []
        for row in reference_rows("optima.csv"):
            graph, one_way = reference_graph(row["graph"]), row["one_way"] == "true"
            problem = make_problem(graph, int(row["k"]), int(row["rho"]), one_way, row["ties"])
            size = len(solve_problem(problem, "cover", Options(threads=THREADS, time_limit=limit)))
            optimum = int(row["optimum"])
            ratios.append(1.0 if size == optimum else size / optimum)
        optimal = f"{ratios.count(1.0)} of {len(ratios)}"
        yield label, f"{geometric_mean(ratios):.4f}", f"{max(ratios):.3f}", optimal


def hub_rows() -> Iterator[Row]:
    ratios = []
    for row in reference_rows("hub-labels.csv"):
        problem = make_problem(reference_graph(row["graph"]), 2, int(row["rho"]))
        size = len(solve_problem(problem, "cover", Options(threads=THREADS)))
        ratios.append(size / int(row["hub_labels"]))
        yield row["graph"], size, f"{ratios[-1]:.3f}"
    yield "geometric mean", "", f"{geometric_mean(ratios):.3f}"


def spider(legs: int) -> krho.Graph:
    """A hub with legs of two edges: seen from the end of one, all other legs tie."""
    legs = or_tiny(legs, 50)
    knees = np.arange(1, legs + 1)
    return build_graph(2 * legs + 1, np.r_[0 * knees, knees], np.r_[knees, knees + legs])


def memory_rows() -> Iterator[Row]:
    """The case of 8000 nodes at ρ = n−1 is among the reference rows."""
    amazon = krho.read_graph(REFERENCE.parent / "network-repository" / "rec" / "rec-amazon.mtx")
    for name, graph, k, rho in (("spider", spider(25_000), 2, 10), ("rec-amazon", amazon, 3, 300)):
        run = measure(make_problem(graph, k, rho, one_way=True), "cover", Options(threads=THREADS))
        yield name, graph.nodes, k, rho, run.shortcuts, round(run.peak_mb)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(PARTS)}; all by default")
    parser.add_argument("--effort", type=float, help="the effort on the rows")
    parser.add_argument("--min-nodes", type=int, default=0, help="skip smaller rows")
    parser.add_argument("--max-nodes", type=int, default=10**9, help="skip larger rows")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part {min(unknown)!r}")
    if not reference_rows("optima.csv"):
        return
    parts = arguments.parts or PARTS
    if "rows" in parts:
        measure_rows(arguments.effort, range(arguments.min_nodes, arguments.max_nodes + 1))
    if "optima" in parts:
        print_table(("Budget", "/ optimum, geometric mean", "Worst", "Optimal"), optima_rows())
    if "hubs" in parts:
        print_table(("Graph, at k = 2", "Shortcuts", "/ hub labels"), hub_rows())
    if "memory" in parts:
        print_table(("Graph", "Nodes", "k", "ρ", "Shortcuts", "Peak MB"), memory_rows())


if __name__ == "__main__":
    main()
