"""Branch and cut on one formulation."""

import functools
import heapq
import itertools
import math
import time
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

import numpy as np

from krho.bounds.lp.covering_rows import no_rows
from krho.exact.backends.request import round_up
from krho.exact.branch_and_cut.branching import Brancher, Split
from krho.exact.branch_and_cut.relaxation import Cutting, Relaxation, merged, pooled
from krho.exact.models.formulation import Formulation
from krho.runtime.arrays import Flags
from krho.runtime.parallel import for_each

# A bound must pass a whole number by this much to count: far more than float64 could be off.
_MARGIN = 1e-3
# The effort per step. In trials on Gilbert graphs, halving or doubling one changed little.
_ROOT_STEPS, _ROOT_CLUSTERS = 140, 60
_NODE_STEPS, _NODE_CLUSTERS, _NODE_ROUNDS = 140, 15, 3
_STALL_ROUNDS, _STALL_GAIN = 10, 0.15
_ROUNDS_APART, _MOST_COPIES, _MOST_MERGES = 10, 8, 64
# Up to this gap the tree is small, and it doubles with each further step of this size.
_SMALL_GAP, _DOUBLING_GAP = 1.7, 0.55
_MOST_TIME_SHARE = 0.15
_ROUNDS_WITHOUT_CUTS, _ROUNDS_OF_LOCAL_CUTS = 4, 12
_NODES_PER_THREAD = 16
_NODES_OF_FULL_SEARCH = 200
_OPEN_BYTES = 4e8


