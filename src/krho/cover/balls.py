"""Searches each node's ball, first to size a table and then to fill it."""

from typing import NamedTuple

import numpy as np

from krho.graph.graph import build_graph
from krho.problem.problem import Problem
from krho.runtime.arrays import Flags, Ints, Nodes, int64
from krho.runtime.heap import halves, join_halves, new_heap, pop, push
from krho.runtime.kernels import borrowing, inner
from krho.runtime.simd import pop_lane

UNBOUNDED = 2**62


class BallQuery(NamedTuple):
    """The graph in lowest terms, and the problem. A ball keeps `cap` nodes at most."""

    offsets: Ints
    heads: Nodes
    lengths: Ints
    unit: bool
    k: int
    rho: int
    cap: int
    any_ties: bool
    no_ties: bool


class BallFacts(NamedTuple):
    """Facts per source. `sizes` counts the source itself.

    Nodes at distance `tied_from` are ties, of which `lacking` more must come within k hops;
    without any to spare, that is −`UNBOUNDED`. `missing` counts the nearer nodes beyond k hops.
    A ball is `needed` if its source is violated, or lies on a path of one that is.
    """

    sizes: Ints
    radii: Ints
    tied_from: Ints
    lacking: Ints
    missing: Ints
    needed: Flags


class BallScratch(NamedTuple):
    """One thread's scratch. A node was reached by the search whose number is in `marks`."""

    order: Nodes
    marks: Ints
    distances: Ints
    hops: Nodes
    heap: Ints


def ball_query(problem: Problem) -> tuple[BallQuery, int]:
    """The query for a problem, and the weight that a length of 1 stands for."""
    graph, nodes, rho = problem.graph, problem.graph.nodes, problem.rho
    scale = max(1, int(np.gcd.reduce(graph.weights)))
    lengths = graph.weights // scale
    # Any ρ nodes will do, so a hub's many tied leaves need not all be kept.
    least = 2**21 // nodes if nodes <= 2**11 else 0  # Their matrix has the room anyway.
    cap = min(nodes, {"any": max(4 * rho + 32, least), "all": nodes, "none": rho + 1}[problem.ties])
    rule = problem.ties == "any", problem.ties == "none"
    unit = bool((lengths == 1).all())
    query = BallQuery(graph.offsets, graph.heads, lengths, unit, problem.k, rho, cap, *rule)
    return query, scale


def path_problem(k: int) -> tuple[Problem, BallQuery]:
    """A short path that needs shortcuts at this k, for warming up."""
    problem = Problem(build_graph(k + 4, range(k + 3), range(1, k + 4)), k, k + 3, True, "all")
    return problem, ball_query(problem)[0]


def new_ball_scratch(query: BallQuery) -> BallScratch:
    """Scratch for the searches of `query`."""
    nodes = len(query.offsets) - 1
    return BallScratch(
        order=np.empty(nodes + 1, np.int32),
        marks=np.full(nodes, -1, np.int64),
        distances=np.empty(nodes, np.int64),
        hops=np.empty(nodes, np.int32),
        heap=new_heap(max(len(query.heads), nodes) + 1),
    )


@inner
def _drop_ties(query: BallQuery, search: BallScratch, size: int) -> int:
    """The size of a ball. Under ties `none`, it ends before the ρ-th nearest and all as far."""
    if query.no_ties and size > query.rho:
        radius = search.distances[search.order[size - 1]]
        while size > 1 and search.distances[search.order[size - 1]] == radius:
            size -= 1
    return size


