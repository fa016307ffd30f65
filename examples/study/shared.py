"""Search from each source in a random order, and let later sources share the shortcuts."""

import heapq
import random
from typing import Any

Arcs = list[list[tuple[int, int]]]
Pairs = list[tuple[int, int]]


def solve(problem: Any, seed: int, start: int = 1) -> tuple[Pairs, dict[str, int]]:
    graph = problem.graph
    listed = list(zip(graph.heads.tolist(), graph.weights.tolist(), strict=True))
    arcs = [listed[graph.offsets[u] : graph.offsets[u + 1]] for u in range(graph.nodes)]
    pairs = shortcuts(arcs, problem.k, problem.rho, start, random.Random(seed))
    return pairs, {"tails": len({tail for tail, _ in pairs})}


def shortcuts(arcs: Arcs, k: int, rho: int, start: int, chance: random.Random) -> Pairs:
    """A near node that is too many hops away gets a shortcut from `start` hops along its path."""
    arcs, pairs, start = [list(some) for some in arcs], [], min(start, k - 1)
    for source in chance.sample(range(len(arcs)), len(arcs)):
        distances, radius, queue = {}, 0, [(0, 0, [source])]
        while queue and (len(distances) <= rho or queue[0][0] == radius):
            distance, hops, path = heapq.heappop(queue)
            if (node := path[-1]) in distances:
                continue
            distances[node] = radius = distance
            if hops > k:
                pairs.append((path[start], node))
                arcs[path[start]].append((node, distance - distances[path[start]]))
                path = [*path[: start + 1], node]
            for head, weight in arcs[node]:
                heapq.heappush(queue, (distance + weight, len(path), [*path, head]))
    return pairs
