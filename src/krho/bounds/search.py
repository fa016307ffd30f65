"""Raises the LP bound by rounds of new rows, cuts and first-order steps."""

import math
import time

import numpy as np

from krho.bounds.certificate import Certificate
from krho.bounds.derivations import Derivations
from krho.bounds.jumps.separator import Quota, Separator
from krho.bounds.lp.covering_rows import (
    CoveringRows,
    by_length,
    distinct,
    join,
    no_rows,
    slack,
    take,
)
from krho.bounds.lp.first_order import Start, iterate
from krho.bounds.lp.multipliers import price, without_overloads
from krho.bounds.lp.zero_half import zero_half_cuts
from krho.problem.problem import Problem
from krho.runtime.machine import available_bytes, require_memory
from krho.runtime.progress import show_progress

_IDLE_ROUNDS = 2
_RESTING_COST = 0.4
_STEPS, _MOST_STEPS = 50, 300
_GROWTH = 0.3
_TIGHT = 0.1
_SLOW_GAIN = 0.004
_ROWS_PER_CLUSTER = 40
_QUIET_ROUNDS = 20
_MARGIN = 1e-3
_ROUNDING = 1e-6  # More than a certificate's whole multipliers lose.
_FEW_MEMBERS = 10**5
_BYTES_PER_ENTRY, _BYTES_PER_ARC, _BYTES_PER_NODE_AND_THREAD = 160, 200, 150
_MOST_ENTRIES = 20_000_000