@inner
def _least_ties(query: BallQuery, search: BallScratch, parents: int, inside: int) -> int:
    """Fill a ball up to the cap as `dijkstra` would: from the arcs of `order[parents:inside]`."""
    order, marks, distances, hops, heap = search
    mark, level, size, greatest = marks[order[0]], hops[order[parents]] + 1, inside, 0
    for place in range(inside, query.cap):
        marks[order[place]], greatest = -1, max(greatest, order[place])
    reached = heap[1 : 2 + greatest // 64, 0]  # A bit for each node that could be among the least.
    for word in range(len(reached)):
        reached[word] = 0
    for node in order[parents:inside]:
        first = query.offsets[node]
        for head in query.heads[first : min(query.offsets[node + 1], first + query.cap)]:
            if head > greatest:
                break
            reached[np.uint64(head >> 6)] |= 1 << (head & 63)
    for word, mask in enumerate(reached):
        while mask and size < query.cap:
            lane, mask = pop_lane(mask)
            head = 64 * word + lane
            if marks[head] != mark:
                order[size], marks[head], hops[head], distances[head] = head, mark, level, level
                size += 1
    return size


@inner
def _breadth_first(query: BallQuery, search: BallScratch, source: int) -> int:
    """The ball on unit lengths."""
    order, marks, hops, mark = search.order, search.marks, search.hops, 2 * source
    order[0], marks[source], hops[source], search.distances[source] = source, mark, 0, 0
    size, level, parents = int64(1), 0, int64(0)
    while parents < size <= query.rho:
        inside, level = size, level + 1
        for node in order[parents:inside]:
            for arc in range(np.uint64(query.offsets[node]), np.uint64(query.offsets[node + 1])):
                head = np.uint32(query.heads[arc])
                is_new = marks[head] != mark
                if size == query.cap and is_new:
                    return inside if query.no_ties else _least_ties(query, search, parents, inside)
                order[np.uint64(size)], marks[head] = head, mark  # Quicker than a branch.
                size += is_new
            if size == len(marks):
                break
        for node in order[inside:size]:
            hops[node] = search.distances[node] = level
        parents = inside
    return _drop_ties(query, search, size)


@inner
def dijkstra(query: BallQuery, search: BallScratch, source: int) -> int:
    """Settle nodes by (distance, hops, node), so that a cap keeps the subpaths of what it keeps."""
    order, marks, distances, hops, heap = search
    mark, size, radius = 2 * source + 1, 0, UNBOUNDED
    marks[source], distances[source], hops[source], heap[0, 0] = mark, 0, 0, 0
    push(heap, int64(0), source)
    while heap[0, 0] and size < query.cap:
        distance, item = pop(heap)
        depth, node = halves(item)
        if distance > radius:
            break
        if distance != distances[node] or depth != hops[node]:
            continue
        order[size] = node
        if size == query.rho:
            radius = distance
        size += 1
        # Arcs are sorted, so a hub's later ones cannot make it into the ball.
        first = query.offsets[node]
        for arc in range(first, min(query.offsets[node + 1], first + query.cap)):
            head, reach = query.heads[arc], distance + query.lengths[arc]
            if reach > radius:
                break
            if marks[head] != mark or (reach, depth + 1) < (distances[head], int64(hops[head])):
                marks[head], distances[head], hops[head] = mark, reach, depth + 1
                push(heap, reach, join_halves(depth + 1, int64(head)))
    return _drop_ties(query, search, size)


@inner
def search_ball(query: BallQuery, search: BallScratch, source: int) -> int:
    """Put the ball of `source` in `search`, and return its size."""
    return _breadth_first(query, search, source) if query.unit else dijkstra(query, search, source)


@borrowing
def measure_balls(
    query: BallQuery, balls: BallFacts, search: BallScratch, start: int, stop: int
) -> None:
    """Fill in `balls` for these sources."""
    for source in range(start, stop):
        size = search_ball(query, search, source)
        radius = search.distances[search.order[size - 1]]
        spare = size - 1 - query.rho
        tied_from, lacking = (
            (radius, -spare) if query.any_ties and spare > 0 else (radius + 1, -UNBOUNDED)
        )
        missing = 0
        for node in search.order[:size]:
            if search.hops[node] > query.k:
                tied = search.distances[node] >= tied_from
                lacking += tied
                missing += not tied
        if missing or lacking > 0:
            for node in search.order[:size]:
                arc = query.offsets[node]
                free_arc = arc < query.offsets[node + 1] and query.lengths[arc] == 0
                if search.distances[node] < radius or free_arc:
                    balls.needed[node] = True
        else:
            tied_from, lacking = 0, -UNBOUNDED  # Satisfied for good: no pair of it counts.
        balls.sizes[source], balls.radii[source], balls.tied_from[source] = size, radius, tied_from
        balls.missing[source], balls.lacking[source] = missing, lacking
