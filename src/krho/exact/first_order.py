"""Approximate LP solutions by the primal-dual hybrid gradient method, and true bounds from them.

A step costs one pass over the rows, and any earlier solution is a warm start. Several LPs that
differ only in their variables' bounds run side by side, one in each column of the arrays.
"""

from typing import NamedTuple

import numpy as np

from krho.arrays import Array, Flags, Floats
from krho.exact.lanes import lane_dot
from krho.exact.rows import Rows, sparse_arrays
from krho.kernels import inlined, kernel

_DUAL_WEIGHT = 0.6
_Sparse = tuple[Array, Array, Array]


class Iterate(NamedTuple):
    """Per LP, in the last axis. `estimate` is near the optimum, and `bound` never above it."""

    point: Floats
    duals: Floats
    reduced_costs: Floats
    bound: Floats
    estimate: Floats


def iterate(
    rows: Rows, lower: Flags, upper: Flags, point: Floats, duals: Floats, moving: Flags, steps: int
) -> Iterate:
    """Take `steps` steps from `point` and `duals`, with all but the `moving` variables held."""
    lanes, columns = lower.shape[1], np.flatnonzero(moving)
    points = np.clip(point[:, None], lower, upper)
    transposed = rows.matrix.T.tocsr()
    by_column = transposed[columns]
    by_row = by_column.T.tocsr()
    needs = -rows.slack(np.where(moving, 0, points[:, 0]))
    # Each step length is one over the sum of its row or column (Pock and Chambolle, 2011).
    primal_step = 1 / (_DUAL_WEIGHT * np.maximum(by_column @ (needs > 0), 1))
    dual_step = _DUAL_WEIGHT / np.maximum(by_row @ np.ones(len(columns)), 1) * (needs > 0)
    x, y = _single(points[columns]), _single(np.repeat((duals * (needs > 0))[:, None], lanes, 1))
    _steps(
        sparse_arrays(by_row, np.uint32, np.float32),
        sparse_arrays(by_column, np.uint32, np.float32),
        *map(_single, (needs, primal_step, dual_step, lower[columns], upper[columns])),
        x,
        y,
        steps,
        (0,) * lanes,
    )
    points[columns], multipliers = x, np.maximum(y, 0).astype(float)
    # For any y ≥ 0 and any solution x: Σx ≥ y·needs + (1 − yA)·x. This is computed in float64 over
    # all variables, so the bound holds however poor y is.
    reduced_costs, base = 1 - transposed @ multipliers, rows.needs @ multipliers
    bound = base + (reduced_costs * np.where(reduced_costs < 0, upper, lower)).sum(axis=0)
    return Iterate(
        points, multipliers, reduced_costs, bound, base + (reduced_costs * points).sum(0)
    )


def _single(array: Array) -> Array:
    return np.ascontiguousarray(array, np.float32)


@kernel
def _steps(
    by_row: _Sparse,
    by_column: _Sparse,
    needs: Array,
    primal_step: Array,
    dual_step: Array,
    lower: Array,
    upper: Array,
    x: Array,
    y: Array,
    steps: int,
    lanes: tuple[int, ...],
) -> None:
    """Reflected Halpern iteration with restarts (Lu and Yang, 2024)."""
    zero, one = np.float32(0), np.float32(1)
    x_anchor, y_anchor, reflected = x.copy(), y.copy(), x.copy()
    total = np.zeros(len(lanes), np.float32)
    age = 0
    for step in range(steps):
        age += 1
        restart = step == steps - 1 or (age > 15 and age > 0.36 * step)
        # At a restart the plain step is taken, and else its reflection, pulled to the anchor.
        pull = zero if restart else np.float32(1 / (age + 1))
        reach = one if restart else np.float32(2)
        for j in range(len(x)):
            lane_dot(by_column, j, y, total, lanes)
            length = primal_step[j]
            for lane in range(len(lanes)):
                old = x[j, lane]
                new = _larger(old - length * (one - total[lane]), lower[j, lane])
                new = -_larger(-new, -upper[j, lane])
                reflected[j, lane] = new + new - old
                x[j, lane] = (one - pull) * (old + reach * (new - old)) + pull * x_anchor[j, lane]
        for i in range(len(y)):
            lane_dot(by_row, i, reflected, total, lanes)
            length, need = dual_step[i], needs[i]
            for lane in range(len(lanes)):
                old = y[i, lane]
                new = _larger(old + length * (need - total[lane]), zero)
                y[i, lane] = (one - pull) * (old + reach * (new - old)) + pull * y_anchor[i, lane]
        if restart:
            x_anchor, y_anchor, age = x.copy(), y.copy(), 0


@inlined
def _larger(first: float, second: float) -> float:
    return first if first > second else second
