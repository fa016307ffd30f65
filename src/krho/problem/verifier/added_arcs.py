"""Sorts the added arcs into rows, and checks that each is a true shortcut."""

import numpy as np

from krho.problem.verifier.audit import PASSED
from krho.problem.verifier.distances import FAR, Arcs, Network, Region, arcs_of, measure
from krho.runtime.arrays import Array, Flags, Ints
from krho.runtime.kernels import borrowing


def arrange(nodes: int, tails: Array, heads: Array, weights: Ints) -> tuple[Arcs, Ints]:
    """The arcs by tail and weight, and where each came from."""
    tails, heads = (np.require(ends, np.int32, ["C", "W"]) for ends in (tails, heads))
    narrow = weights.max(initial=0) < 2**15  # NumPy sorts 16 bits by radix.
    order = np.argsort(weights.astype(np.int16) if narrow else weights, kind="stable")
    offsets = np.r_[0, np.cumsum(np.bincount(tails, minlength=nodes))]
    arcs = Arcs(offsets, np.empty(len(order), np.uint32), np.empty(len(order), np.int64))
    ids = np.empty(len(order), np.int64)
    _fill_rows(tails, heads, weights, order, arcs._replace(offsets=offsets.copy()), ids)
    return arcs, ids


@borrowing
def _fill_rows(
    tails: Array, heads: Array, weights: Ints, order: Ints, out: Arcs, ids: Ints
) -> None:
    for entry in order:
        at = out.offsets[tails[entry]]
        out.heads[at], out.weights[at], ids[at] = heads[entry], weights[entry], entry
        out.offsets[tails[entry]] += 1


def find_twin(graph: Arcs, added: Arcs) -> int:
    """The first added arc that is a loop, or equals an edge or another added arc; or PASSED."""
    return _find_twin(graph, added, *np.full((2, len(added.offsets) - 1), -1, np.int64))


@borrowing
def _find_twin(graph: Arcs, added: Arcs, tail_of: Ints, weight_of: Ints) -> int:
    for node in range(len(tail_of)):
        for arc in arcs_of(graph.offsets, node, FAR):
            tail_of[graph.heads[arc]], weight_of[graph.heads[arc]] = node, graph.weights[arc]
        for entry in range(added.offsets[node], added.offsets[node + 1]):
            head, weight = added.heads[entry], added.weights[entry]
            if head == node or (tail_of[head] == node and weight_of[head] == weight):
                return entry
            tail_of[head], weight_of[head] = node, weight
    return PASSED


@borrowing
def check_weights(
    network: Network, into: Arcs, added: Arcs, weighed: Flags, region: Region, start: int, stop: int
) -> int:
    """Search about `network.degree` nodes from each added arc not yet `weighed`, and mark it if its
    weight is the distance. Returns the first for which it surely is not, or PASSED.

    `into` is the graph reversed.
    """
    distance, wanted, wrong = region.distance, network.degree - 1, PASSED
    for source in range(start, stop):
        longest = -1
        for arc in arcs_of(added.offsets, source, FAR):
            if not weighed[arc]:
                longest = max(longest, added.weights[arc], 0)
        if longest < 0 or wrong != PASSED:
            continue
        size = measure(network, region, source, wanted, longest)[0]
        radius = distance[region.nodes[size - 1]]
        for entry in range(added.offsets[source], added.offsets[source + 1]):
            head, weight = added.heads[entry], added.weights[entry]
            weighed[entry] |= distance[head] == weight
            # A node that the region lacks is no nearer than its radius, so one arc can settle it.
            if distance[head] == FAR and weight == radius:
                for arc in arcs_of(into.offsets, head, network.degree):
                    weighed[entry] |= distance[into.heads[arc]] + into.weights[arc] == radius
            if wrong == PASSED and not weighed[entry] and (distance[head] < FAR or size <= wanted):
                wrong = entry
        for node in region.nodes[:size]:
            distance[node] = FAR
    return wrong
