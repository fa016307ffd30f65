"""Measures `cover` where paths tie, beside `dp-pc-sa-mh` and an earlier commit of its own.

    python benchmarks/cover_ties.py
    python benchmarks/cover_ties.py rows coarse --nodes 5000 --max-rho 100

It generates its graphs, and every solution is verified. The earlier commit comes from git's
history; without that, its columns stay empty.
"""

import argparse
import functools
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from families import coarse_roads, grid, hub, power_law, road_like
from harness import Run, measure, print_table

import krho
from krho.graph.graph import arc_tails
from krho.problem.problem import make_problem
from krho.problem.run import Options

RIVAL = "dp-pc-sa-mh"
Row = tuple[object, ...]
# Each family's graphs, and its k.
LOCAL: dict[str, tuple[Callable[[int], krho.Graph], int]] = {
    "Square grid": (grid, 3),
    "Cubic grid": (partial(grid, dimensions=3), 2),
    "Honeycomb": (partial(grid, honeycomb=True), 3),
    "Roads, unweighted": (partial(coarse_roads, unit=10**9), 3),
    "Roads, in 100 m": (partial(coarse_roads, unit=100), 3),
}
FAMILIES = LOCAL | {"Power law": (power_law, 2)}
HUBS = {"Hub": (hub, 2), "Hub, weighted": (partial(hub, heaviest=100), 2)}
EARLIER = """
import pickle, sys, krho
from krho.graph.graph import build_graph
arcs, k, rho = pickle.load(sys.stdin.buffer)
solve = lambda: krho.solve(build_graph(*arcs), k=k, rho=rho, threads=2)
runs = [solve()]
runs += [solve() for _ in range(2 * (runs[0].seconds < 2))]
print(len(runs[0]), min(run.seconds for run in runs))
"""


class Benchmark:
    def __init__(self, nodes: int, max_rho: int, source: Path | None) -> None:
        self.nodes, self.max_rho, self.source = nodes, max_rho, source
        self.run = functools.cache(self._run)

    def _run(
        self, graph: krho.Graph, k: int, rho: int, algorithm: str = "cover", threads: int = 2
    ) -> Run:
        return measure(make_problem(graph, k, rho), algorithm, Options(threads=threads))

    def compared(self, graph: krho.Graph, k: int, rho: int) -> list[float | None]:
        """Time and size over the rival's, and size and time over those of the earlier commit."""
        ours, rival = self.run(graph, k, rho), self.run(graph, k, rho, RIVAL)
        ratios = [ours.seconds / rival.seconds, ours.shortcuts / rival.shortcuts]
        if self.source is None:
            return [*ratios, None, None]
        arcs = graph.nodes, arc_tails(graph), graph.heads, graph.weights
        printed = subprocess.check_output(
            [sys.executable, "-c", EARLIER],
            input=pickle.dumps((arcs, k, rho)),
            env=os.environ | {"PYTHONPATH": str(self.source)},
        )
        size, seconds = map(float, printed.split())
        return [*ratios, ours.shortcuts / size, ours.seconds / seconds]

    def compare(self, cases: list[tuple[str, krho.Graph, int, int]]) -> None:
        ratios = []

        def shown(slower: float, *others: float | None) -> Row:
            return f"{slower:.1f}", *("" if ratio is None else f"{ratio:.3f}" for ratio in others)

        def rows() -> Iterator[Row]:
            for name, graph, k, rho in cases:
                ratios.append(self.compared(graph, k, rho))
                ours = self.run(graph, k, rho)
                yield name, k, rho, ours.shortcuts, f"{ours.seconds:.2f}", *shown(*ratios[-1])
            means = (column[0] and geometric_mean(column) for column in zip(*ratios, strict=True))
            yield "Geometric mean", "", "", "", "", *shown(*means)

        titles = f"Time / {RIVAL}", f"Size / {RIVAL}", "Size / earlier", "Time / earlier"
        print_table(("Graph", "k", "ρ", "Shortcuts", "Seconds", *titles), rows())

    def rows(self) -> None:
        graphs = {name: (make(self.nodes), k) for name, (make, k) in FAMILIES.items()}
        rhos = [rho for rho in (30, 100, 300) if rho <= self.max_rho]
        self.compare([(name, *graphs[name], rho) for name in graphs for rho in rhos])

    def coarse(self) -> None:
        rho, units = min(100, self.max_rho), (1, 10, 30, 100, 300)
        self.compare([(f"Roads, in {u} m", coarse_roads(self.nodes, u), 3, rho) for u in units])

    def complete(self) -> None:
        nodes = self.nodes // 10
        graphs = {"Square grid": grid, "Power law": power_law, "Roads, in 1 m": road_like}
        self.compare([(name, g := make(nodes), 3, g.nodes - 1) for name, make in graphs.items()])

    def scale(self) -> None:
        def rows() -> Iterator[Row]:
            for name, (make, k) in (FAMILIES | HUBS).items():
                rho = min(20 if name in HUBS else 100, self.max_rho)
                graphs = [make(self.nodes), make(10 * self.nodes)]
                small, large = (self.run(graph, k, rho) for graph in graphs)
                growth = large.seconds / small.seconds * 10 * graphs[0].nodes / graphs[1].nodes
                alone = self.run(graphs[0], k, rho, "cover", 1).seconds / small.seconds
                sizes = f"{large.seconds:.1f}", round(large.peak_mb)
                yield name, k, rho, *sizes, f"{growth:.1f}", f"{alone:.2f}"

        titles = "Time for ten times the nodes", "Two threads over one"
        print_table(("Graph", "k", "ρ", "Seconds", "Peak MB", *titles), rows())

    def large(self) -> None:
        run = self.run(graph := grid(100 * self.nodes), 3, min(100, self.max_rho))
        row = graph.nodes, run.shortcuts, f"{run.seconds:.1f}", round(run.peak_mb)
        print_table(("Nodes of the square grid", "Shortcuts", "Seconds", "Peak MB"), [row])


def checked_out(commit: str, folder: Path) -> Path | None:
    """The source of a commit, or None if git does not have it."""
    command = ["git", "archive", "-o", str(folder / "source.tar"), commit, "src"]
    if not commit or not shutil.which("git"):
        return None
    if subprocess.run(command, cwd=Path(__file__).parents[1]).returncode:
        return None
    shutil.unpack_archive(folder / "source.tar", folder)
    return folder / "src"


def main() -> None:
    parts = "large", "rows", "coarse", "complete", "scale"
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(parts)}; all by default")
    parser.add_argument("--nodes", type=int, default=10_000, help="also taken 10 and 100 times")
    parser.add_argument("--max-rho", type=int, default=300, help="use no larger ρ")
    parser.add_argument("--earlier", default="fe5894b", help="the commit; empty for none")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown part {min(unknown)!r}")
    with tempfile.TemporaryDirectory() as folder:
        source = checked_out(arguments.earlier, Path(folder))
        for part in arguments.parts or parts:
            getattr(Benchmark(arguments.nodes, arguments.max_rho, source), part)()


if __name__ == "__main__":
    main()
