"""Searches each node's ball, first to size the table of pairs and then to fill it."""

from typing import NamedTuple

import numpy as np

from krho.cover.tables.heap import new_heap, pack, pop, push, unpack
from krho.cover.tables.pairs import FORWARD, Table, find, int64
from krho.runtime.arrays import Flags, Ints, Nodes
from krho.runtime.kernels import borrowing, inner

UNBOUNDED = 2**62


class Network(NamedTuple):
    """The graph in lowest terms, and the problem. A ball keeps `cap` nodes at most."""

    offsets: Ints
    heads: Nodes
    lengths: Ints
    unit: bool
    k: int
    rho: int
    cap: int
    any_ties: bool


class Balls(NamedTuple):
    """Facts per source. `sizes` counts the source itself.

    Nodes at distance `tied_from` are ties, of which `lacking` more must come within k hops.
    `missing` counts the other nodes beyond k hops. A ball is `needed` if its source is violated,
    or lies on a path of one that is.
    """

    sizes: Ints
    radii: Ints
    tied_from: Ints
    lacking: Ints
    missing: Ints
    needed: Flags


class Search(NamedTuple):
    """One thread's scratch. A node was reached by the search whose number is in `marks`."""

    order: Nodes
    marks: Ints
    distances: Ints
    hops: Nodes
    heap: Ints


def new_search(network: Network) -> Search:
    """Scratch for searches in `network`."""
    nodes = len(network.offsets) - 1
    return Search(
        order=np.empty(nodes, np.int32),
        marks=np.full(nodes, -1, np.int64),
        distances=np.empty(nodes, np.int64),
        hops=np.empty(nodes, np.int32),
        heap=new_heap(len(network.heads) + 1),
    )


@inner
def _breadth_first(network: Network, search: Search, source: int) -> int:
    """Return the ball's size, or 0 if it passes the cap."""
    order, marks, hops, mark = search.order, search.marks, search.hops, 2 * source
    order[0], marks[source], hops[source], search.distances[source] = source, mark, 0, 0
    done, size, level = 0, 1, 0
    while done < size and size < len(order):
        node = order[done]
        if hops[node] == level:
            if size > network.rho:
                break
            level += 1
        done += 1
        for arc in range(network.offsets[node], network.offsets[node + 1]):
            head = network.heads[arc]
            if marks[head] != mark:
                if size == network.cap:
                    return 0
                order[size], marks[head] = head, mark
                hops[head] = search.distances[head] = level
                size += 1
    return size


@inner
def _dijkstra(network: Network, search: Search, source: int) -> int:
    """Settle nodes by (distance, hops, node), so that a cap keeps the subpaths of what it keeps."""
    order, marks, distances, hops, heap = search
    mark, size, radius = 2 * source + 1, 0, UNBOUNDED
    marks[source], distances[source], hops[source], heap[0, 0] = mark, 0, 0, 0
    push(heap, int64(0), source)
    while heap[0, 0] and size < network.cap:
        distance, item = pop(heap)
        depth, node = unpack(item)
        if distance > radius:
            break
        if distance != distances[node] or depth != hops[node]:
            continue
        order[size] = node
        if size == network.rho:
            radius = distance
        size += 1
        # Arcs are sorted, so a hub's later ones cannot make it into the ball.
        first = network.offsets[node]
        for arc in range(first, min(network.offsets[node + 1], first + network.cap)):
            head, reach = network.heads[arc], distance + network.lengths[arc]
            if reach > radius:
                break
            if marks[head] != mark or (reach, depth + 1) < (distances[head], int64(hops[head])):
                marks[head], distances[head], hops[head] = mark, reach, depth + 1
                push(heap, reach, pack(depth + 1, int64(head)))
    return size


@inner
def _search(network: Network, search: Search, source: int) -> int:
    size = _breadth_first(network, search, source) if network.unit else 0
    return size if size else _dijkstra(network, search, source)


@borrowing
def measure_balls(network: Network, balls: Balls, search: Search, sources: Ints) -> None:
    """Fill in `balls` for these sources."""
    for source in sources:
        size = _search(network, search, source)
        radius = search.distances[search.order[size - 1]]
        spare = size - 1 - network.rho
        tied_from = radius if network.any_ties and spare > 0 else UNBOUNDED
        missing, lacking = 0, -max(spare, 0)
        for node in search.order[:size]:
            if search.hops[node] > network.k:
                tied = search.distances[node] >= tied_from
                lacking += tied
                missing += not tied
        if missing or lacking > 0:
            for node in search.order[:size]:
                arc = network.offsets[node]
                free_arc = arc < network.offsets[node + 1] and network.lengths[arc] == 0
                if search.distances[node] < radius or free_arc:
                    balls.needed[node] = True
        else:
            tied_from, lacking = 0, -UNBOUNDED  # Satisfied for good: no pair of it counts.
        balls.sizes[source], balls.radii[source], balls.tied_from[source] = size, radius, tied_from
        balls.missing[source], balls.lacking[source] = missing, lacking


@borrowing
def fill_rows(
    network: Network, needed: Flags, table: Table, search: Search, start: int, stop: int
) -> None:
    """Enter the needed balls of these sources in the table's forward side."""
    for source in range(start, stop):
        size = _search(network, search, source) if needed[source] else 1
        search.order[0], search.distances[source], search.hops[source] = source, 0, 0
        for node in search.order[:size]:
            cell = find(table, FORWARD, source, int64(node))
            table.hops[cell] = min(search.hops[node], table.k + 1)
            table.distances[cell] = search.distances[node]
            if len(table.high_bytes):
                table.high_bytes[cell] = search.distances[node] >> 8
            if len(table.long_distances):
                table.long_distances[cell] = search.distances[node]
            if not table.stride:
                table.targets[cell] = node
