"""The LP bound of one node of the branch and cut, raised by rounds of cuts."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from krho.bounds.lp.covering_rows import (
    CoveringRows,
    by_length,
    distinct,
    group_equal,
    join,
    no_rows,
    slack,
    take,
)
from krho.bounds.lp.first_order import Start, iterate
from krho.bounds.lp.multipliers import price
from krho.bounds.lp.zero_half import zero_half_cuts
from krho.exact.models.formulation import Formulation
from krho.runtime.arrays import Flags, Floats, Ints

_VIOLATED = 0.01
_IDLE_ROUNDS = 3
_RESTING_COST = 0.25
_MOST_RETIRED = 1000
_TIGHT = 0.45
_CUTS_PER_CLUSTER = 3


class Cutting(NamedTuple):
    """Look for cuts in so many small `clusters`, and perhaps in the `whole` graph."""

    clusters: int
    whole: bool = False


@dataclass
class Relaxation:
    """The solutions between `lower` and `upper` that beat the incumbent: none is below `bound`.

    Every row holds for all solutions, so the `retired` ones may serve any other node. A
    `symmetric` node holds the mirror image of each of its solutions that beats the incumbent.
    """

    lower: Flags
    upper: Flags
    rows: CoveringRows
    point: Floats
    duals: Floats
    idle: Ints
    reduced_costs: Floats
    retired: CoveringRows = field(default_factory=no_rows)
    bound: float = 0.0
    estimate: float = 0.0
    symmetric: bool = True

    @property
    def moving(self) -> Flags:
        """The free variables that the LP may want. The others rest at 0 until they get cheaper."""
        wanted = (self.point > 0) | (self.reduced_costs < _RESTING_COST)
        return wanted & (self.lower != self.upper)

    def solve(self, steps: int, cutoff: float, threads: int = 1) -> None:
        """Move towards the LP's optimum, and fix what no solution within `cutoff` could change."""
        start = Start(np.clip(self.point, self.lower, self.upper), self.duals, self.moving)
        self.point, self.duals = iterate(self.rows, start, steps, threads)
        prices = price(self.rows, self.duals, len(self.point))
        bound, self.reduced_costs = prices.bound(self.lower, self.upper), prices.reduced_costs
        self.bound, self.estimate = max(self.bound, bound), prices.value(self.point)
        # Moving a variable off its cheaper end adds its reduced cost to this very bound.
        stuck = (self.lower != self.upper) & (bound + abs(self.reduced_costs) > cutoff)
        self.lower = self.lower | (stuck & (self.reduced_costs < 0))
        self.upper = self.upper & ~(stuck & (self.reduced_costs > 0))

    def separate(
        self, problem: Formulation, pool: CoveringRows, cutting: Cutting, rng: np.random.Generator
    ) -> None:
        """Retire rows that have long been idle. Add violated ones, new or from `pool`, and cuts."""
        point = self.point
        near = problem.rows_near(point, _TIGHT * bool(cutting.clusters), rng)
        near = join(near, _within(pool, point, _TIGHT), _within(self.retired, point, _TIGHT))
        found = [_within(near, point, -_VIOLATED)]
        if cutting.clusters:
            tight = join(_within(self.rows, point, _TIGHT), near)
            tight, seed = take(tight, distinct(tight, len(point))), int(rng.integers(2**60))
            cuts = zero_half_cuts(tight, point, point > 0.5, *cutting, seed, _CUTS_PER_CLUSTER)
            found.append(cuts.rows)
            if self.symmetric and (problem.mirror != np.arange(len(point))).any():
                found += [_renamed(rows, problem.mirror) for rows in found]
        idle = np.where(self.duals > 1e-4, 0, self.idle + 1)
        kept = np.flatnonzero(idle < _IDLE_ROUNDS)
        self.retired = join(take(self.rows, np.flatnonzero(idle >= _IDLE_ROUNDS)), self.retired)
        rows = join(take(self.rows, kept), *found)
        order = by_length(rows, distinct(rows, len(point)))
        zeros = np.zeros(len(rows.needs) - len(kept), np.int64)
        self.rows = take(rows, order)
        self.duals = np.concatenate((self.duals[kept], zeros), dtype=float)[order]
        self.idle = np.concatenate((idle[kept], zeros))[order]


def root_relaxation(rows: CoveringRows, point: Floats, duals: Floats) -> Relaxation:
    """No variable is fixed. Without `duals` to go by, all variables move."""
    costs = price(rows, duals, len(point)).reduced_costs * duals.any()
    lower = np.zeros(len(point), bool)
    return Relaxation(lower, ~lower, rows, point, duals, np.zeros(len(duals), np.int64), costs)


def merged(copies: list[Relaxation]) -> Relaxation:
    """One node with the rows of all its `copies`, at the mean of their LP solutions."""
    rows = join(*(copy.rows for copy in copies))
    firsts, group = group_equal(rows, len(copies[0].point))
    order = by_length(rows, firsts)
    duals = np.bincount(group, np.concatenate([copy.duals for copy in copies])) / len(copies)
    return replace(
        max(copies, key=lambda copy: copy.bound),
        rows=take(rows, order),
        point=np.mean([copy.point for copy in copies], axis=0),
        duals=duals[group[order]],
        idle=np.concatenate([copy.idle for copy in copies])[order],
    )


def pooled(pool: CoveringRows, nodes: list[Relaxation]) -> CoveringRows:
    """The rows that were retired last. Those of `nodes` are taken from them."""
    rows = join(*(node.retired for node in nodes), pool)
    for node in nodes:
        node.retired = no_rows()
    return take(rows, distinct(rows, len(nodes[0].point))[:_MOST_RETIRED])


def _renamed(rows: CoveringRows, names: Ints) -> CoveringRows:
    return rows._replace(columns=names[rows.columns].astype(np.uint32))


def _within(rows: CoveringRows, point: Floats, most_slack: float) -> CoveringRows:
    return take(rows, np.flatnonzero(slack(rows, point) < most_slack))
