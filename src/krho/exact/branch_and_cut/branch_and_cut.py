"""Branch and cut on one independent part of the clauses."""

import heapq
import itertools
from collections.abc import Iterator

import numpy as np

from krho.exact.backends.request import round_up
from krho.exact.branch_and_cut.branching import Brancher
from krho.exact.branch_and_cut.local_search import improve
from krho.exact.branch_and_cut.relaxation import Relaxation, root_relaxation
from krho.exact.models.clauses import Clauses, is_solution, keep_terms
from krho.runtime.arrays import Flags

# A bound must pass a whole number by this much to count: far more than float64 could be off.
_MARGIN = 1e-3
# The effort per step. In trials on Gilbert graphs, halving or doubling one changed little.
_ROOT_STEPS, _ROOT_CLUSTERS = 250, 20
_NODE_STEPS, _NODE_CLUSTERS, _NODE_ROUNDS = 140, 15, 3
_STALL_ROUNDS, _STALL_GAIN = 20, 0.06
_SEARCH_VISITS_PER_TERM = 50
_ROUNDS_WITHOUT_CUTS, _ROUNDS_OF_LOCAL_CUTS = 4, 12
_NODES_PER_SEARCH = 16
_OPEN_BYTES = 4e8


class BranchAndCut:
    """`best` is a solution and `bound` a lower bound. The generators yield after each step."""

    def __init__(self, clauses: Clauses, seed: int) -> None:
        self.clauses = clauses
        self.root = root_relaxation(clauses)
        self.nodes = 0
        self.bound = 1
        self._rng = np.random.default_rng(seed)
        nothing = np.zeros(clauses.variables, bool)
        self.best = improve(clauses, nothing, 20 * len(clauses.first), seed)
        self.size = int(self.best.sum())

    @property
    def cutoff(self) -> float:
        """A bound above this rules out a better solution."""
        return self.size - 1 + _MARGIN

    def offer(self, chosen: Flags) -> None:
        """Keep `chosen` if it is a better solution."""
        if chosen.sum() < self.size and is_solution(self.clauses, chosen):
            self.best, self.size = chosen, int(chosen.sum())

    def prove(self, bound: float) -> None:
        """Take in a bound on the solutions that are better than `best`."""
        self.bound = max(self.bound, self.size if bound > self.cutoff else round_up(bound))

    def cut_root(self) -> Iterator[None]:
        """Add cuts for as long as they raise the bound."""
        root, history = self.root, []
        for turn in itertools.count(1):
            if self.bound == self.size:
                return
            root.solve(min(_ROOT_STEPS, 50 * turn), self.cutoff)
            self.offer(root.point > 0.5)
            if root.estimate < self.cutoff and (turn in (4, 8, 16) or turn % 32 == 0):
                self._search_near(root, min(turn, 64))
            self.prove(root.bound)
            yield
            history.append(root.bound)
            if turn > _STALL_ROUNDS and root.bound - history[-_STALL_ROUNDS] < _STALL_GAIN:
                return
            if self.bound < self.size:
                clusters = max(_ROOT_CLUSTERS, self.clauses.variables // 200)
                clusters *= turn > _ROUNDS_WITHOUT_CUTS
                root.separate(self.clauses, self._rng, clusters, whole=turn > _ROUNDS_OF_LOCAL_CUTS)

    def branch(self) -> Iterator[None]:
        """Take the open node of least bound. When those fill their memory, go depth first."""
        brancher, order = Brancher(self.clauses.variables), itertools.count(1)
        heap, retired = [(self.root.bound, 0, self.root)], self.root.retired
        stack: list[Relaxation] = []
        most_open = _OPEN_BYTES / (18 * self.clauses.variables + 20 * len(self.root.rows.values))
        while self.bound < self.size:
            node = stack.pop() if stack else heapq.heappop(heap)[2]
            node.retired = retired  # One set of retired rows is handed from node to node.
            children = brancher.split(node, self.cutoff) if self._stays_open(node) else []
            retired = node.retired
            for child in children:
                child.retired = self.root.retired
                if len(heap) < most_open:
                    heapq.heappush(heap, (child.bound, next(order), child))
                else:
                    stack.append(child)
            bounds = [node.bound for node in stack] + [entry[0] for entry in heap[:1]]
            self.prove(min(bounds, default=np.inf))
            yield

    def _stays_open(self, node: Relaxation) -> bool:
        """Work on `node`, and tell whether it may still hold a better solution."""
        if node.bound > self.cutoff or not is_solution(self.clauses, node.upper):
            return False
        self.nodes += 1
        for turn in range(_NODE_ROUNDS + 1):
            # Where the LP's optimum seems to be beyond the cutoff, more steps are enough.
            if turn < _NODE_ROUNDS and node.estimate < self.cutoff + 0.05:
                node.separate(self.clauses, self._rng, _NODE_CLUSTERS, whole=False)
            elif node.estimate < self.cutoff:
                break
            node.solve(_NODE_STEPS, self.cutoff)
            if node.bound > self.cutoff:
                return False
        self.offer(node.point > 0.5)
        if self.nodes % _NODES_PER_SEARCH == 0:
            self._search_near(node, _NODES_PER_SEARCH)
        if (node.lower == node.upper).all():
            self.offer(node.lower)
            return False
        return node.bound <= self.cutoff

    def _search_near(self, node: Relaxation, rounds: int) -> None:
        """Local search from the rounded LP solution, among the variables that the LP favours."""
        allowed = node.moving | node.lower | self.best
        terms = allowed[self.clauses.first] & allowed[self.clauses.second]
        clauses, variables = keep_terms(self.clauses, terms)
        chosen, seed = np.zeros(self.clauses.variables, bool), int(self._rng.integers(2**31))
        work = rounds * _SEARCH_VISITS_PER_TERM * len(self.clauses.first)
        chosen[variables] = improve(clauses, node.point[variables] > 0.5, work, seed)
        self.offer(chosen)
