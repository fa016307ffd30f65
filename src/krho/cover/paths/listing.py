"""Chooses one shortest path for each pair, and lists the paths by start and by end.

Of tied paths, that with the fewest edges wins, and then that whose nodes have the least sum of
random *salts*. This order is the same from both ends and for every subpath, and a ball is cut in an
order that agrees with it. So each subpath of a listed path is listed.
"""

from typing import NamedTuple

import numpy as np

from krho.cover.balls import BallQuery, BallScratch, dijkstra
from krho.cover.paths.cells import at
from krho.cover.tally import FORWARD
from krho.runtime.arrays import Array, Ints, Nodes, int64
from krho.runtime.kernels import borrowing

# Once a path has its cell, that replaces `before`.
ENTRY = np.dtype([("end", np.uint32), ("before", np.uint32)], align=True)


class PathList(NamedTuple):
    """The paths that start or end at a node, each as its far end and the node before that.

    They are `counts[side, node]` entries from `starts[side, node]`. A forward entry has its
    backward one in `twins`; until `transpose`, that holds the path's second node.
    """

    starts: Ints
    counts: Ints
    entries: Array
    twins: Array


@borrowing
def list_paths(
    query: BallQuery,
    search: BallScratch,
    labels: Ints,
    salts: Ints,
    nodes: Nodes,
    places: Nodes,
    paths: PathList,
    arrivals: Ints,
    start: int,
    stop: int,
) -> None:
    """List the paths from these places that stay among `nodes`, and count where they end.

    `labels[node]` is scratch: the best path's sum of salts, last node but one, and second node.
    """
    order, distances, hops = search.order, search.distances, search.hops
    for place in range(start, stop):
        source = int64(nodes[place])
        size, entry = dijkstra(query, search, source), paths.starts[FORWARD, place]
        for index in range(size):
            labels[order[index], 0] = 2**63 - 1
        labels[source, 0], labels[source, 1], labels[source, 2] = 0, place, place
        for index in range(size):
            node = order[index]
            here, second = int64(places[node]), labels[node, 2]
            if here < 0 or labels[node, 1] < 0:
                here = -1
            else:
                listed = at(paths.entries, entry)
                listed.end, listed.before, paths.twins[entry] = here, labels[node, 1], second
                arrivals[here] += 1
                entry += 1
            salt, first = labels[node, 0] + salts[node], query.offsets[node]
            for arc in range(first, min(query.offsets[node + 1], first + query.cap)):
                head = query.heads[arc]
                if (
                    (distances[head] == distances[node] + query.lengths[arc])
                    & (hops[head] == hops[node] + 1)
                    & (salt < labels[head, 0])
                ):
                    labels[head, 0], labels[head, 1] = salt, here
                    labels[head, 2] = second if index else places[head]
        paths.counts[FORWARD, place] = entry - paths.starts[FORWARD, place]


@borrowing
def transpose(paths: PathList, free: Ints, start: int, stop: int) -> None:
    """List the paths from these places at their ends, where `free` has the next entries."""
    for source in range(start, stop):
        first = paths.starts[FORWARD, source]
        for entry in range(first, first + paths.counts[FORWARD, source]):
            end = at(paths.entries, entry).end
            twin = free[end]
            free[end] += 1
            at(paths.entries, twin).end, at(paths.entries, twin).before = source, paths.twins[entry]
            paths.twins[entry] = twin
