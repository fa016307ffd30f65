"""What a solution buys: radius stepping from seeded sources, with its shortcuts and without."""

import numpy as np

from krho.campaign.store.records import Record
from krho.problem.radii import ball_radii
from krho.problem.solution import Solution
from krho.stepping.paths import radius_stepping


def measure_stepping(solution: Solution, sources: int, seed: int, threads: int) -> Record:
    """Means over the sources, which are the same for every run on one graph."""
    graph, augmented = solution.graph, solution.to_graph()
    radii = ball_radii(graph, solution.rho, threads)
    counts: dict[str, list[int]] = {}
    for source in np.random.default_rng(seed).permutation(graph.nodes)[:sources].tolist():
        for prefix, searched in (("", augmented), ("plain_", graph)):
            paths = radius_stepping(searched, radii, solution.k, source)
            for name in ("steps", "substeps", "max_substeps", "relaxations"):
                counts.setdefault(prefix + name, []).append(getattr(paths, name))
    return {
        name: max(values) if "max_" in name else round(sum(values) / len(values), 3)
        for name, values in counts.items()
    }
