"""Each node's radius, by the search with which the verifier finds its ball."""

from functools import partial

import numpy as np

from krho.graph.graph import Graph
from krho.problem.verifier.distances import FAR, Network, Region, measure, new_network, new_region
from krho.runtime.arrays import Ints
from krho.runtime.kernels import borrowing
from krho.runtime.parallel import map_ranges


def ball_radii(graph: Graph, rho: int, threads: int) -> Ints:
    """The distance to the ρ-th nearest node, or to the farthest if there are fewer, as integers."""
    # Arcs are sorted by weight, so the first ρ + 1 of a hub lead to all that can matter.
    network = new_network(graph, k=0)._replace(degree=rho + 1)
    radii = np.empty(graph.nodes, np.int64)
    work, scratch = partial(_measure_radii, network, rho, radii), partial(new_region, network.arcs)
    map_ranges(work, graph.nodes, threads, scratch, "measuring radii")
    radii.flags.writeable = False
    return radii


@borrowing
def _measure_radii(
    network: Network, rho: int, radii: Ints, region: Region, start: int, stop: int
) -> None:
    for source in range(start, stop):
        size = measure(network, region, source, rho, FAR - 1)[0]
        radii[source] = region.distance[region.nodes[size - 1]]
        for node in region.nodes[:size]:
            region.distance[node] = FAR
