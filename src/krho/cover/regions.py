"""Splits a large graph into regions, whose tables are built and solved one at a time.

A region is a *core* and its *halo*: the nodes in the core's balls. Its table has each demanded path
that stays inside it, and so all those from the core. The cores partition the nodes.
"""

from functools import partial

import numpy as np

from krho.cover.balls import BallQuery, BallScratch, dijkstra, new_ball_scratch
from krho.cover.partition import Partition, partition, without_directions
from krho.graph.graph import arc_tails
from krho.problem.problem import Problem
from krho.runtime.arrays import Flags, Ints, Nodes, int64
from krho.runtime.kernels import borrowing
from krho.runtime.parallel import map_ranges

# A core has about this many pairs, but at least this many balls' worth of nodes, for a thin halo.
CORE_PAIRS, CORE_BALLS = 2**23, 24
# A tile's task should far outlast a call from Python, and most shortcuts should fit in a tile.
TILE_PAIRS, TILE_NODES = 2**14, 48
# Regions may hold each node this often on average.
MAX_OVERLAP = 2.5
# Cells are numbered in 31 bits.
_MAX_PAIRS = 2**30
# The sum along any row fits in 63 bits, and two tied paths are all but sure to differ.
_SALT_BITS = 46


class NotLocalError(Exception):
    """Balls overlap too widely for the table of paths."""


class Regions:
    """The regions of a problem. Under ties `any`, `query` takes the first ρ nodes of each ball.

    `most_pairs` bounds the paths in the largest one.
    """

    def __init__(self, problem: Problem, query: BallQuery, seed: int, threads: int) -> None:
        graph, self.problem, self._threads = problem.graph, problem, threads
        self.query = query._replace(cap=query.rho + 1) if query.any_ties else query
        self.salts = np.random.default_rng(seed).integers(2**_SALT_BITS, size=graph.nodes)
        self._undirected = without_directions(graph)
        self.sizes = np.full(graph.nodes, self.query.cap)
        everything = np.arange(graph.nodes, dtype=np.int32)
        if not query.any_ties:
            self._search_balls(everything, np.empty(graph.nodes, np.bool_))
        ball = self.sizes.mean()
        count = int(np.ceil(graph.nodes / max(CORE_PAIRS / ball, CORE_BALLS * ball)))
        self._nodes, self._cores_met = [everything], np.ones((1, 1), np.bool_)
        if count > 1:
            self._split(everything, count)
        self.most_pairs = max(int(self.sizes[nodes].sum()) for nodes in self._nodes)
        if self.most_pairs >= _MAX_PAIRS:
            raise NotLocalError

    def __len__(self) -> int:
        return len(self._nodes)

    def earlier_neighbours(self, index: int) -> list[int]:
        """The earlier regions that may share a node with this one."""
        shared = self._cores_met[:index, self._cores_met[index]]
        return np.flatnonzero(shared.any(axis=1)).tolist()

    def tiles(self, index: int) -> Partition:
        """The nodes of a region, in tiles."""
        nodes = self._nodes[index]
        least_nodes = max(TILE_NODES, 2 * self.problem.k)
        count = min(int(self.sizes[nodes].sum()) // TILE_PAIRS, len(nodes) // least_nodes)
        return partition(self._undirected, nodes, max(1, count), self._threads)

    def _split(self, nodes: Nodes, count: int) -> None:
        graph = self.problem.graph
        cores = partition(self._undirected, nodes, count, self._threads)
        core_of = np.repeat(np.arange(count, dtype=np.int32), np.diff(cores.bounds))[cores.places]
        # A path leaves a core at its rim, and its rest lies in the ball of that node.
        tails, on_rim = arc_tails(graph), np.zeros(graph.nodes, np.bool_)
        on_rim[tails[core_of[tails] != core_of[graph.heads]]] = True
        self._nodes, self._cores_met = [], np.zeros((count, count), np.bool_)
        for index, core in enumerate(np.split(cores.nodes, cores.bounds[1:-1])):
            inside = np.zeros(graph.nodes, np.bool_)
            inside[core] = True
            self._search_balls(core[on_rim[core]], inside)
            self._nodes.append(np.flatnonzero(inside).astype(np.int32))
            self._cores_met[index, core_of[self._nodes[-1]]] = True
            if sum(map(len, self._nodes)) > MAX_OVERLAP * graph.nodes:
                raise NotLocalError

    def _search_balls(self, sources: Nodes, inside: Flags) -> None:
        def work(search: BallScratch, start: int, stop: int) -> None:
            _mark_balls(self.query, search, sources[start:stop], self.sizes, inside)

        scratch = partial(new_ball_scratch, self.query)
        map_ranges(work, len(sources), self._threads, scratch, "measuring balls")


@borrowing
def _mark_balls(
    query: BallQuery, search: BallScratch, sources: Nodes, sizes: Ints, inside: Flags
) -> None:
    for source in sources:
        sizes[source] = dijkstra(query, search, int64(source))
        for index in range(sizes[source]):
            inside[search.order[index]] = True
