"""The verifier's distance search. It shares no code with the algorithms that it checks."""

from typing import NamedTuple

import numpy as np

from krho.graph.graph import Graph
from krho.runtime.arrays import Array, Ints, int64
from krho.runtime.kernels import inner

FAR = 2**62


class Arcs(NamedTuple):
    """Node u's arcs are `offsets[u]:offsets[u + 1]`, by weight. Heads are unsigned."""

    offsets: Ints
    heads: Array
    weights: Ints


class Network(NamedTuple):
    """A graph with its range of weights.

    A search reads only the first `degree` arcs of a node, and may leave out ties beyond that many.
    With `degree` above the nodes wanted, it still finds the radius and all nodes inside it.
    """

    arcs: Arcs
    degree: int
    lightest: int
    heaviest: int
    k: int


class Region(NamedTuple):
    """What a search found: its `nodes` by distance, and the arcs on shortest paths in that order.

    `distance` is by node, and FAR between searches. `heap` has (length, node) rows from 0 on.
    """

    distance: Ints
    nodes: Array
    tails: Array
    heads: Array
    heap: Ints


def new_network(graph: Graph, k: int) -> Network:
    """`graph` with all its arcs."""
    arcs = Arcs(graph.offsets.copy(), graph.heads.astype(np.uint32), graph.weights.copy())
    weights = graph.weights if graph.edges else np.ones(1)
    return Network(arcs, graph.nodes, int(weights.min()), int(weights.max()), k)


def new_region(arcs: Arcs) -> Region:
    """Scratch for one thread."""
    nodes, room = len(arcs.offsets) - 1, len(arcs.heads) + 1
    order, tails, heads = (np.empty(size, np.uint32) for size in (nodes + 1, room, room))
    return Region(np.full(nodes, FAR), order, tails, heads, np.empty((room, 2), np.int64))


@inner
def arcs_of(offsets: Ints, node: int, most: int) -> range:
    """Up to `most` arcs of `node`. Unsigned indices spare numba a sign test."""
    first = offsets[node]
    return range(np.uint64(first), np.uint64(min(offsets[node + np.uint32(1)], first + most)))


@inner
def measure(
    network: Network, region: Region, source: int, wanted: int, radius: int
) -> tuple[int, int]:
    """Search up to `radius`, or to the distance of the `wanted`-th nearest node if that is less.

    Returns the numbers of nodes and arcs in `region`. On unit weights, it stops as soon as every
    node is found within k steps, since no arc matters then.
    """
    region.distance[source], region.nodes[0] = 0, source
    if network.lightest == network.heaviest == 1:
        return _count_steps(network, region, wanted, radius)
    return _add_weights(network, region, wanted, radius)


@inner
def _count_steps(network: Network, region: Region, wanted: int, radius: int) -> tuple[int, int]:
    offsets, targets, _ = network.arcs
    distance, nodes, tails, heads, _ = region
    done, count, kept, length = 0, 1, 0, 0
    while done < count <= wanted and length < radius:
        level_end, length = count, length + 1
        while done < level_end:
            tail = nodes[np.uint64(done)]
            done += 1
            # Each node and arc is written down, and counted only if it is wanted: no branch.
            for arc in arcs_of(offsets, tail, network.degree):
                head = targets[arc]
                before = distance[head]
                distance[head], nodes[np.uint64(count)] = min(before, length), head
                tails[np.uint64(kept)], heads[np.uint64(kept)] = tail, head
                count, kept = count + (before == FAR), kept + (before >= length)
            if count == len(distance) and length <= network.k:
                return count, kept
    return count, kept


@inner
def _add_weights(network: Network, region: Region, wanted: int, radius: int) -> tuple[int, int]:
    offsets, targets, weights = network.arcs
    distance, nodes, tails, heads, heap = region
    done, count, kept, waiting = 0, 1, 0, int64(0)
    while count <= wanted + network.degree and (done < count or (waiting and heap[0, 0] <= radius)):
        if done == count:
            nodes[count] = heap[0, 1]
            count += heap[0, 0] == distance[nodes[count]]
            waiting -= 1
            _sink(heap, waiting)
            continue
        tail, length = nodes[done], distance[nodes[done]]
        done += 1
        for arc in arcs_of(offsets, tail, network.degree):
            if length + weights[arc] < distance[targets[arc]]:
                distance[targets[arc]] = length + weights[arc]
                if weights[arc]:
                    _rise(heap, waiting, length + weights[arc], targets[arc])
                    waiting += 1
                else:  # Of the nodes that zero weights tie, those of fewer hops come first.
                    nodes[count] = targets[arc]
                    count += 1
        if count > wanted:
            radius = length
    for row in range(waiting):
        if heap[row, 0] == distance[heap[row, 1]]:
            distance[heap[row, 1]] = FAR
    for tail in nodes[:count]:
        for arc in arcs_of(offsets, tail, network.degree):
            tails[kept], heads[kept] = tail, targets[arc]
            kept += distance[tail] + weights[arc] == distance[targets[arc]]
    return count, kept


@inner
def _rise(heap: Ints, row: int, length: int, node: int) -> None:
    """Add a row at the end. numba takes seconds to compile Python's own heapq."""
    while row and heap[(row - 1) >> 1, 0] > length:
        heap[row, 0], heap[row, 1] = heap[(row - 1) >> 1, 0], heap[(row - 1) >> 1, 1]
        row = (row - 1) >> 1
    heap[row, 0], heap[row, 1] = length, node


@inner
def _sink(heap: Ints, last: int) -> None:
    """Replace the top by the `last` row."""
    row = 0
    while 2 * row + 1 < last:
        child = 2 * row + 1 + (heap[2 * row + 2, 0] < heap[2 * row + 1, 0])
        if heap[child, 0] >= heap[last, 0]:
            break
        heap[row, 0], heap[row, 1] = heap[child, 0], heap[child, 1]
        row = child
    heap[row, 0], heap[row, 1] = heap[last, 0], heap[last, 1]
