"""Finds a source's ρ nearest nodes, in the order (distance, node)."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from krho.arrays import Array, Ints
from krho.graph.graph import arc_tails
from krho.heuristics.rows import Rows
from krho.kernels import inner
from krho.problem.problem import Problem

NODES, TIGHT_ARCS = range(2)  # What `Ball.counts` counts.
_BLOCK, _BATCH = 8, 512


class Search(NamedTuple):
    """A problem as kernels see it. `arcs` is the graph, and `augmented` adds the shortcuts."""

    arcs: Rows
    augmented: Rows
    k: int
    rho: int
    all_ties: bool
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


def new_search(problem: Problem) -> Search:
    """Prepare `problem`, with no shortcuts yet."""
    graph, all_ties = problem.graph, problem.ties == "all"
    zero_weights = bool(graph.weights.min(initial=1) == 0)
    degrees = np.diff(graph.offsets)
    arcs = Rows(graph.offsets.copy(), graph.heads.astype(np.uint32), graph.weights.copy())
    if not (all_ties or zero_weights) and degrees.max(initial=0) > problem.rho + 1:
        # ρ nodes rank before the head of any later arc, so a hub costs no more than ρ + 1 arcs.
        kept = np.arange(len(graph.heads)) - graph.offsets[arc_tails(graph)] <= problem.rho
        offsets = np.r_[0, np.cumsum(np.minimum(degrees, problem.rho + 1))]
        arcs = Rows(offsets, arcs.nodes[kept], arcs.values[kept])
    arcs = arcs._replace(nodes=np.append(arcs.nodes, np.zeros(_BLOCK, np.uint32)))
    unit_weights = not zero_weights and bool(graph.weights.max(initial=1) == 1)
    return Search(arcs, arcs, problem.k, problem.rho, all_ties, unit_weights, zero_weights)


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
        heap=np.empty((room, 4), np.int64),
    )


@inner
def find_ball(search: Search, source: int, ball: Ball, harmless_depth: int) -> int:
    """Fill in the ball of `source` and return its size, the source included.

    Nodes that tie at the radius are all there under ties `all` or with zero weights. On unit
    weights the closest-path tree comes free, and a ball no deeper than `harmless_depth` is
    abandoned, with size 0.
    """
    position, node = ball.position, ball.node
    outside = len(position) - 1
    for place in range(ball.counts[NODES]):
        position[node[place]] = outside
    position[source], node[0], ball.distance[0], ball.parent[0], ball.depth[0] = 0, source, 0, 0, 0
    if search.unit_weights:
        return _breadth_first(search, ball, harmless_depth)
    return _dijkstra(search, ball)


@inner
def _breadth_first(search: Search, ball: Ball, harmless_depth: int) -> int:
    position, node, seen_from = ball.position, ball.node, ball.seen_from
    outside = np.uint32(len(position) - 1)
    pending = np.uint32(outside - 1)
    place, size, depth, tight = 0, 1, 0, 0
    while place < size <= search.rho:
        found, depth = size, depth + 1
        while place < size:
            place, listed = _list_arcs(search.arcs, ball, place, size, tight)
            for arc in range(np.uint64(tight), np.uint64(listed)):
                # No branch here: whether a head is new cannot be predicted.
                tail, head = ball.arc_tail[arc], ball.arc_head[arc]
                known = position[head]
                node[np.uint64(found)] = head
                found += known == outside
                position[head] = min(known, pending)
                seen_from[head] = tail  # The level is sorted, so the last in node order wins.
                ball.arc_tail[np.uint64(tight)], ball.arc_head[np.uint64(tight)] = tail, head
                tight += known >= pending
            if found > search.rho and depth <= harmless_depth:
                ball.counts[NODES] = found
                return 0
        _sort_nodes(node[size:found], ball.bitmap)
        level_start, size = size, found if search.all_ties else min(found, search.rho + 1)
        for at in range(np.uint64(level_start), np.uint64(size)):
            position[node[at]], ball.parent[at] = at, seen_from[node[at]]
            ball.distance[at], ball.depth[at] = depth, depth
        for at in range(np.uint64(size), np.uint64(found)):
            position[node[at]] = outside
    ball.counts[NODES], ball.counts[TIGHT_ARCS] = size, tight
    return size if ball.depth[size - 1] > harmless_depth else 0


@inner
def _list_arcs(arcs: Rows, ball: Ball, place: int, stop: int, listed: int) -> tuple[int, int]:
    """Append the arcs of some positions from `place` on. Returns the next position and free entry.

    Whole blocks are copied, past the row's end: a loop as long as the degree is mispredicted.
    """
    enough = listed + _BATCH
    while place < stop and listed < enough:
        tail = ball.node[np.uint64(place)]
        first, end = arcs.offsets[tail], arcs.offsets[tail + np.uint32(1)]
        after = listed + end - first
        while listed < after:
            for lane in range(_BLOCK):
                ball.arc_head[np.uint64(listed + lane)] = arcs.nodes[np.uint64(first + lane)]
            for lane in range(_BLOCK):
                ball.arc_tail[np.uint64(listed + lane)] = place
            first, listed = first + _BLOCK, listed + _BLOCK
        place, listed = place + 1, after
    return place, listed


@inner
def _sort_nodes(nodes: Array, bitmap: Array) -> None:
    """Sort distinct nodes: through a bitmap, unless they are too few to pay for reading it."""
    if len(bitmap) > 8 * len(nodes):
        gap = len(nodes)
        while gap > 1:  # Shell sort, as numba's own sort allocates.
            gap = 1 if gap < 12 else gap // 3 | 1
            for end in range(gap, len(nodes)):
                moved, at = nodes[end], end
                while at >= gap and nodes[at - gap] > moved:
                    nodes[at] = nodes[at - gap]
                    at -= gap
                nodes[at] = moved
    else:
        for node in nodes:
            bitmap[np.uint64(node >> 6)] |= np.uint64(1) << np.uint64(node & 63)
        at = 0
        for word in range(len(bitmap)):
            bits, bitmap[word] = bitmap[word], 0
            while bits:
                nodes[np.uint64(at)] = 64 * word + np.int64(trailing_zeros(bits))
                at += 1
                bits &= bits - np.uint64(1)


_LENGTH, _HEAD, _ARC, _TAIL = range(4)  # The columns of the heap.


@inner
def _dijkstra(search: Search, ball: Ball) -> int:
    """The heap holds each settled node's lightest unused arc, so hubs are never read in full."""
    heap, position, distance = ball.heap, ball.position, ball.distance
    whole_ties = search.all_ties or search.zero_weights
    size, waiting = 1, _offer(search.arcs, ball, 0, 0, search.arcs.offsets[ball.node[0]])
    while waiting:
        length, head, arc, tail = heap[0, _LENGTH], heap[0, _HEAD], heap[0, _ARC], heap[0, _TAIL]
        if size > search.rho and not (whole_ties and length == distance[size - 1]):
            break
        waiting = _pop(heap, waiting)
        if position[head] == len(position) - 1:
            position[head], ball.node[size], distance[size] = size, head, length
            waiting = _offer(search.arcs, ball, waiting, size, search.arcs.offsets[head])
            size += 1
        waiting = _offer(search.arcs, ball, waiting, tail, arc + 1)
    if search.zero_weights:  # A zero arc can bring in a node after its successor in node order.
        start = 1
        for end in range(2, size + 1):
            if end == size or distance[end] != distance[start]:
                _sort_nodes(ball.node[start:end], ball.bitmap)
                start = end
        for place in range(size):
            position[ball.node[place]] = place
    ball.counts[NODES] = size
    return size


