"""Approximate LP solutions by the primal-dual hybrid gradient method.

A step costs one pass over the rows, and any earlier solution is a warm start. Several LPs that
differ only in their variables' bounds run side by side, one in each SIMD lane, which is a
column of the arrays.
"""

import functools
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from krho.bounds.lp.covering_rows import CoveringRows, slack, take, transpose
from krho.runtime.arrays import Array, Flags, Floats, Ints, aligned_empty
from krho.runtime.intrinsics import atomic_add, atomic_read, give_way
from krho.runtime.kernels import borrowing
from krho.runtime.parallel import for_each
from krho.runtime.ragged import span
from krho.runtime.simd import GROUP, lane_dot

_DUAL_WEIGHT = 0.2  # Below 1, it shortens the dual steps, which steadies the bound.
_CACHE_LINE = 16
_ENTRIES_PER_THREAD = 10_000
_ENTRIES_PER_LINE = 6  # What a row or column costs beside its entries.


class Start(NamedTuple):
    """Where the steps begin. All but the `moving` variables are held where they are."""

    point: Floats
    duals: Floats
    moving: Flags


class Lanes(NamedTuple):
    """Per LP, in the last axis: the moving variables, the multipliers, and about the optimum.

    A single LP gets no estimate, as its prices give one for less.
    """

    moved: Array
    duals: Array
    estimates: Floats

    def pick(self, start: Start, lane: int) -> tuple[Floats, Floats]:
        """The whole point and the multipliers of one LP."""
        point = start.point.copy()
        point[start.moving] = self.moved[:, lane]
        return point, self.duals[:, lane].astype(float)


class _Side(NamedTuple):
    """The variables or the multipliers. Thread-sized part p is `parts[p]:parts[p + 1]`."""

    matrix: tuple[Array, Array, Array]
    parts: Ints
    step: Array
    current: Array
    anchor: Array


def iterate(
    rows: CoveringRows, start: Start, steps: int, threads: int = 1
) -> tuple[Floats, Floats]:
    """The point and the multipliers after `steps` steps, with the moving variables in [0, 1]."""
    lower = np.zeros((np.count_nonzero(start.moving), 1), bool)
    return iterate_lanes(rows, start, lower, ~lower, steps, threads).pick(start, 0)


