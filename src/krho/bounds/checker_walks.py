"""The checker's own searches of the graph. Like it, they share no code with `jumps/`."""

import heapq

import numpy as np

from krho.runtime.arrays import Ints
from krho.runtime.kernels import kernel

FAR = 2**62
FAULTS = (
    "has a node twice, or one beyond its source's ball",
    "leaves out a node of a shortest path to its target",
    "has an edge that raises the label by 2 or more",
)
_Three = tuple[Ints, Ints, Ints]


def new_scratch(nodes: int) -> Ints:
    """For one thread, by node: distance, label, last walk, first predecessor, and a stack."""
    return np.repeat([[FAR], [-1], [-1], [-1], [-1]], nodes, axis=1)


@kernel
def find_jumps(
    out: _Three,
    into: _Three,
    sizes: tuple[int, int],
    listed: _Three,
    some: Ints,
    scratch: Ints,
    found: _Three,
) -> Ints:
    """The jumps u·n + v of `some` labellings, which are sorted by source. `sizes` is ρ, and the
    most nodes of a ball that are counted.

    `found` gets for each labelling its number of jumps; the ball's nodes from the ρ-th on, if the
    target is at the radius; and any fault, counted from 1.
    """
    (starts, nodes, labels), (jump_counts, last, faults), n = listed, found, len(out[0]) - 1
    distance, label, seen, before, stack = scratch
    jumps, touched, tails, source, radius, size = [0][:0], [0][:0], [0][:0], -1, 0, 0
    for labelling in some:
        first, stop = starts[labelling], starts[labelling + 1]
        if nodes[first] != source:
            _forget(touched, distance, before)
            tails.clear()
            source = nodes[first]
            radius, size = _measure(out, source, sizes, distance, touched)
        for member in range(first, stop):
            node = nodes[member]
            if before[node] < 0:
                touched.append(node)
                before[node] = _list_predecessors(into, node, radius, distance, tails)
            if label[node] >= 0 or distance[node] > radius:
                faults[labelling] = 1
                return stack
            label[node] = labels[member]
        last[labelling] = max(0, size + 1 - sizes[0]) * (distance[nodes[stop - 1]] == radius)
        # Walk back from each member. With zero weights, a shortest path may pass the source again.
        for member in range(first, stop):
            head, height = nodes[member], 1
            stack[0], seen[head] = head, member
            while height:
                height -= 1
                node, entry = stack[height], before[stack[height]]
                if label[head] - label[node] >= 2:
                    jumps.append(node * n + head)
                    jump_counts[labelling] += 1
                while tails[entry] >= 0:
                    tail, entry = tails[entry], entry + 1
                    if label[tail] < 0 or label[node] - label[tail] >= 2:
                        faults[labelling] = 2 + (label[tail] >= 0)
                        return stack
                    if seen[tail] != member:
                        stack[height], seen[tail] = tail, member
                        height += 1
        for member in range(first, stop):
            label[nodes[member]] = -1
    _forget(touched, distance, before)
    return np.array(jumps)


@kernel
def _forget(touched: list[int], distance: Ints, before: Ints) -> None:
    while touched:
        node = touched.pop()
        distance[node], before[node] = FAR, -1


@kernel
def _measure(
    out: _Three, source: int, sizes: tuple[int, int], distance: Ints, touched: list[int]
) -> tuple[int, int]:
    """Dijkstra. Returns the radius, below which `distance` is exact, and the other nodes within it.

    A node's arcs are sorted by weight, so those beyond `most` lead to no node below the radius.
    """
    (offsets, heads, weights), (rho, most) = out, sizes
    heap, size, radius = [(0, source)], -1, 0
    distance[source] = 0
    touched.append(source)
    while heap and size < most and (size < rho or heap[0][0] == radius):
        length, node = heapq.heappop(heap)
        if length == distance[node]:
            size, radius = size + 1, length
            for arc in range(offsets[node], min(offsets[node + 1], offsets[node] + most + 1)):
                if length + weights[arc] < distance[heads[arc]]:
                    distance[heads[arc]] = length + weights[arc]
                    touched.append(heads[arc])
                    heapq.heappush(heap, (length + weights[arc], heads[arc]))
    return radius, size


@kernel
def _list_predecessors(
    into: _Three, node: int, radius: int, distance: Ints, tails: list[int]
) -> int:
    """Append to `tails` the nodes just before `node` on its shortest paths, and then −1.

    Returns where they begin. A tie that `_measure` has left out gets its distance here.
    """
    (offsets, others, weights), first = into, len(tails)
    length = min(distance[node], radius)
    for arc in range(offsets[node], offsets[node + 1]):
        if distance[others[arc]] + weights[arc] == length:
            tails.append(others[arc])
            distance[node] = length
    tails.append(-1)
    return first
