"""Approximate LP solutions by the primal-dual hybrid gradient method, and true bounds from them.

A step costs one pass over the rows, and any earlier solution is a warm start. Several LPs that
differ only in their variables' bounds run side by side, one in each SIMD lane, which is a
column of the arrays.
"""

from typing import NamedTuple

import numpy as np

from krho.exact.branch_and_cut.covering_rows import CoveringRows, restrict, slack, transpose
from krho.exact.branch_and_cut.sparse_dot import lane_dot
from krho.runtime.arrays import Array, Flags, Floats
from krho.runtime.kernels import inlined, kernel

_DUAL_WEIGHT = 0.5
_Sparse = tuple[Array, Array, Array]


class Iterate(NamedTuple):
    """Per LP, in the last axis. `estimate` is near the optimum, and `bound` never above it."""

    point: Floats
    duals: Floats
    reduced_costs: Floats
    bound: Floats
    estimate: Floats


class _Vectors(NamedTuple):
    needs: Array
    primal_step: Array
    dual_step: Array
    lower: Array
    upper: Array


def iterate(
    rows: CoveringRows,
    lower: Flags,
    upper: Flags,
    point: Floats,
    duals: Floats,
    moving: Flags,
    steps: int,
) -> Iterate:
    """Take `steps` steps from `point` and `duals`, with all but the `moving` variables held.

    Those must have the same bounds in every LP.
    """
    lane_count, count = lower.shape[1], int(moving.sum())
    points = np.clip(point[:, None], lower, upper)
    needs = -slack(rows, np.where(moving, 0, points[:, 0]))
    unmet = needs > 0
    by_row = restrict(rows, moving, np.repeat(unmet, np.diff(rows.offsets)))
    by_column = transpose(by_row, count)
    # Each step length is one over the sum of its row or column (Pock and Chambolle, 2011).
    primal_step = 1 / (_DUAL_WEIGHT * np.maximum(slack(by_column, np.ones(len(needs))), 1))
    dual_step = _DUAL_WEIGHT / np.maximum(slack(by_row, np.ones(count)) + rows.needs, 1)
    x, y = _single(points[moving]), _single(np.repeat((duals * unmet)[:, None], lane_count, 1))
    vectors = _Vectors(*map(_single, (needs, primal_step, dual_step, lower[moving], upper[moving])))
    _steps(_narrow(by_row), _narrow(by_column), vectors, x, y, steps, tuple(range(lane_count)))
    points[moving], multipliers = x, np.fmax(y, 0).astype(float)
    # For any y ≥ 0 and any solution x: Σx ≥ y·needs + (1 − yA)·x. This is computed in float64 over
    # all variables, so the bound holds however poor y is.
    costs = _reduced_costs(rows, multipliers, len(point))
    base = (rows.needs[:, None] * multipliers).sum(axis=0)
    bound = base + (costs * np.where(costs < 0, upper, lower)).sum(axis=0)
    return Iterate(points, multipliers, costs, bound, base + (costs * points).sum(axis=0))


def _narrow(rows: CoveringRows) -> _Sparse:
    return rows.offsets.astype(np.uint32), rows.columns.astype(np.uint32), _single(rows.values)


@kernel
def _reduced_costs(rows: CoveringRows, multipliers: Floats, width: int) -> Floats:
    costs = np.ones((width, multipliers.shape[1]))
    for row in range(len(rows.needs)):
        for entry in range(rows.offsets[row], rows.offsets[row + 1]):
            column, value = rows.columns[entry], rows.values[entry]
            for lane in range(multipliers.shape[1]):
                costs[column, lane] -= value * multipliers[row, lane]
    return costs


def _single(array: Array) -> Array:
    return np.ascontiguousarray(array, np.float32)


@kernel
def _steps(
    by_row: _Sparse,
    by_column: _Sparse,
    vectors: _Vectors,
    x: Array,
    y: Array,
    steps: int,
    lanes: tuple[int, ...],
) -> None:
    """Reflected Halpern iteration with restarts (Lu and Yang, 2024)."""
    needs, primal_step, dual_step, lower, upper = vectors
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
def _larger(first: np.float32, second: np.float32) -> np.float32:
    return first if first > second else second
