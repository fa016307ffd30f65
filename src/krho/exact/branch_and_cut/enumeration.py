"""Settles a problem whose optimum is a handful of shortcuts, by trying every way to meet its rows.

There the LP is at its weakest, and this search is thousands of times as fast per node.
"""

import numpy as np

from krho.bounds.lp.covering_rows import CoveringRows, by_length
from krho.exact.models.any_hops import AnyHops
from krho.runtime.arrays import Flags

LARGEST_SIZE = 8
_STEPS = 400_000
_STEPS_PER_CHECK = 500
_ROWS_COMPARED = 12


class OutOfStepsError(Exception):
    """The enumeration has proven nothing."""


class Enumeration:
    """Sets are the bits of Python's integers: a row is a set of variables, and `_meets[v]` the
    set of rows that hold variable v. More rows are learnt whenever the known ones are all met."""

    def __init__(self, problem: AnyHops) -> None:
        self._problem, self._steps = problem, _STEPS
        self._rows: list[int] = []
        self._meets = [0] * problem.variables
        self._add(problem.learnt)

    def solution_below(self, size: int) -> Flags | None:
        """A solution of fewer than `size` shortcuts, or None if there is none."""
        return self._extend([], 0, size - 1)

    def _extend(self, chosen: list[int], banned: int, budget: int) -> Flags | None:
        """Add up to `budget` variables to `chosen`, none of them `banned`."""
        if not (unmet := self._unmet(chosen)):
            flags = np.zeros(len(self._meets), bool)
            flags[chosen], self._steps = True, self._steps - _STEPS_PER_CHECK
            if (violated := self._problem.rows_beyond(flags, len(self._rows))) is None:
                return flags
            self._add(violated)
            unmet = self._unmet(chosen)
        if self._steps < 0 or not unmet:
            raise OutOfStepsError
        options = self._fewest_options(unmet, ~banned, every=budget == 1) if budget else 0
        while options:
            variable = options.bit_length() - 1
            options ^= 1 << variable
            if budget == 1 and self._meets[variable] & unmet != unmet:
                continue
            if (found := self._extend([*chosen, variable], banned, budget - 1)) is not None:
                return found
            banned |= 1 << variable
        return None

    def _unmet(self, chosen: list[int]) -> int:
        unmet = (1 << len(self._rows)) - 1
        for variable in chosen:
            unmet &= ~self._meets[variable]
        return unmet

    def _fewest_options(self, unmet: int, allowed: int, every: bool) -> int:
        """The variables of a short unmet row. A last variable must be in `every` such row."""
        options = allowed
        for _ in range(_ROWS_COMPARED):
            row = unmet.bit_length() - 1
            unmet, own = unmet ^ 1 << row, self._rows[row] & allowed
            if every:
                options &= own
            elif options < 0 or own.bit_count() < options.bit_count():
                options = own
            self._steps -= 1
            if not unmet or not options:
                break
        return options

    def _add(self, rows: CoveringRows) -> None:
        for row in by_length(rows, np.arange(len(rows.needs)))[::-1]:
            variables = rows.columns[rows.offsets[row] : rows.offsets[row + 1]].tolist()
            for variable in variables:
                self._meets[variable] |= 1 << len(self._rows)
            self._rows.append(sum(1 << variable for variable in variables))
