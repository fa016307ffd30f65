"""Size, time and peak memory of the paper's heuristics on two threads, beside the authors' code.

speed-up = (their seconds / their yardstick) / (our seconds / our yardstick). It is an estimate: the
two programs do not run side by side. Without reference data, times are given in yardsticks.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from harness import Run, measure, print_table, reference_graph, reference_rows, yardstick_seconds

import krho
from krho.algorithms import ALGORITHMS
from krho.problem.problem import make_problem
from krho.problem.run import Options

HEURISTICS = [name for name, algorithm in ALGORITHMS.items() if ".paper:" in algorithm.entry]
_LONG_ENOUGH_SECONDS = 0.1  # The authors' shorter times are mostly noise and start-up.
_COLUMNS = "graph", "k", "ρ", "algorithm", "shortcuts", "seconds", "peak MB", "yardsticks"


@dataclass(frozen=True)
class Comparison:
    """One run of ours against one of the authors'."""

    algorithm: str
    their_seconds: float
    size_ratio: float
    speed_up: float
    peak_mb: float


def _run(name: str, graph: krho.Graph, k: int, rho: int | str, algorithm: str) -> tuple[Run, list]:
    problem = make_problem(graph, k, rho, one_way=True)
    run = measure(problem, algorithm, Options(threads=2))
    figures = (
        f"{run.seconds:.4f}",
        round(run.peak_mb),
        f"{run.seconds / yardstick_seconds(graph):.3f}",
    )
    return run, [name, k, problem.rho, algorithm, run.shortcuts, *figures]


def _generated(max_nodes: int) -> Iterator[list]:
    for model in ("gilbert", "hyperbolic", "markov"):
        for nodes in (size for size in (2000, 8000) if size <= max_nodes):
            graph = krho.generate(model, nodes, connectivity="largest")
            for rho in ("sqrt(n)", "n-1"):
                for algorithm in HEURISTICS:
                    yield _run(f"{model}-{nodes}", graph, 3, rho, algorithm)[1]


def _compared(rows: list[dict[str, str]], comparisons: list[Comparison]) -> Iterator[list]:
    for row in rows:
        graph, theirs = reference_graph(row["graph"]), float(row["seconds"])
        run, cells = _run(row["graph"], graph, int(row["k"]), int(row["rho"]), row["algorithm"])
        ratio = run.shortcuts / int(row["shortcuts"])
        speed_up = theirs / float(row["yardstick_seconds"]) * yardstick_seconds(graph) / run.seconds
        comparisons.append(Comparison(row["algorithm"], theirs, ratio, speed_up, run.peak_mb))
        yield [*cells, f"{ratio:.4f}", f"{speed_up:.1f}"]


def _summary(name: str, comparisons: list[Comparison]) -> list:
    ratios = [one.size_ratio for one in comparisons]
    speeds = [one.speed_up for one in comparisons if one.their_seconds >= _LONG_ENOUGH_SECONDS]
    return [
        name,
        f"{geometric_mean(ratios):.3f} ({min(ratios):.2f}–{max(ratios):.2f})",
        f"{geometric_mean(speeds):.1f}×" if speeds else "",
        f"{min(speeds):.1f}×" if speeds else "",
        round(max(one.peak_mb for one in comparisons)),
    ]


def _plot(comparisons: list[Comparison], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    ax = figure.subplots()
    for algorithm, marker in zip(HEURISTICS, "osD^v<>P", strict=True):
        own = [one for one in comparisons if one.algorithm == algorithm]
        points = [one.their_seconds for one in own], [one.speed_up for one in own]
        ax.loglog(*points, marker, markersize=4, alpha=0.8, label=algorithm)
    ax.axhline(10, color="grey", linestyle="--", linewidth=0.8)
    ax.set(xlabel="the authors' time (s)", ylabel="speed-up, estimated through a yardstick")
    ax.set_ylim(bottom=1)
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=130)


def main() -> None:
    """Print a row per run, and then a row per heuristic."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--max-nodes", type=int, default=8000, help="skip larger graphs")
    parser.add_argument("--plot", type=Path, help="draw the speed-ups into this file")
    arguments = parser.parse_args()
    rows = [
        row
        for row in reference_rows("heuristics.csv")
        if row["algorithm"] in HEURISTICS and int(row["nodes"]) <= arguments.max_nodes
    ]
    if not rows:
        print_table(_COLUMNS, _generated(arguments.max_nodes))
        return
    comparisons: list[Comparison] = []
    print_table([*_COLUMNS, "size / theirs", "speed-up"], _compared(rows, comparisons))
    groups = {name: [one for one in comparisons if one.algorithm == name] for name in HEURISTICS}
    print_table(
        ["algorithm", "size / theirs (range)", "speed-up", "least speed-up", "largest peak, MB"],
        (_summary(name, group) for name, group in {**groups, "all": comparisons}.items()),
    )
    if arguments.plot:
        _plot(comparisons, arguments.plot)


if __name__ == "__main__":
    main()
