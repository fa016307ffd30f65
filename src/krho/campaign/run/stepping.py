"""What a solution buys: radius stepping from seeded sources, with its shortcuts and without."""

import functools

import numpy as np

from krho.campaign.store.records import Record
from krho.graph.graph import Graph
from krho.problem.radii import ball_radii
from krho.problem.solution import Solution
from krho.runtime.arrays import Ints
from krho.stepping.paths import path_counts, radius_stepping


def measure_stepping(solution: Solution, sources: int, seed: int, threads: int) -> Record:
    """Means over the sources, which are the same for every run on one graph."""
    starts = tuple(np.random.default_rng(seed).permutation(solution.graph.nodes)[:sources].tolist())
    radii, plain = _without_shortcuts(solution.graph, solution.k, solution.rho, starts, threads)
    return _summary(solution.to_graph(), radii, solution.k, starts) | plain


@functools.lru_cache(maxsize=1)  # The runs on one instance follow each other.
def _without_shortcuts(
    graph: Graph, k: int, rho: int, starts: tuple[int, ...], threads: int
) -> tuple[Ints, Record]:
    radii = ball_radii(graph, rho, threads)
    return radii, {
        f"plain_{name}": mean for name, mean in _summary(graph, radii, k, starts).items()
    }


def _summary(graph: Graph, radii: Ints, k: int, starts: tuple[int, ...]) -> Record:
    counts: dict[str, list[int]] = {}
    for source in starts:
        for name, count in path_counts(radius_stepping(graph, radii, k, source)).items():
            counts.setdefault(name, []).append(count)
    return {
        name: max(values) if "max_" in name else round(sum(values) / len(values), 3)
        for name, values in counts.items()
    }