class BranchAndCut:
    """`best` is a solution and `bound` a lower bound. The generators yield after each step."""

    def __init__(
        self, problem: Formulation, root: Relaxation, best: Flags, seed: int, threads: int = 1
    ) -> None:
        self.problem, self.root = problem, root
        self.best, self.size = best, int(best.sum())
        self.nodes = self._last_improved = 0
        self.bound = 1
        self._rng, self._threads = np.random.default_rng(seed), threads
        self._pool = no_rows()

    @property
    def cutoff(self) -> float:
        """A bound above this rules out a better solution."""
        return self.size - 1 + _MARGIN

    def offer(self, chosen: Flags | None) -> None:
        """Keep `chosen` if it is a better solution."""
        if chosen is not None and self._improves(chosen):
            self.best, self.size, self._last_improved = chosen, int(chosen.sum()), self.nodes

    def prove(self, bound: float) -> None:
        """Take in a bound on the solutions that are better than `best`."""
        self.bound = max(self.bound, self.size if bound > self.cutoff else round_up(bound))

    def cut_root(self) -> Iterator[None]:
        """Add cuts for as long as they raise the bound."""
        root, history = self.root, []
        for turn in itertools.count(1):
            if self.bound >= self.size:
                return
            root.solve(min(_ROOT_STEPS, 50 * turn), self.cutoff, self._threads)
            self.offer(root.point > 0.5)
            if root.estimate < self.cutoff and (turn in (4, 8, 16) or turn % 32 == 0):
                self.offer(self._search(root, min(turn, 64))())
            self.prove(root.bound)
            yield
            history.append(root.bound)
            if turn > _STALL_ROUNDS and root.bound - history[-_STALL_ROUNDS] < _STALL_GAIN:
                self.offer(self._search(root, 32)())
                self.prove(root.bound)
                yield
                return
            if self.bound < self.size:
                clusters = _root_clusters(root) * (turn > _ROUNDS_WITHOUT_CUTS)
                cutting = Cutting(clusters, turn > _ROUNDS_OF_LOCAL_CUTS)
                root.separate(self.problem, self._pool, cutting, self._rng)
                self._pool = pooled(self._pool, [root])

    def cut_deeper(self, deadline: float = math.inf) -> Iterator[None]:
        """Cut on, for a share of the time that branching would take.

        Copies of the root find different cuts, and their union proves more than one copy would
        in the same total time.
        """
        count = min(max(2, self._threads), _MOST_COPIES)
        stop = time.monotonic() + _MOST_TIME_SHARE * (deadline - time.monotonic())

        def work(task: tuple[Relaxation, np.random.Generator]) -> None:
            copy, rng = task
            for _ in range(_ROUNDS_APART):
                if time.monotonic() < stop and copy.bound <= self.cutoff:
                    cutting = Cutting(_root_clusters(copy), whole=True)
                    copy.separate(self.problem, self._pool, cutting, rng)
                    copy.solve(_ROOT_STEPS, self.cutoff)

        for merges in range(1, _MOST_MERGES + 1):
            wide = self.cutoff - self.root.bound > _SMALL_GAP + _DOUBLING_GAP * math.log2(merges)
            if not wide or time.monotonic() > stop:
                return
            copies = [replace(self.root) for _ in range(count)]
            for_each(work, zip(copies, self._rng.spawn(count), strict=True), self._threads)
            self._pool, self.root = pooled(self._pool, copies), merged(copies)
            self.root.solve(_ROOT_STEPS, self.cutoff, self._threads)
            self.offer(self._search(self.root, 4)())
            self.prove(self.root.bound)
            yield

    def branch(self, deadline: float = math.inf) -> Iterator[None]:
        """Take the open nodes of least bound. When those fill their memory, go depth first."""
        if self.bound >= self.size:
            return
        brancher = Brancher(self.problem.mirror)
        order, heap = itertools.count(1), [(self.root.bound, 0, self.root)]
        stack: list[Relaxation] = []
        most_open = _OPEN_BYTES / (18 * self.problem.variables + 12 * len(self.root.rows.values))
        while self.bound < self.size:
            count = min(len(heap) + len(stack), _NODES_PER_THREAD * self._threads)
            batch = [stack.pop() if stack else heapq.heappop(heap)[2] for _ in range(count)]
            for child in self._explore_all(batch, brancher, deadline):
                if len(heap) < most_open:
                    heapq.heappush(heap, (child.bound, next(order), child))
                else:
                    stack.append(child)
            bounds = [node.bound for node in stack] + [entry[0] for entry in heap[:1]]
            self.prove(min(bounds, default=np.inf))
            yield

    def _explore_all(
        self, batch: list[Relaxation], brancher: Brancher, deadline: float
    ) -> list[Relaxation]:
        """The children of `batch`. The threads change nothing that they share until all are done,
        so the result does not depend on their timing."""
        splits: list[Split | None] = [None] * len(batch)
        found: list[Flags | None] = [None] * (len(batch) + 1)
        late: list[Relaxation] = []
        stale = self.nodes - self._last_improved > _NODES_OF_FULL_SEARCH
        search = self._search(batch[0], 1 + len(batch) // (4 if stale else 1))
        rngs = self._rng.spawn(len(batch))

        def work(index: int) -> None:
            node = batch[index]
            if index < 0:
                found[index] = search()
            elif time.monotonic() > deadline:
                late.append(node)
            elif self._stays_open(node, rngs[index]):
                rounded = np.clip(node.point > 0.5, node.lower, node.upper)
                found[index] = rounded if self._improves(rounded) else None
                if (node.lower != node.upper).any():
                    splits[index] = brancher.split(node, self.cutoff)

        for_each(work, range(-1, len(batch)), self._threads)
        self.nodes += len(batch) - len(late)
        self._pool = pooled(self._pool, batch)
        for chosen in found:
            self.offer(chosen)
        return late + [child for split in splits if split for child in brancher.learn(split)]

    def _improves(self, chosen: Flags) -> bool:
        return bool(chosen.sum() < self.size) and self.problem.is_solution(chosen)

    def _stays_open(self, node: Relaxation, rng: np.random.Generator) -> bool:
        """Work on `node`, and tell whether it may still hold a better solution."""
        for turn in range(_NODE_ROUNDS + 1):
            if node.bound > self.cutoff:
                return False
            # Where the LP's optimum seems to be beyond the cutoff, more steps are enough.
            if turn < _NODE_ROUNDS and node.estimate < self.cutoff + 0.05:
                node.separate(self.problem, self._pool, Cutting(_NODE_CLUSTERS), rng)
            elif node.estimate < self.cutoff:
                break
            node.solve(_NODE_STEPS, self.cutoff)
        return node.bound <= self.cutoff

    def _search(self, node: Relaxation, effort: int) -> Callable[[], Flags | None]:
        """Local search from the rounded LP solution, among the variables that the LP favours."""
        start, allowed = node.point > 0.5, node.moving | node.lower | self.best
        return functools.partial(
            self.problem.search_near, start, allowed, self.size, effort, self._rng
        )


def cut_and_branch(
    parts: Collection[BranchAndCut],
    deadline: float,
    hand_over: Callable[[BranchAndCut], None] | None = None,
) -> Iterator[None]:
    """Take independent `parts` through the phases. `hand_over` replaces those after the root."""
    # All roots come first, so that a hard part does not keep the others from their bounds.
    for part in parts:
        yield from part.cut_root()
    for part in parts:
        if hand_over and part.bound < part.size:
            hand_over(part)
            yield
        else:
            yield from part.cut_deeper(deadline)
            yield from part.branch(deadline)


def _root_clusters(root: Relaxation) -> int:
    return max(_ROOT_CLUSTERS, int(root.moving.sum()) // 35)
