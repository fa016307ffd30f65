"""The bound that multipliers of the rows prove.

For any y ≥ 0 and any solution x, Σx ≥ y·needs + (1 − yA)·x. This is computed in float64 over all
variables, so the bound holds however poor y is.
"""

from typing import NamedTuple

import numpy as np

from krho.bounds.lp.covering_rows import CoveringRows
from krho.runtime.arrays import Flags, Floats
from krho.runtime.kernels import borrowing
from krho.runtime.ragged import span


class Prices(NamedTuple):
    """`base` is y·needs, and `reduced_costs` is 1 − yA."""

    base: float
    reduced_costs: Floats

    def bound(self, lower: Flags | bool = False, upper: Flags | bool = True) -> float:
        """No solution between `lower` and `upper` is smaller."""
        return self.value(np.where(self.reduced_costs < 0, upper, lower))

    def value(self, point: Floats) -> float:
        """The Lagrangian at `point`, which nears the LP's optimum sooner than `bound` does."""
        return self.base + float((self.reduced_costs * point).sum())


def price(rows: CoveringRows, multipliers: Floats, width: int) -> Prices:
    """The prices of `width` variables."""
    costs = np.ones(width)
    _subtract_loads(rows, multipliers, costs)
    return Prices(float((rows.needs * multipliers).sum()), costs)


def without_overloads(rows: CoveringRows, multipliers: Floats, prices: Prices) -> Floats:
    """Multipliers that leave no reduced cost negative. Far from the optimum, they prove more."""
    lowered = multipliers.copy()
    _fit_loads(rows, lowered, prices.reduced_costs, np.ones(len(prices.reduced_costs)))
    return lowered


@borrowing
def _subtract_loads(rows: CoveringRows, multipliers: Floats, costs: Floats) -> None:
    for row in range(len(multipliers)):
        if multipliers[row] > 0:
            for entry in span(rows.offsets, row):
                costs[rows.columns[entry]] -= rows.values[entry] * multipliers[row]


@borrowing
def _fit_loads(rows: CoveringRows, multipliers: Floats, costs: Floats, room: Floats) -> None:
    """Divide each multiplier by the largest load in its row, then raise it if there is room."""
    columns, values = rows.columns, rows.values
    for row in range(len(multipliers)):
        if multipliers[row] > 0:
            least = 0.0
            for entry in span(rows.offsets, row):
                least = min(least, costs[columns[entry]])
            multipliers[row] /= 1 - least
            for entry in span(rows.offsets, row):
                room[columns[entry]] -= values[entry] * multipliers[row]
    for row in range(len(multipliers)):
        least = 1.0
        for entry in span(rows.offsets, row):
            least = min(least, room[columns[entry]] / values[entry])
        if least > 1e-6:
            multipliers[row] += least
            for entry in span(rows.offsets, row):
                room[columns[entry]] -= values[entry] * least
