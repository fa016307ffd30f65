"""The verifier's searches. They share no code with the algorithms that they check."""

import heapq
from typing import NamedTuple

import numpy as np

from krho.arrays import Array, Flags, Ints
from krho.kernels import inlined, kernel

FAR = 2**62
PASSED = -1


class Arcs(NamedTuple):
    """Node u's arcs are `offsets[u]:offsets[u + 1]`, by weight. Heads are unsigned."""

    offsets: Ints
    heads: Array
    weights: Ints


class Claim(NamedTuple):
    """That `added` gives every node of `graph` its ball. Only `degree` arcs of a node are read."""

    graph: Arcs
    added: Arcs
    k: int
    rho: int
    all_ties: bool
    degree: int
    lightest: int
    heaviest: int


class Notes(NamedTuple):
    """One thread's scratch, by node. `distance` is FAR and `hops` −1 between searches."""

    distance: Ints
    hops: Array
    horizon: Ints
    touched: Array
    reached: Array


def new_notes(nodes: int) -> Notes:
    """Scratch for a graph of `nodes` nodes."""
    return Notes(
        distance=np.full(nodes, FAR),
        hops=np.full(nodes, -1, np.int32),
        horizon=np.zeros(nodes, np.int64),
        touched=np.empty(nodes + 1, np.uint32),
        reached=np.empty(nodes + 1, np.uint32),
    )


@inlined
def _arcs_of(offsets: Ints, node: int, most: int) -> range:
    first = offsets[node]
    return range(np.uint64(first), np.uint64(min(offsets[node + np.uint32(1)], first + most)))


@kernel
def measure(claim: Claim, notes: Notes, source: int, wanted: int, radius: int) -> tuple[int, int]:
    """Find the distances up to `radius`, or up to the `wanted`-th nearest node if that is less.

    Returns the radius, and how many of `notes.touched` lie within it, by distance.
    """
    offsets, heads, weights = claim.graph
    distance, touched = notes.distance, notes.touched
    distance[source], touched[0], count, done = 0, source, 1, 0
    if claim.lightest == claim.heaviest == 1:
        while done < count < len(distance) and distance[touched[np.uint64(done)]] < radius:
            node = touched[np.uint64(done)]
            length = distance[node] + 1
            for arc in _arcs_of(offsets, node, claim.degree):
                touched[np.uint64(count)] = heads[arc]
                count += distance[heads[arc]] == FAR
                distance[heads[arc]] = min(distance[heads[arc]], length)
            done += 1
            if count > wanted:
                radius = length
        return distance[touched[count - 1]], count
    heap = [(np.int64(0), np.int64(source))]
    while heap and heap[0][0] <= radius:
        length, tail = heapq.heappop(heap)
        if length == distance[tail]:
            touched[done] = tail
            done += 1
            if done > wanted:
                radius = length
            for arc in _arcs_of(offsets, tail, claim.degree):
                if length + weights[arc] < distance[heads[arc]]:
                    distance[heads[arc]] = length + weights[arc]
                    heapq.heappush(heap, (length + weights[arc], np.int64(heads[arc])))
    radius = distance[touched[done - 1]]
    for _, head in heap:
        if distance[head] > radius:
            distance[head] = FAR
    return radius, done


@kernel
def count_hops(claim: Claim, notes: Notes, size: int, radius: int, most: int) -> int:
    """Walk up to `most` hops along shortest paths, and return how many of `notes.reached` that is.

    A node that `measure` did not find is at the radius at least, so a path of that length to it
    is a shortest one.
    """
    distance, hops, horizon, reached = notes.distance, notes.hops, notes.horizon, notes.reached
    offsets, heads, weights = claim.graph
    # No shortest path through a node ends beyond its horizon, so heavier arcs need not be read.
    for step in range(size):
        node = notes.touched[np.uint64(size - 1 - step)]
        here = farthest = distance[node]
        if claim.lightest == 0:
            farthest = radius
        elif here < radius:
            for arc in _arcs_of(offsets, node, claim.degree):
                on_path = distance[heads[arc]] == here + weights[arc]
                farthest = max(farthest, horizon[heads[arc]] * on_path)
        horizon[node] = farthest
    hops[notes.touched[0]], reached[0], count, done = 0, notes.touched[0], 1, 0
    while done < count < len(distance) and hops[reached[np.uint64(done)]] < most:
        node = reached[np.uint64(done)]
        here, next_hop = distance[node], hops[node] + 1
        done += 1
        if here == FAR:
            continue
        longest = horizon[node] - here
        for arc in _arcs_of(offsets, node, claim.degree):
            count = _step(notes, heads[arc], here + weights[arc], radius, next_hop, count)
        for arc in _arcs_of(claim.added.offsets, node, FAR):
            if claim.added.weights[arc] > longest:
                break
            length = here + claim.added.weights[arc]
            count = _step(notes, claim.added.heads[arc], length, radius, next_hop, count)
    return count