class BoundSearch:
    """`bound` is the best value so far, and `estimate` near the optimum of the present `rows`.

    Only `sources` may need a shortcut. Rounds take turns with them if time or memory is short.
    """

    def __init__(self, problem: Problem, seed: int, threads: int) -> None:
        nodes = problem.graph.nodes
        fixed = _BYTES_PER_ARC * len(problem.graph.heads)
        fixed += _BYTES_PER_NODE_AND_THREAD * nodes * (1 + threads)
        require_memory(fixed + 10**4 * _BYTES_PER_ENTRY, "the bound", "use fewer threads")
        free = (available_bytes() - fixed) // _BYTES_PER_ENTRY
        self._most_entries = max(10**4, min(_MOST_ENTRIES, 10**6 + 20 * nodes * problem.rho, free))
        self._rng, self._threads = np.random.default_rng(seed), threads
        self.separator = Separator(problem)
        self.sources = self._rng.permutation(nodes if problem.rho else 0)
        self.rows, self._derivations = no_rows(), Derivations()
        self._names, self._idle = np.empty((2, 0), np.int64)
        self.point, self._mean, self.duals, self.reduced_costs = np.empty((4, 0))
        self.bound = self.estimate = 0.0
        self._best = self._derivations, self._names, self.duals
        self.history: list[float] = []
        self._quiet = self._cutting = self._remembered = 0
        self._solve_seconds = 0.0

    @property
    def exhausted(self) -> bool:
        """Whether more rounds seem unable to raise the bound to the next whole number."""
        return not len(self.sources) or self._quiet >= _QUIET_ROUNDS

    def advance(self, deadline: float) -> None:
        """One round. Near the deadline it only takes steps, so that the last rows count too."""
        left, new_rows = deadline - time.monotonic(), 0
        if not self.history or left > 3 * self._solve_seconds:
            found = [self._jump_rows(time.monotonic() + left / 4), self._cuts()]
            self._swap(join(*found))
            self._forget()
            new_rows = sum(len(rows.needs) for rows in found)
        started = time.monotonic()
        share = min(1, max(0.2, (deadline - started) / (self._solve_seconds + 1e-9)))
        self._solve(int(min(_STEPS + len(self.history) // 4, _MOST_STEPS) * share))
        self._solve_seconds = (time.monotonic() - started) / share
        self.history.append(self.bound)
        settled = self.estimate < math.ceil(self.bound - _MARGIN) + _MARGIN
        self._quiet = self._quiet + 1 if settled and not new_rows else 0

    def certificate(self) -> Certificate:
        """That of the best bound, which is whole even if a round was interrupted."""
        derivations, rows, multipliers = self._best
        claim = math.ceil(self.bound * (1 - _ROUNDING) - _MARGIN)
        return derivations.certificate(rows, multipliers)._replace(lower_bound=claim)

    def _jump_rows(self, deadline: float) -> CoveringRows:
        separator, sources = self.separator, self.sources
        rows = max(2, math.ceil(_GROWTH * len(self.duals) / max(1, len(sources))))
        targets = (16 + separator.problem.rho / 16) * (1 + len(self.history) / 40)
        room, seed = self._most_entries - len(self.rows.values), int(self._rng.integers(2**60))
        room = min(room, self._most_entries // 4)
        quota = Quota(max(int(targets), 2 * rows), rows, seed, self._threads, room, deadline)
        # Rows that cut off a running mean of the points stay useful for longer.
        self._mean = (self._mean + self.point) / 2
        with show_progress(False):
            found = separator.separate(self._mean, sources, quota)
        # A source that is met while nothing is bought needs no further visit.
        settled = found.met & (not self._mean.any())
        separator.reach[sources[found.visited]] = found.reach[found.visited]
        self.sources = np.r_[sources[~found.visited], sources[found.visited & ~settled]]
        self._derivations = self._derivations.with_jump_rows(found.labellings)
        zeros = np.zeros(len(separator.columns) - len(self.point))
        self.point, self._mean = np.r_[self.point, zeros], np.r_[self._mean, zeros]
        self.reduced_costs = np.r_[self.reduced_costs, zeros + 1]
        return found.rows

    def _cuts(self) -> CoveringRows:
        """None while jump rows alone raise the bound quickly."""
        slow = len(self.history) > 4 and self.history[-3] > self.bound * (1 - 2 * _SLOW_GAIN)
        self._cutting += bool(self._cutting or slow)
        if not self._cutting or len(self.rows.values) > self._most_entries:
            return no_rows()
        # A certificate holds every ancestor of its cuts, so the rank may rise only slowly.
        low = self._derivations.ranks[self._names] < 4 + self._cutting // 40
        tight = np.flatnonzero(low & (slack(self.rows, self.point) < _TIGHT))
        clusters, seed = 8 + len(tight) // _ROWS_PER_CLUSTER, int(self._rng.integers(2**60))
        lowered = np.zeros(len(self.point), bool)
        cuts = zero_half_cuts(take(self.rows, tight), self.point, lowered, clusters, False, seed)
        self._derivations = self._derivations.with_cuts(
            cuts.sizes, self._names[tight][cuts.parents]
        )
        return cuts.rows

    def _swap(self, found: CoveringRows) -> None:
        """Take in the rows that were last derived, and drop those that have been idle."""
        rows, zeros = join(self.rows, found), np.zeros(len(found.needs), np.int64)
        names = len(self._derivations.ranks) - len(zeros) + np.arange(len(zeros))
        idle = np.r_[np.where(self.duals > 1e-4, 0, self._idle + 1), zeros]
        order = distinct(rows, len(self.point))
        order = by_length(rows, order[idle[order] < _IDLE_ROUNDS])
        self.rows, self.duals = take(rows, order), np.r_[self.duals, zeros][order]
        self._idle, self._names = idle[order], np.r_[self._names, names][order]

    def _forget(self) -> None:
        """Drop the derivations and columns of past rows, once they may be half of all."""
        if self._derivations.members < 2 * self._remembered + _FEW_MEMBERS:
            return
        self._derivations, names = self._derivations.only(self._names)
        self._names, self._remembered = names[self._names], self._derivations.members
        used = self._mean > 1e-3
        used[self.rows.columns] = True
        self.separator.columns.keep(used)
        self.rows = take(self.rows, np.arange(len(self.duals)), used)
        self.point, self._mean = self.point[used], self._mean[used]
        self.reduced_costs = self.reduced_costs[used]

    def _solve(self, steps: int) -> None:
        rows = self.rows
        # Dear variables rest at 0, unless a row cannot be met without them.
        moving = (self.point > 0) | (self.reduced_costs < _RESTING_COST)
        moving[take(rows, np.flatnonzero(slack(rows, moving.astype(float)) < 0)).columns] = True
        start = Start(self.point, self.duals, moving)
        self.point, self.duals = iterate(rows, start, steps, self._threads)
        prices = price(rows, self.duals, len(self.point))
        self.reduced_costs, self.estimate = prices.reduced_costs, prices.value(self.point)
        fitted = without_overloads(rows, self.duals, prices)
        for bound, duals in ((prices.bound(), self.duals), ((fitted * rows.needs).sum(), fitted)):
            if bound > self.bound:
                used = duals > 0
                self.bound, self._best = bound, (self._derivations, self._names[used], duals[used])
