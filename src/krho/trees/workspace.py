"""What the searches read, and what they write."""

from typing import NamedTuple

import numpy as np

from krho.graph.graph import Graph, arc_tails
from krho.runtime.arrays import Array, Ints
from krho.runtime.heap import new_heap
from krho.runtime.intrinsics import trailing_zeros
from krho.runtime.kernels import inner
from krho.runtime.ragged import offsets_of
from krho.runtime.sorting import sort_items
from krho.trees.rows import Rows

NODES, TIGHT_ARCS = range(2)  # What `Ball.counts` counts.
BLOCK = 8  # Arcs are copied so many at a time, and the arrays are padded to allow it.


class Search(NamedTuple):
    """A problem as kernels see it. `arcs` is the graph, and `augmented` adds the shortcuts.

    Of a node's arcs to the rim of a ball, a search reads `most_ties`. The graph's come first.
    """

    arcs: Rows
    augmented: Rows
    k: int
    rho: int
    most_ties: int
    all_ties: bool
    no_ties: bool
    unit_weights: bool
    zero_weights: bool


class Ball(NamedTuple):
    """One thread's search. `position` is by node, and n outside the ball; the rest, by position.

    The source has position 0. `parent` is a position too, and `depth` counts hops.
    """

    position: Array
    node: Array
    distance: Ints
    parent: Array
    depth: Array
    arc_tail: Array  # The arcs on shortest paths, by their tail's position. Heads are nodes.
    arc_head: Array
    counts: Ints  # Kept so that the next search resets only what this one touched.
    seen_from: Array
    bitmap: Array
    heap: Ints
    next_arc: Ints


def new_search(graph: Graph, k: int, rho: int, ties: str) -> Search:
    """Prepare a problem, with no shortcuts yet."""
    all_ties, no_ties = ties == "all", ties == "none"
    zero_weights = bool(graph.weights.min(initial=1) == 0)
    degrees = np.diff(graph.offsets)
    arcs = Rows(graph.offsets.copy(), graph.heads.astype(np.uint32), graph.weights.copy())
    if not all_ties and degrees.max(initial=0) > rho + 1:
        # ρ nodes rank before the head of any later arc, so a hub costs no more than ρ + 1 arcs.
        kept = np.arange(len(graph.heads)) - graph.offsets[arc_tails(graph)] <= rho
        offsets = offsets_of(np.minimum(degrees, rho + 1))
        arcs = Rows(offsets, arcs.nodes[kept], arcs.values[kept])
    arcs = arcs._replace(nodes=np.append(arcs.nodes, np.zeros(BLOCK, np.uint32)))
    unit_weights = not zero_weights and bool(graph.weights.max(initial=1) == 1)
    # With zero weights, all of a hub's shortcuts can tie.
    most_ties = 2 * (rho + 1 if zero_weights and not all_ties else graph.nodes)
    return Search(arcs, arcs, k, rho, most_ties, all_ties, no_ties, unit_weights, zero_weights)


def new_ball(search: Search) -> Ball:
    """Scratch for one thread's searches."""
    nodes = len(search.arcs.offsets) - 1
    room = nodes + 1
    return Ball(
        position=np.full(room, nodes, np.uint32),
        node=np.empty(room, np.uint32),
        distance=np.empty(room, np.int64),
        parent=np.empty(room, np.uint32),
        depth=np.empty(room, np.int32),
        arc_tail=np.empty(len(search.arcs.nodes), np.uint32),
        arc_head=np.empty(len(search.arcs.nodes), np.uint32),
        counts=np.zeros(2, np.int64),
        seen_from=np.empty(room, np.uint32),
        bitmap=np.zeros(nodes // 64 + 1, np.uint64),
        heap=new_heap(room),
        next_arc=np.empty(room, np.int64),
    )


@inner
def sort_nodes(nodes: Array, bitmap: Array) -> None:
    """Sort distinct nodes: through a bitmap, unless they are too few to pay for reading it."""
    if len(bitmap) > 8 * len(nodes):
        sort_items(nodes, nodes, len(nodes))
    else:
        for node in nodes:
            bitmap[np.uint64(node >> 6)] |= np.uint64(1) << np.uint64(node & 63)
        at = 0
        for word in range(len(bitmap)):
            bits, bitmap[word] = bitmap[word], 0
            while bits:
                nodes[np.uint64(at)] = 64 * word + trailing_zeros(bits)
                at += 1
                bits &= bits - np.uint64(1)
