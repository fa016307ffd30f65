"""The local search: exchange sweeps while they pay, and a partial rebuild when they stall."""

import random
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from krho.cover.interface import Care, ShortcutSearch
from krho.cover.stages import Budget
from krho.cover.tally import BASE_WEIGHT, HEAD, LENGTH, TAIL
from krho.problem.run import Trace
from krho.runtime.arrays import Ints
from krho.runtime.machine import require_memory

_REBUILT_SHARES = (0.05, 0.1, 0.2, 0.4)
_MAX_DROP_LIMIT = 2**30
_ANSWER_COPIES = 4  # Rows may be doubled, and are then joined to the earlier ones.


@dataclass
class Best:
    """The fewest valid rows that a search has had, and how to make an answer of them.

    A `mirrored` row stands for two one-way shortcuts. Rows that are not `certain` may need more.
    """

    rows: Ints
    as_arcs: Callable[[Ints], Ints] = np.asarray
    earlier: Sequence[Ints] = ()
    mirrored: bool = False
    certain: bool = True
    trace: Trace | None = None

    @property
    def size(self) -> int:
        """The number of shortcuts in the answer."""
        return sum(map(len, self.earlier)) + (1 + self.mirrored) * len(self.rows)

    def answer(self) -> Ints:
        """The rows as (tail, head, length), after those of `earlier` regions."""
        needed = sum(rows.nbytes for rows in self.earlier) + _ANSWER_COPIES * self.rows.nbytes
        require_memory(needed, "cover's solution", "raise k or lower rho")
        arcs = self.as_arcs(self.rows)
        reverse = [arcs[:, [HEAD, TAIL, LENGTH]]] if self.mirrored else []
        return np.ascontiguousarray(np.concatenate([*self.earlier, arcs, *reverse]))

    def consider(self, search: ShortcutSearch) -> None:
        """Take the search's shortcuts if they are fewer, and valid."""
        if search.size < len(self.rows) and not search.open_demands:
            self.rows = search.rows()
            if self.trace and self.certain:
                self.trace.note(self.size)


def improve(
    search: ShortcutSearch, best: Best, budget: Budget, seed: int, report: Callable[[float], None]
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
    rebuilt = False
    while in_budget():
        size = search.size
        search.sweep(0, search.exchangeable_demands * BASE_WEIGHT, in_budget)
        if search.open_demands:  # A substitute's gain may have been an estimate.
            search.grow(Care.REPAIRING, in_time)
        if search.size < size or not in_budget():
            continue
        if search.size < pruned_size:
            search.sweep(0, 0, in_time)
            best.consider(search)
            pruned_size = search.size
        share = draw.choice(_REBUILT_SHARES)
        drop_limits[share] = _rebuild(search, share, drop_limits[share], in_time)
        rebuilt = True
    if search.size < pruned_size or rebuilt:
        search.sweep(0, 0, in_time)
    best.consider(search)


def _rebuild(
    search: ShortcutSearch, share: float, drop_limit: float, go_on: Callable[[], bool]
) -> float:
    """Drop shortcuts of small loss and repair. Return a limit that would drop nearer `share`."""
    size = search.size
    search.sweep(int(drop_limit), 0, go_on)
    shortfall = share * size / max(size - search.size, 0.01)
    search.grow(Care.REPAIRING, go_on)
    return min(max(drop_limit * min(max(shortfall, 0.5), 8), BASE_WEIGHT), _MAX_DROP_LIMIT)