def iterate_lanes(
    rows: CoveringRows, start: Start, lower: Flags, upper: Flags, steps: int, threads: int = 1
) -> Lanes:
    """Take steps in several LPs. `lower` and `upper` have a line for each moving variable."""
    count, lanes = lower.shape
    held = np.where(start.moving, 0, start.point)
    needs = -slack(rows, held) if held.any() else rows.needs
    unmet = np.flatnonzero(needs > 0)
    by_row = take(rows, unmet, start.moving)
    by_column = transpose(by_row, count)
    threads = max(1, min(threads, len(by_row.values) * lanes // _ENTRIES_PER_THREAD))
    primal = _side(by_column, threads, lanes, _DUAL_WEIGHT)
    dual = _side(by_row, threads, lanes, 1 / _DUAL_WEIGHT)
    primal.current[:] = np.clip(start.point[start.moving, None].astype(np.float32), lower, upper)
    dual.current[:] = start.duals[unmet, None]
    reflected = _aligned(count, lanes)
    primal.anchor[:], dual.anchor[:] = primal.current, dual.current
    limits = _single(needs[unmet]), _single(lower), _single(upper)
    claimed, done = np.zeros((2, _CACHE_LINE), np.int64)
    shared = reflected, _pulls(steps), claimed, done
    work = functools.partial(_steps, primal, dual, limits, shared, tuple(range(lanes)))
    for_each(work, np.zeros((threads, lanes + _CACHE_LINE), np.float32), threads)
    x, y = primal.current, np.fmax(dual.current, 0)
    duals = np.zeros((len(needs), lanes), np.float32)
    duals[unmet], estimates = y, np.empty(0)
    if lanes > 1:
        matrix = csr_array(dual.matrix[::-1], shape=(len(y), count))
        penalties = y * (limits[0][:, None] - matrix @ x)
        estimates = held.sum() + x.sum(axis=0, dtype=float) + penalties.sum(axis=0, dtype=float)
    return Lanes(x, duals, estimates)


def _side(lines: CoveringRows, threads: int, lanes: int, weight: float) -> _Side:
    count, group = len(lines.needs), GROUP if lanes == 1 else 1
    room, step = len(lines.values) + count * (group - 1), np.empty(count, np.float32)
    offsets = np.zeros(count + 1, np.uint32)
    columns, values = np.zeros(room, np.uint32), np.zeros(room, np.float32)
    _lay_out(lines, group, weight, (offsets, columns, values), step)
    parts = np.array([0, count])
    if threads > 1:
        work = offsets + _ENTRIES_PER_LINE * np.arange(count + 1)
        parts = np.searchsorted(work, work[-1] * np.arange(threads + 1) // threads)
    matrix = offsets, columns, values
    return _Side(matrix, parts, step, _aligned(count, lanes), _aligned(count, lanes))


@borrowing
def _lay_out(
    lines: CoveringRows, group: int, weight: float, matrix: tuple[Array, Array, Array], step: Array
) -> None:
    """Pad each line with zeros to a multiple of `group`, which is a power of 2.

    Each step length is one over the weighted sum of its line (Pock and Chambolle, 2011).
    """
    offsets, columns, values = matrix
    for line in range(len(step)):
        filled, total = offsets[line], lines.needs[line]
        for entry in span(lines.offsets, line):
            columns[filled], values[filled] = lines.columns[entry], lines.values[entry]
            total += lines.values[entry]
            filled = np.uint32(filled + 1)
        offsets[line + 1] = (filled + group - 1) & -group
        step[line] = 1 / (weight * max(total, 1))


def _aligned(count: int, lanes: int) -> Array:
    return aligned_empty(count * lanes, np.float32).reshape(count, lanes)


def _single(array: Array) -> Array:
    return np.array(array, np.float32, order="C")


@functools.lru_cache(maxsize=64)
def _pulls(steps: int) -> Array:
    """How far each step is pulled to the anchor; 0 marks a restart, which moves the anchor."""
    pulls, age = np.zeros(steps, np.float32), 0
    for step in range(steps - 1):
        age = 0 if age > 14 and age + 1 > 0.36 * step else age + 1
        pulls[step] = 1 / (age + 1) if age else 0
    return pulls


@borrowing
def _steps(
    primal: _Side,
    dual: _Side,
    limits: tuple[Array, Array, Array],
    shared: tuple[Array, Array, Ints, Ints],
    lanes: tuple[int, ...],
    total: Array,
) -> None:
    """Reflected Halpern iteration with restarts (Lu and Yang, 2024).

    A thread claims the next part of a half step, and waits until all earlier half steps are done.
    So any number of threads finishes the work, and with the same result.
    """
    (needs, lower, upper), (reflected, pulls, claimed, done) = limits, shared
    x, y, parts = primal.current, dual.current, len(primal.parts) - 1
    zero, one = np.float32(0), np.float32(1)
    while True:
        half, part = divmod(atomic_add(claimed, 0, 1), parts)
        if half >= 2 * len(pulls):
            return
        while atomic_read(done, 0) < half * parts:
            give_way()
        # At a restart the plain step is taken, and else its reflection, pulled to the anchor.
        pull = pulls[half >> 1]
        reach = one if pull == 0 else np.float32(2)
        side = dual if half & 1 else primal
        first, stop, anchor = max(side.parts[part], 0), side.parts[part + 1], side.anchor
        if half & 1:
            for i in range(first, stop):
                lane_dot(dual.matrix, i, reflected, total, lanes)
                length, need = dual.step[i], needs[i]
                for lane in range(len(lanes)):
                    old = y[i, lane]
                    new = old + length * (need - total[lane])
                    new = new if new > zero else zero
                    y[i, lane] = (one - pull) * (old + reach * (new - old)) + pull * anchor[i, lane]
        else:
            for j in range(first, stop):
                lane_dot(primal.matrix, j, y, total, lanes)
                length = primal.step[j]
                for lane in range(len(lanes)):
                    old, least, most = x[j, lane], lower[j, lane], upper[j, lane]
                    new = old - length * (one - total[lane])
                    new = new if new > least else least
                    new = new if new < most else most
                    reflected[j, lane] = new + new - old
                    x[j, lane] = (one - pull) * (old + reach * (new - old)) + pull * anchor[j, lane]
        if pull == 0:
            for line in range(first, stop):
                for lane in range(len(lanes)):
                    anchor[line, lane] = side.current[line, lane]
        atomic_add(done, 0, 1)
