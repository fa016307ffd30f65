"""Covering rows: whole, non-negative coefficients, and a right-hand side to reach.

They are plain arrays, as SciPy's checks took half the time of a round of cuts.
"""

import functools
from typing import NamedTuple

import numpy as np

from krho.exact.models.clauses import Clauses
from krho.exact.models.splits import expand
from krho.runtime.arrays import Flags, Floats, Ints
from krho.runtime.kernels import kernel


class CoveringRows(NamedTuple):
    """Σ values · x[columns] ≥ needs[i], over the entries `offsets[i]:offsets[i + 1]` of row i."""

    offsets: Ints
    columns: Ints
    values: Ints
    needs: Ints


def join(*parts: CoveringRows) -> CoveringRows:
    """All rows of `parts`, in order."""
    offsets, *others = zip(*parts, strict=True)
    sizes = np.concatenate([[0], *(starts[1:] - starts[:-1] for starts in offsets)])
    return CoveringRows(sizes.cumsum(), *map(np.concatenate, others))


def distinct(rows: CoveringRows, width: int) -> Ints:
    """The first of each set of equal rows. A chance match only loses a row, which is safe."""
    return np.sort(np.unique(slack(rows, _random_point(width)), return_index=True)[1])


def demand_rows(
    clauses: Clauses, point: Floats, below: float, noise: Floats | float = 0
) -> CoveringRows:
    """A met demand has a term with both halves set, so any one half of each term gives a row.

    These are the rows of the smaller halves, for the demands where they sum to less than `below`.
    `noise` per term varies the choice between halves that are nearly equal.
    """
    first, second = point[clauses.first], point[clauses.second]
    halves = np.where(first + noise <= second, clauses.first, clauses.second)
    demands = np.flatnonzero(np.add.reduceat(point[halves], clauses.offsets[:-1]) < below)
    columns = halves[expand(clauses.offsets, demands)[1]]
    offsets = np.concatenate(([0], np.cumsum(np.diff(clauses.offsets)[demands])))
    return CoveringRows(offsets, columns, np.ones_like(columns), np.ones_like(demands))


@kernel
def slack(rows: CoveringRows, point: Floats) -> Floats:
    """By how much `point` exceeds each row; negative where it violates one."""
    excess = np.empty(len(rows.needs))
    for row in range(len(excess)):
        total = 0.0
        for entry in range(rows.offsets[row], rows.offsets[row + 1]):
            total += rows.values[entry] * point[rows.columns[entry]]
        excess[row] = total - rows.needs[row]
    return excess


@kernel
def take(rows: CoveringRows, chosen: Ints) -> CoveringRows:
    """The `chosen` rows, in that order."""
    offsets, needs = np.zeros(len(chosen) + 1, np.int64), np.empty(len(chosen), np.int64)
    for new, old in enumerate(chosen):
        offsets[new + 1] = offsets[new] + rows.offsets[old + 1] - rows.offsets[old]
        needs[new] = rows.needs[old]
    columns, values = np.empty(offsets[-1], np.int64), np.empty(offsets[-1], np.int64)
    for new, old in enumerate(chosen):
        shift = rows.offsets[old] - offsets[new]
        for entry in range(offsets[new], offsets[new + 1]):
            columns[entry], values[entry] = rows.columns[entry + shift], rows.values[entry + shift]
    return CoveringRows(offsets, columns, values, needs)


def restrict(rows: CoveringRows, kept: Flags, entries: Flags) -> CoveringRows:
    """Only the `entries` in the `kept` columns, which are numbered anew."""
    left = np.flatnonzero(kept[rows.columns] & entries)
    columns = (np.cumsum(kept) - 1)[rows.columns[left]]
    return CoveringRows(np.searchsorted(left, rows.offsets), columns, rows.values[left], rows.needs)


@kernel
def transpose(rows: CoveringRows, width: int) -> CoveringRows:
    """The columns as rows that need nothing."""
    offsets = np.zeros(width + 2, np.int64)
    for column in rows.columns:
        offsets[column + 2] += 1
    for column in range(width):
        offsets[column + 2] += offsets[column + 1]
    holders, values = np.empty(len(rows.values), np.int64), np.empty(len(rows.values), np.int64)
    for row in range(len(rows.needs)):
        for entry in range(rows.offsets[row], rows.offsets[row + 1]):
            slot = offsets[rows.columns[entry] + 1]
            holders[slot], values[slot] = row, rows.values[entry]
            offsets[rows.columns[entry] + 1] += 1
    return CoveringRows(offsets[:-1], holders, values, np.zeros(width, np.int64))


@kernel
def halve(rows: CoveringRows, sets: Ints, lowered: Flags) -> CoveringRows:
    """The cut of each set of rows `sets[i]:sets[i + 1]`. Odd `lowered` variables round down."""
    offsets, needs = np.zeros(len(sets), np.int64), np.zeros(len(sets) - 1, np.int64)
    columns, values = np.empty(len(rows.values), np.int64), np.empty(len(rows.values), np.int64)
    total = np.zeros(len(lowered), np.int64)
    for cut in range(len(needs)):
        need, filled = 0, offsets[cut]
        for row in range(sets[cut], sets[cut + 1]):
            need += rows.needs[row]
        summed = rows.columns[rows.offsets[sets[cut]] : rows.offsets[sets[cut + 1]]]
        for index, column in enumerate(summed):
            total[column] += rows.values[rows.offsets[sets[cut]] + index]
        for column in summed:
            if lowered[column] and total[column] % 2:
                total[column], need = total[column] - 1, need - 1
        need = max((need + 1) // 2, 0)
        for column in summed:
            # On binary variables, no coefficient need exceed the right-hand side.
            value, total[column] = min((total[column] + 1) // 2, need), 0
            if value:
                columns[filled], values[filled] = column, value
                filled += 1
        offsets[cut + 1], needs[cut] = filled, need
    return CoveringRows(offsets, columns[: offsets[-1]], values[: offsets[-1]], needs)


@functools.lru_cache(maxsize=1)
def _random_point(width: int) -> Floats:
    # Whole numbers, so that the sum does not depend on the order of a row's entries.
    return np.random.default_rng(0).integers(2**40, size=width).astype(float)