@inner
def _offer(arcs: Rows, ball: Ball, waiting: int, tail: int, arc: int) -> int:
    """Push the first arc of position `tail`, from `arc` on, that leaves the ball."""
    heap, end = ball.heap, arcs.offsets[ball.node[tail] + 1]
    while arc < end and ball.position[arcs.nodes[arc]] != len(ball.position) - 1:
        arc += 1
    if arc == end:
        return waiting
    length, head, at = ball.distance[tail] + arcs.values[arc], np.int64(arcs.nodes[arc]), waiting
    while at > 0 and (length, head) < _rank(heap, (at - 1) >> 1):
        _move(heap, (at - 1) >> 1, at)
        at = (at - 1) >> 1
    heap[at, _LENGTH], heap[at, _HEAD], heap[at, _ARC], heap[at, _TAIL] = length, head, arc, tail
    return waiting + 1


@inner
def _pop(heap: Ints, waiting: int) -> int:
    last, at = waiting - 1, 0
    while 2 * at + 1 < last:
        child = 2 * at + 1
        child += _rank(heap, child + 1) < _rank(heap, child)
        if _rank(heap, last) <= _rank(heap, child):
            break
        _move(heap, child, at)
        at = child
    _move(heap, last, at)
    return last


@inner
def _rank(heap: Ints, at: int) -> tuple[int, int]:
    return heap[np.uint64(at), _LENGTH], heap[np.uint64(at), _HEAD]


@inner
def _move(heap: Ints, source: int, target: int) -> None:
    for column in range(4):
        heap[np.uint64(target), column] = heap[np.uint64(source), column]
