"""Covering rows: whole, non-negative coefficients, and a right-hand side to reach.

They are plain arrays, as SciPy's checks would take half the time of a round of cuts.
"""

import functools
from typing import NamedTuple

import numpy as np

from krho.runtime.arrays import Array, Flags, Floats, Ints
from krho.runtime.kernels import borrowing
from krho.runtime.ragged import span


class CoveringRows(NamedTuple):
    """Σ values · x[columns] ≥ needs[i], over the entries `offsets[i]:offsets[i + 1]` of row i.

    Columns are uint32, and values int32.
    """

    offsets: Ints
    columns: Array
    values: Array
    needs: Ints


def no_rows() -> CoveringRows:
    """The empty set."""
    return _blank(0, 0)


def join(*parts: CoveringRows) -> CoveringRows:
    """All rows of `parts`, in order."""
    offsets, *others = zip(*parts, strict=True)
    sizes = np.concatenate([[0], *(starts[1:] - starts[:-1] for starts in offsets)])
    return CoveringRows(sizes.cumsum(), *map(np.concatenate, others))


def by_length(rows: CoveringRows, chosen: Ints) -> Ints:
    """`chosen`, the shortest first. That spares the LP's inner loop most wrong branch guesses."""
    lengths = np.minimum(rows.offsets[chosen + 1] - rows.offsets[chosen], 255)
    return chosen[np.argsort(lengths.astype(np.uint8), kind="stable")]


def distinct(rows: CoveringRows, width: int) -> Ints:
    """The first of each set of equal rows, in order."""
    return np.sort(group_equal(rows, width)[0])


def group_equal(rows: CoveringRows, width: int) -> tuple[Ints, Ints]:
    """The first row of each group of equal ones, and each row's group.

    Rows are compared at a random point. A chance match only loses a row, which is safe.
    """
    values = slack(rows, _random_point(1 << width.bit_length()))
    order = np.argsort(values)  # Several times as fast as the stable sort of np.unique.
    starts, group = np.diff(values[order], prepend=np.nan) != 0, np.empty_like(order)
    group[order] = starts.cumsum() - 1
    return np.minimum.reduceat(order, np.flatnonzero(starts)), group


def slack(rows: CoveringRows, point: Floats) -> Floats:
    """By how much `point` exceeds each row; negative where it violates one."""
    excess = np.empty(len(rows.needs))
    _multiply(rows, point, excess)
    return excess


@borrowing
def _multiply(rows: CoveringRows, point: Floats, excess: Floats) -> None:
    for row in range(len(excess)):
        total = 0.0
        for entry in span(rows.offsets, row):
            total += rows.values[entry] * point[rows.columns[entry]]
        excess[row] = total - rows.needs[row]


def take(rows: CoveringRows, chosen: Ints, kept: Flags | None = None) -> CoveringRows:
    """The `chosen` rows, in that order. With `kept`, only those columns, numbered anew."""
    room = (rows.offsets[chosen + 1] - rows.offsets[chosen]).sum()
    names = np.empty(0, np.int32) if kept is None else kept.cumsum(dtype=np.int32) * kept - 1
    out = _blank(len(chosen), room + 1)
    _copy(rows, chosen, names.astype(np.int32, copy=False), out)
    return _trimmed(out)


@borrowing
def _copy(rows: CoveringRows, chosen: Ints, names: Array, out: CoveringRows) -> None:
    filled = np.uint64(0)
    for new in range(len(chosen)):
        for entry in span(rows.offsets, chosen[new]):
            column = names[rows.columns[entry]] if len(names) else np.int32(rows.columns[entry])
            out.columns[filled], out.values[filled] = column, rows.values[entry]
            filled += np.uint64(column >= 0)
        out.offsets[new + 1], out.needs[new] = filled, rows.needs[chosen[new]]


def transpose(rows: CoveringRows, width: int) -> CoveringRows:
    """The columns as rows that need nothing."""
    out = _blank(width + 1, len(rows.columns))
    _scatter(rows, out)
    return out._replace(offsets=out.offsets[:-1], needs=out.needs[:-1])


@borrowing
def _scatter(rows: CoveringRows, out: CoveringRows) -> None:
    offsets = out.offsets
    for entry in range(len(rows.columns)):
        offsets[rows.columns[entry] + 2] += 1
    for column in range(2, len(offsets)):
        offsets[column] += offsets[column - 1]
    for row in range(len(rows.needs)):
        for entry in span(rows.offsets, row):
            slot = np.uint64(offsets[rows.columns[entry] + 1])
            out.columns[slot], out.values[slot] = row, rows.values[entry]
            offsets[rows.columns[entry] + 1] += 1


def merge_repeats(rows: CoveringRows, sets: Ints, divisor: int, lowered: Flags) -> CoveringRows:
    """Add up each set of rows `sets[i]:sets[i + 1]`, divide by 1 or 2, and round up.

    An odd coefficient of a `lowered` variable is rounded down instead, by adding −x ≥ −1.
    """
    out = _blank(len(sets) - 1, len(rows.columns))
    _add_up(rows, sets, divisor - 1, lowered, np.zeros(len(lowered), np.int64), out)
    return _trimmed(out)


@borrowing
def _add_up(
    rows: CoveringRows, sets: Ints, shift: int, lowered: Flags, total: Ints, out: CoveringRows
) -> None:
    filled = 0
    for cut in range(len(out.needs)):
        need, first, stop = 0, rows.offsets[sets[cut]], rows.offsets[sets[cut + 1]]
        for row in range(sets[cut], sets[cut + 1]):
            need += rows.needs[row]
        for entry in range(first, stop):
            total[rows.columns[entry]] += rows.values[entry]
        for entry in range(first, stop):
            column = rows.columns[entry]
            if lowered[column] and total[column] & 1:
                total[column], need = total[column] - 1, need - 1
        need = max((need + shift) >> shift, 0)
        for entry in range(first, stop):
            column = rows.columns[entry]
            # On binary variables, no coefficient need exceed the right-hand side.
            value, total[column] = min((total[column] + shift) >> shift, need), 0
            if value:
                out.columns[filled], out.values[filled] = column, value
                filled += 1
        out.offsets[cut + 1], out.needs[cut] = filled, need


def _blank(rows: int, entries: int) -> CoveringRows:
    columns, values = np.empty(entries, np.uint32), np.empty(entries, np.int32)
    return CoveringRows(np.zeros(rows + 1, np.int64), columns, values, np.zeros(rows, np.int64))


def _trimmed(rows: CoveringRows) -> CoveringRows:
    end = rows.offsets[-1]
    return CoveringRows(rows.offsets, rows.columns[:end], rows.values[:end], rows.needs)


@functools.lru_cache(maxsize=2)
def _random_point(width: int) -> Floats:
    # Whole numbers, so that the sum does not depend on the order of a row's entries.
    return np.random.default_rng(0).integers(2**40, size=width).astype(float)
