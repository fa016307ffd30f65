"""Measures `cover` on road networks: size and time, threads, effort, one-way streets and scale.

    python benchmarks/cover_roads.py
    python benchmarks/cover_roads.py rows threads --max-rho 100

It generates its road-like graphs. If KRHO_SHARED names a folder with the real ones, the part
`real` measures those too. Every solution is verified.
"""

import argparse
import csv
import sys
import time
from collections.abc import Iterator
from statistics import geometric_mean
from unittest import mock

import numpy as np
from families import road_like
from harness import SHARED, Run, measure, print_table, weighted_grid

import krho
from krho.cover.paths.search import PathSearch
from krho.loading import prepared
from krho.problem.problem import Problem, make_problem
from krho.problem.run import Options
from krho.runtime import parallel

RIVAL = "dp-pc-sa-mh"
# (nodes, k, ρ)
GENERATED = (10_000, 2, 100), (10_000, 3, 100), (10_000, 5, 100), (30_000, 3, 30), (8000, 3, 1000)
Row = tuple[object, ...]


def run(problem: Problem, algorithm: str = "cover", threads: int = 2, effort: float = 1) -> Run:
    return measure(problem, algorithm, Options(threads=threads, effort=effort))


def compare(cases: list[tuple[str, Problem]]) -> None:
    """Print `cover` against its rival."""
    ratios: dict[str, list[float]] = {}

    def rows() -> Iterator[Row]:
        for name, problem in cases:
            ours, rival = run(problem), run(problem, RIVAL)
            slower, smaller = ours.seconds / rival.seconds, ours.shortcuts / rival.shortcuts
            regime = "ρ ≤ 100" if problem.rho <= 100 else "ρ > 100"
            ratios.setdefault(f"Time / {RIVAL}, {regime}", []).append(slower)
            ratios.setdefault(f"Size / {RIVAL}", []).append(smaller)
            times = f"{ours.seconds:.2f}", f"{slower:.2f}"
            yield name, problem.k, problem.rho, ours.shortcuts, f"{smaller:.3f}", *times

    sizes = "Shortcuts", f"/ {RIVAL}"
    print_table(("Graph", "k", "ρ", *sizes, "Seconds", f"/ {RIVAL}"), rows())
    summary = ((name, f"{geometric_mean(r):.3f}", f"{max(r):.3f}") for name, r in ratios.items())
    print_table(("Over the rows", "Geometric mean", "Worst"), summary)


def generated(max_rho: int) -> list[tuple[str, Problem]]:
    return [
        (f"road-like {nodes}", make_problem(road_like(nodes), k, rho))
        for nodes, k, rho in GENERATED
        if rho <= max_rho
    ]


def real(max_rho: int) -> list[tuple[str, Problem]]:
    if not (table := SHARED / "roads" / "baseline.csv").exists():
        print("No roads: KRHO_SHARED names no folder with reference data.", file=sys.stderr)
        return []
    cases: list[tuple[str, Problem]] = []
    for row in csv.DictReader(table.read_text().splitlines()):
        if int(row["rho"]) <= max_rho:
            graph = krho.read_graph(table.with_name(f"{row['graph']}.edges"), weighted=True)
            problem = make_problem(graph, int(row["k"]), int(row["rho"]))
            cases.append((row["graph"], problem))
    return cases


def measure_directions(max_rho: int) -> None:
    rho = min(100, max_rho)
    compare(
        [
            ("one-way shortcuts", make_problem(road_like(10_000), 3, rho, True)),
            ("one-way streets", make_problem(road_like(10_000, True), 3, rho)),
        ]
    )


def measure_threads(max_rho: int) -> None:
    def rows() -> Iterator[Row]:
        for name, problem in generated(max_rho) + real(max_rho):
            if problem.k == 3:
                one, two = run(problem, threads=1), run(problem, threads=2)
                yield name, problem.rho, f"{one.seconds / two.seconds:.2f}"

    print_table(("Graph, at k = 3", "ρ", "Two threads against one"), rows())


def measure_effort(max_rho: int) -> None:
    problem = make_problem(road_like(10_000), 3, min(100, max_rho))
    runs = {effort: run(problem, effort=effort) for effort in (0, 1, 4, 16)}
    rows = (
        (effort, f"{r.shortcuts / runs[1].shortcuts:.3f}", f"{r.seconds / runs[1].seconds:.2f}")
        for effort, r in runs.items()
    )
    print_table(("Effort", "Size / effort 1", "Time / effort 1"), rows)


def measure_scale(max_rho: int) -> None:
    def rows() -> Iterator[Row]:
        for side in (316, 1000):
            grid = run(make_problem(weighted_grid(side), 3, min(100, max_rho)))
            per_node = f"{grid.seconds / side**2 * 1e6:.0f}"
            yield side**2, grid.shortcuts, f"{grid.seconds:.1f}", per_node, round(grid.peak_mb)

    print_table(("Nodes of the grid", "Shortcuts", "Seconds", "µs per node", "Peak MB"), rows())


def parallelism(problem: Problem) -> Row:
    """On one thread: the share of time that threads could not share, and the tiles' width.

    The width is the work of all passes over that of their longest chains of waiting tiles.
    """
    together, run_pass = parallel._run_together, PathSearch._run
    shared_seconds, work, chains = [], [], []

    def timed(*arguments: object) -> None:
        began = time.thread_time()
        together(*arguments)
        shared_seconds.append(time.thread_time() - began)

    def traced(search: PathSearch, *arguments: object) -> None:
        before = search._tallies["work"].copy()
        run_pass(search, *arguments)
        began, spent = time.thread_time(), search._tallies["work"] - before
        (order, offsets, later, _), starts = search._schedule, np.zeros_like(spent)
        for tile in order:
            after = later[offsets[tile] : offsets[tile + 1]]
            starts[after] = np.maximum(starts[after], starts[tile] + spent[tile])
        work.append(spent.sum())
        chains.append((starts + spent).max())
        shared_seconds.append(time.thread_time() - began)  # Tracing is no serial part of cover.

    cover = prepared("cover")
    with (
        mock.patch.object(parallel, "_run_together", timed),
        mock.patch.object(PathSearch, "_run", traced),
    ):
        began = time.thread_time()
        cover(problem, Options(threads=1))
        seconds = time.thread_time() - began
    return f"{1 - sum(shared_seconds) / seconds:.1%}", f"{sum(work) / sum(chains):.0f}"


def measure_parallelism(max_rho: int) -> None:
    cases = (10_000, 100), (160_000, 100), (8000, 1000)
    rows = (
        (nodes, rho, *parallelism(make_problem(road_like(nodes), 3, rho)))
        for nodes, rho in cases
        if rho <= max_rho
    )
    print_table(("Road-like nodes, at k = 3", "ρ", "Serial share", "Tiles at once"), rows)


PARTS = {
    "rows": lambda max_rho: compare(generated(max_rho)),
    "real": lambda max_rho: compare(real(max_rho)),
    "directions": measure_directions,
    "threads": measure_threads,
    "parallelism": measure_parallelism,
    "effort": measure_effort,
    "scale": measure_scale,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(PARTS)}; all by default")
    parser.add_argument("--max-rho", type=int, default=1000, help="skip rows with a larger ρ")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part {min(unknown)!r}")
    for part in arguments.parts or PARTS:
        PARTS[part](arguments.max_rho)


if __name__ == "__main__":
    main()
