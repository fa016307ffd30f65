"""The shortest paths within one source's ball, over edges and fractionally bought shortcuts."""

from typing import NamedTuple

import numpy as np

from krho.runtime.arrays import Array, Ints, int64
from krho.runtime.heap import new_heap, pop, push
from krho.runtime.kernels import inner

UNSEEN = 2**62
# The value of an edge. It is above 1, so that no violated row can jump over an edge.
EDGE = 4.0
ONE = np.uint32(1)


class ValuedArcs(NamedTuple):
    """The graph's arcs by tail, and by head its arcs followed by the shortcuts of some value."""

    offsets: Ints
    heads: Array
    weights: Ints
    in_offsets: Array
    in_tails: Array
    in_lengths: Ints
    in_values: Array
    uniform: bool
    has_zeros: bool


class BallPaths(NamedTuple):
    """`nodes` by distance, the source first. All but `distance` and `place` go by that order.

    The arcs into place v that lie on shortest paths are `starts[v]:starts[v + 1]`, edges first.
    """

    distance: Ints
    place: Array
    nodes: Array
    starts: Array
    tails: Array
    values: Array
    queue: Ints


def new_ball(network: ValuedArcs) -> BallPaths:
    """Scratch for one thread."""
    nodes, arcs = len(network.offsets), len(network.in_tails)
    place, order, starts = np.empty((3, nodes), np.uint32)
    tails, values = np.empty(arcs, np.uint32), np.empty(arcs, np.float32)
    queue = new_heap(len(network.heads) + 1, by_item=False)
    return BallPaths(np.full(nodes, UNSEEN), place, order, starts, tails, values, queue)


@inner
def search_ball(network: ValuedArcs, ball: BallPaths, source: int, rho: int) -> int:
    """Dijkstra to the ρ-th nearest node and all that tie with it. Returns the ball's size.

    With uniform weights keys arrive in order, so the heap is read as a queue and never popped.
    """
    distance, queue = ball.distance, ball.queue
    distance[source] = queue[1, 0] = 0
    queue[0, 0], queue[1, 1] = 1, source
    first, size, radius = 1, 0, UNSEEN - 1
    while first <= queue[0, 0]:
        length, node = (queue[first, 0], queue[first, 1]) if network.uniform else pop(queue)
        first += network.uniform
        if length != distance[node]:
            continue
        if length > radius:
            distance[node] = UNSEEN
            continue
        ball.nodes[size], ball.place[node] = node, size
        size += 1
        if size > rho:
            radius = length
        for arc in range(network.offsets[node], network.offsets[node + 1]):
            head, reach = network.heads[arc], length + network.weights[arc]
            if reach > radius:
                break
            if reach < distance[head]:
                distance[head] = reach
                push(queue, reach, int64(head))
    return size


@inner
def link_ball(network: ValuedArcs, ball: BallPaths, size: int) -> None:
    """Collect the arcs on shortest paths. With zero weights, some lead back to the source."""
    distance, filled = ball.distance, 0
    ball.starts[0] = 0
    for place in range(size):
        node = ball.nodes[place]
        length = distance[node]
        for arc in range(network.in_offsets[node], network.in_offsets[node + ONE]):
            tail = network.in_tails[arc]
            if distance[tail] + network.in_lengths[arc] == length:
                ball.tails[filled], ball.values[filled] = ball.place[tail], network.in_values[arc]
                filled += 1
        ball.starts[place + 1] = filled


@inner
def count_hops(ball: BallPaths, size: int, least: float, cyclic: bool, hops: Array) -> None:
    """The hops from the source over arcs worth `least` or more. Zero weights make it `cyclic`."""
    for place in range(size):
        hops[place] = size * (place > 0)
    changed = True
    while changed:
        changed = False
        for place in range(1, size):
            fewest = hops[place]
            for arc in range(ball.starts[place], ball.starts[place + 1]):
                fewest = min(fewest, hops[ball.tails[arc]] + 1 + size * (ball.values[arc] < least))
            changed |= cyclic and fewest < hops[place]
            hops[place] = fewest


@inner
def find_interval(ball: BallPaths, target: int, members: Array, slot: Array, stack: Array) -> int:
    """List the places on shortest paths to `target`: the source first, and `target` last.

    A place comes after those that lead to it, zero weights aside. `slot` is its index in
    `members`; it is −1 elsewhere, and the caller must put that back. Returns their number.
    """
    members[0], slot[target] = 0, 0
    stack[0, 0], stack[0, 1] = target, ball.starts[target]
    count, top = 1, 0
    while top >= 0:
        place, arc = stack[top, 0], stack[top, 1]
        if arc == ball.starts[place + 1] or ball.values[arc] < EDGE:
            if place:
                members[count], slot[place] = place, count
                count += 1
            top -= 1
            continue
        stack[top, 1] = arc + 1
        tail = ball.tails[arc]
        if slot[tail] < 0:
            top += 1
            slot[tail], stack[top, 0], stack[top, 1] = 0, tail, ball.starts[tail]
    return count