@inlined
def _step(notes: Notes, head: int, length: int, radius: int, hop: int, count: int) -> int:
    before = notes.hops[head]
    new = (before < 0) & (length == min(notes.distance[head], radius))
    notes.hops[head], notes.reached[np.uint64(count)] = before + new * (hop + 1), head
    return count + new


@kernel
def check_balls(claim: Claim, weighed: Flags, notes: Notes, start: int, stop: int) -> int:
    """The first source that lacks its ball, or PASSED. Marks the added arcs seen to be exact."""
    distance, hops, touched, added = notes.distance, notes.hops, notes.touched, claim.added
    failed = PASSED
    for source in range(start, stop):
        radius, size = measure(claim, notes, source, claim.rho, FAR - 1)
        for arc in _arcs_of(added.offsets, source, FAR):
            weighed[arc] = distance[added.heads[arc]] == added.weights[arc]
        if radius > claim.k * claim.lightest or claim.lightest == 0:
            count = count_hops(claim, notes, size, radius, claim.k)
            missed = count <= min(claim.rho, size - 1)
            for node in touched[:size]:
                missed |= (hops[node] < 0) & (claim.all_ties | (distance[node] < radius))
            if missed and failed == PASSED:
                failed = source
            for node in notes.reached[:count]:
                hops[node] = -1
        for node in touched[:size]:
            distance[node] = FAR
    return failed


@kernel
def check_weights(claim: Claim, weighed: Flags, notes: Notes, start: int, stop: int) -> int:
    """The first added arc not yet `weighed` whose weight is not the distance, or PASSED."""
    added = claim.added
    for source in range(start, stop):
        radius, wrong = -1, PASSED
        for arc in _arcs_of(added.offsets, source, FAR):
            if not weighed[arc]:
                radius = max(radius, added.weights[arc], 0)
        if radius < 0:
            continue
        size = measure(claim, notes, source, len(notes.distance), radius)[1]
        for entry in range(added.offsets[source], added.offsets[source + 1]):
            exact = notes.distance[added.heads[entry]] == added.weights[entry]
            if wrong == PASSED and not (weighed[entry] or exact):
                wrong = entry
        for node in notes.touched[:size]:
            notes.distance[node] = FAR
        if wrong != PASSED:
            return wrong
    return PASSED


@kernel
def find_twin(claim: Claim) -> int:
    """The first added arc that is a loop, or equals an edge or another added arc; or PASSED."""
    nodes = len(claim.graph.offsets) - 1
    tail_of, weight_of = np.full(nodes, -1), np.zeros(nodes, np.int64)
    graph, added = claim.graph, claim.added
    for node in range(nodes):
        for arc in _arcs_of(graph.offsets, node, FAR):
            tail_of[graph.heads[arc]], weight_of[graph.heads[arc]] = node, graph.weights[arc]
        for arc in _arcs_of(added.offsets, node, FAR):
            head, weight = added.heads[arc], added.weights[arc]
            if head == node or (tail_of[head] == node and weight_of[head] == weight):
                return np.int64(arc)
            tail_of[head], weight_of[head] = node, weight
    return PASSED


@kernel
def arrange(tails: Array, heads: Array, weights: Ints, order: Ints, arcs: Arcs, ids: Ints) -> None:
    """Fill the rows of `arcs`, taking the entries in `order`; `ids` says where each came from."""
    cursor = arcs.offsets.copy()
    for entry in order:
        at = cursor[tails[entry]]
        arcs.heads[at], arcs.weights[at], ids[at] = heads[entry], weights[entry], entry
        cursor[tails[entry]] += 1
