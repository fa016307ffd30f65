"""Searches each node's ball, first to size a table and then to fill it."""

from typing import NamedTuple

import numpy as np

from krho.problem.problem import Problem
from krho.runtime.arrays import Flags, Ints, Nodes, int64
from krho.runtime.heap import halves, join_halves, new_heap, pop, push
from krho.runtime.kernels import borrowing, inner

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


class BallFacts(NamedTuple):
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
    any_ties = problem.ties == "any"
    # Any ρ nodes will do, so a hub's many tied leaves need not all be kept.
    cap = min(nodes, max(4 * rho + 32, 2**21 // nodes)) if any_ties else nodes
    unit = bool((lengths == 1).all())
    query = BallQuery(graph.offsets, graph.heads, lengths, unit, problem.k, rho, cap, any_ties)
    return query, scale


def new_ball_scratch(query: BallQuery) -> BallScratch:
    """Scratch for the searches of `query`."""
    nodes = len(query.offsets) - 1
    return BallScratch(
        order=np.empty(nodes, np.int32),
        marks=np.full(nodes, -1, np.int64),
        distances=np.empty(nodes, np.int64),
        hops=np.empty(nodes, np.int32),
        heap=new_heap(len(query.heads) + 1),
    )


@inner
def _breadth_first(query: BallQuery, search: BallScratch, source: int) -> int:
    """Return the ball's size, or 0 if it passes the cap."""
    order, marks, hops, mark = search.order, search.marks, search.hops, 2 * source
    order[0], marks[source], hops[source], search.distances[source] = source, mark, 0, 0
    done, size, level = 0, 1, 0
    while done < size and size < len(order):
        node = order[done]
        if hops[node] == level:
            if size > query.rho:
                break
            level += 1
        done += 1
        for arc in range(query.offsets[node], query.offsets[node + 1]):
            head = query.heads[arc]
            if marks[head] != mark:
                if size == query.cap:
                    return 0
                order[size], marks[head] = head, mark
                hops[head] = search.distances[head] = level
                size += 1
    return size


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
    return size


@inner
def search_ball(query: BallQuery, search: BallScratch, source: int) -> int:
    """Put the ball of `source` in `search`, and return its size."""
    size = _breadth_first(query, search, source) if query.unit else 0
    return size if size else dijkstra(query, search, source)


@borrowing
def measure_balls(query: BallQuery, balls: BallFacts, search: BallScratch, sources: Ints) -> None:
    """Fill in `balls` for these sources."""
    for source in sources:
        size = search_ball(query, search, source)
        radius = search.distances[search.order[size - 1]]
        spare = size - 1 - query.rho
        tied_from = radius if query.any_ties and spare > 0 else UNBOUNDED
        missing, lacking = 0, -max(spare, 0)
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
