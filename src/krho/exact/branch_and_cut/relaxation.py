"""The LP bound of one node of the branch and cut, raised by rounds of cuts."""

from dataclasses import dataclass

import numpy as np

from krho.bounds.lp.covering_rows import CoveringRows, by_length, distinct, join, slack, take
from krho.bounds.lp.first_order import Start, iterate
from krho.bounds.lp.multipliers import price
from krho.bounds.lp.zero_half import zero_half_cuts
from krho.exact.models.clauses import Clauses, demand_rows
from krho.runtime.arrays import Flags, Floats, Ints

_VIOLATED = 0.01
_IDLE_ROUNDS = 3
_RESTING_COST = 0.25
_MOST_RETIRED = 5000
_NEARLY_EQUAL = 0.1
_TIGHT = 0.3


@dataclass
class Relaxation:
    """The solutions between `lower` and `upper` that beat the incumbent: none is below `bound`."""

    lower: Flags
    upper: Flags
    rows: CoveringRows
    point: Floats
    duals: Floats
    idle: Ints
    reduced_costs: Floats
    retired: CoveringRows
    bound: float = 0.0
    estimate: float = 0.0

    @property
    def moving(self) -> Flags:
        """The free variables that the LP may want. The others rest at 0 until they get cheaper."""
        wanted = (self.point > 0) | (self.reduced_costs < _RESTING_COST)
        return wanted & (self.lower != self.upper)

    def solve(self, steps: int, cutoff: float) -> None:
        """Move towards the LP's optimum, and fix what no solution within `cutoff` could change."""
        start = Start(np.clip(self.point, self.lower, self.upper), self.duals, self.moving)
        self.point, self.duals = iterate(self.rows, start, steps)
        prices = price(self.rows, self.duals, len(self.point))
        bound, self.reduced_costs = prices.bound(self.lower, self.upper), prices.reduced_costs
        self.bound, self.estimate = max(self.bound, bound), prices.value(self.point)
        # Moving a variable off its cheaper end adds its reduced cost to this very bound.
        stuck = (self.lower != self.upper) & (bound + abs(self.reduced_costs) > cutoff)
        self.lower = self.lower | (stuck & (self.reduced_costs < 0))
        self.upper = self.upper & ~(stuck & (self.reduced_costs > 0))

    def separate(
        self, clauses: Clauses, rng: np.random.Generator, clusters: int, whole: bool
    ) -> None:
        """Swap rows that have long been idle for violated demands, retired rows and new cuts."""
        found = [demand_rows(clauses, self.point, 1 - _VIOLATED)]
        if clusters:
            found.append(self._deepest_cuts(clauses, rng, clusters, whole))
        self.idle = np.where(self.duals > 1e-4, 0, self.idle + 1)
        kept = np.flatnonzero(self.idle < _IDLE_ROUNDS)
        retired = join(take(self.rows, np.flatnonzero(self.idle >= _IDLE_ROUNDS)), self.retired)
        violated = slack(retired, self.point) < -_VIOLATED
        self.retired = take(retired, np.flatnonzero(~violated)[:_MOST_RETIRED])
        rows = join(take(self.rows, kept), *found, take(retired, np.flatnonzero(violated)))
        order = by_length(rows, distinct(rows, len(self.point)))
        added = len(rows.needs) - len(kept)
        self.rows = take(rows, order)
        self.duals = np.concatenate((self.duals[kept], np.zeros(added)))[order]
        self.idle = np.concatenate((self.idle[kept], np.zeros(added, np.int64)))[order]

    def _deepest_cuts(
        self, clauses: Clauses, rng: np.random.Generator, clusters: int, whole: bool
    ) -> CoveringRows:
        point = self.point
        noise = rng.uniform(-_NEARLY_EQUAL, _NEARLY_EQUAL, len(clauses.first))
        parts = self.rows, demand_rows(clauses, point, 1 + _TIGHT, noise), self.retired
        rows = join(*(take(part, np.flatnonzero(slack(part, point) < _TIGHT)) for part in parts))
        rows = take(rows, distinct(rows, len(point)))
        seed = int(rng.integers(2**60))
        return zero_half_cuts(rows, point, point > 0.5, clusters, whole, seed).rows


def root_relaxation(clauses: Clauses) -> Relaxation:
    """No variable is fixed, and each demand has one row."""
    zeros = np.zeros(clauses.variables)
    rows = demand_rows(clauses, zeros, 1)
    duals, none = np.zeros(len(rows.needs)), take(rows, np.arange(0))
    return Relaxation(zeros > 0, zeros == 0, rows, zeros, duals, duals.astype(int), zeros, none)
