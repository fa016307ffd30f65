"""The ball on any weights."""

import numpy as np

from krho.heuristics.search.ragged import Rows
from krho.heuristics.search.workspace import NODES, Ball, Search, sort_nodes
from krho.runtime.arrays import Ints
from krho.runtime.kernels import inner

_LENGTH, _HEAD, _ARC, _TAIL = range(4)  # The columns of the heap.


@inner
def dijkstra(search: Search, ball: Ball) -> int:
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
                sort_nodes(ball.node[start:end], ball.bitmap)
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
