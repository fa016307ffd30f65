"""Search from each source, and add a shortcut to any near node that is more than k hops away."""

import heapq
from collections.abc import Iterator

from krho.problem.problem import Problem


def solve(problem: Problem, seed: int) -> Iterator[tuple[int, int]]:
    graph = problem.graph
    offsets, heads, weights = graph.offsets.tolist(), graph.heads.tolist(), graph.weights.tolist()
    for source in range(graph.nodes):
        settled, radius, queue = set(), 0, [(0, 0, source)]
        while queue and (len(settled) <= problem.rho or queue[0][0] == radius):
            distance, hops, node = heapq.heappop(queue)
            if node in settled:
                continue
            settled.add(node)
            radius = distance
            if hops > problem.k:
                yield source, node
                hops = 1
            for arc in range(offsets[node], offsets[node + 1]):
                heapq.heappush(queue, (distance + weights[arc], hops + 1, heads[arc]))
