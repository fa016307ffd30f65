"""The local search: exchange sweeps while they pay, and a partial rebuild when they stall."""

import random
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from krho.cover.effort import Budget
from krho.cover.improvement.search import PairSearch
from krho.cover.tables.state import BASE_WEIGHT, HEAD, LENGTH, TAIL
from krho.runtime.arrays import Ints

# Shortcuts that alone meet more demands than this seldom have a substitute.
_EXCHANGE_LIMIT = 64 * BASE_WEIGHT
_REPAIR_SAMPLES = 3
_REBUILT_SHARES = (0.05, 0.1, 0.2, 0.4)
_REBUILDS_PER_RELAXING = 8
_MAX_DROP_LIMIT = 2**30


@dataclass
class Best:
    """The fewest valid (tail, head, length) so far. If `mirrored`, each stands for two arcs."""

    rows: Ints
    mirrored: bool = False

    def answer(self) -> Ints:
        """The rows, with mirrored ones written out."""
        if not self.mirrored:
            return self.rows
        return np.ascontiguousarray(np.vstack((self.rows, self.rows[:, [HEAD, TAIL, LENGTH]])))

    def consider(self, search: PairSearch) -> None:
        """Take the search's shortcuts if they are fewer, and valid."""
        if search.size < len(self.rows) and not search.open_demands:
            self.rows = search.rows()


def improve(
    search: PairSearch, best: Best, budget: Budget, seed: int, report: Callable[[float], None]
) -> None:
    """Prune, then search within the budget. `report` gets the share of it that has been spent."""
    began, first_work = time.monotonic(), search.work

    def in_time() -> bool:
        best.consider(search)
        return time.monotonic() < budget.deadline

    def in_budget() -> bool:
        by_time = (time.monotonic() - began) / max(budget.deadline - began, 1e-9)
        report(max(by_time, (search.work - first_work) / max(budget.work, 1)))
        return in_time() and search.work - first_work < budget.work and len(best.rows) > 1

    search.sweep(0, 0, in_time)
    first_work, pruned_size = search.work, search.size
    draw = random.Random(seed)
    drop_limits = dict.fromkeys(_REBUILT_SHARES, 8.0 * BASE_WEIGHT)
    rebuilds = 0
    while in_budget():
        size = search.size
        search.sweep(0, _EXCHANGE_LIMIT, in_budget)
        if search.open_demands:  # A substitute's gain may have been an estimate.
            search.grow(_REPAIR_SAMPLES, 0, in_time)
        if search.size < size or not in_budget():
            continue
        if search.size < pruned_size:
            search.sweep(0, 0, in_time)
            best.consider(search)
            pruned_size = search.size
        share = draw.choice(_REBUILT_SHARES)
        drop_limits[share] = _rebuild(search, share, drop_limits[share], in_time)
        rebuilds += 1
        if rebuilds % _REBUILDS_PER_RELAXING == 0:
            search.relax_weights()
    if search.size < pruned_size or rebuilds:
        search.sweep(0, 0, in_time)
    best.consider(search)


def _rebuild(
    search: PairSearch, share: float, drop_limit: float, go_on: Callable[[], bool]
) -> float:
    """Drop shortcuts of small loss and repair. Return a limit that would drop nearer `share`."""
    size = search.size
    search.sweep(int(drop_limit), 0, go_on)
    shortfall = share * size / max(size - search.size, 0.01)
    search.grow(_REPAIR_SAMPLES, int(drop_limit), go_on)
    return min(max(drop_limit * min(max(shortfall, 0.5), 8), BASE_WEIGHT), _MAX_DROP_LIMIT)
