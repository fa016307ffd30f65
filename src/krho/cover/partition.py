"""Splits a graph into compact parts of equal size, without coordinates."""

from typing import NamedTuple

import numpy as np

from krho.graph.graph import Graph, arc_tails, build_graph
from krho.runtime.arrays import Flags, Ints, Nodes, int64
from krho.runtime.kernels import borrowing
from krho.runtime.parallel import for_each


class Partition(NamedTuple):
    """Part i is `nodes[bounds[i]:bounds[i + 1]]`. `places[node]` is an index in `nodes`, or −1."""

    nodes: Nodes
    places: Nodes
    bounds: Ints


def without_directions(graph: Graph) -> Graph:
    """The graph in which parts should be compact."""
    return build_graph(graph.nodes, arc_tails(graph), graph.heads) if graph.directed else graph


def partition(graph: Graph, nodes: Nodes, parts: int, threads: int) -> Partition:
    """Halve these nodes again and again, each time by the hops from a node on the rim."""
    nodes, places = nodes.astype(np.int32), np.full(graph.nodes, -1, np.int32)
    places[nodes] = np.arange(len(nodes))
    split = Partition(nodes, places, np.arange(parts + 1) * len(nodes) // parts)
    queue, seen = np.empty_like(nodes), np.empty(len(nodes), np.bool_)

    def order(span: tuple[int, int]) -> None:
        start, stop = split.bounds[span[0]], split.bounds[span[1]]
        _order_by_hops(graph.offsets, graph.heads, split, queue, seen, start, stop)

    spans = [(0, parts)]
    while spans := [(low, high) for low, high in spans if high - low > 1]:
        for_each(order, spans, threads)
        spans = [half for a, b in spans for half in ((a, (a + b) // 2), ((a + b) // 2, b))]
    return split


@borrowing
def _order_by_hops(
    offsets: Ints, heads: Nodes, split: Partition, queue: Nodes, seen: Flags, start: int, stop: int
) -> None:
    """Sort a range of the nodes breadth first, from the node that a first search found last.

    Other threads may move other nodes meanwhile, but never into this range.
    """
    nodes, places, _ = split
    for _sweep in range(2):
        for place in range(start, stop):
            seen[place] = False
        done = size = start
        for root in range(stop - 1, start - 1, -1):
            if not seen[root]:
                seen[root], queue[size] = True, nodes[root]
                size += 1
            while done < size:
                for arc in range(offsets[queue[done]], offsets[queue[done] + 1]):
                    place = int64(places[heads[arc]])
                    if start <= place < stop and not seen[place]:
                        seen[place], queue[size] = True, heads[arc]
                        size += 1
                done += 1
        for place in range(start, stop):
            nodes[place], places[queue[place]] = queue[place], place
