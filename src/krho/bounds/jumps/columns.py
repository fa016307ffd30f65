"""Numbers the shortcuts as they turn up in rows, so that no table of all pairs is needed."""

import numpy as np

from krho.bounds.lp.covering_rows import CoveringRows, merge_repeats
from krho.problem.problem import Problem
from krho.problem.shortcuts import Shortcuts
from krho.runtime.arrays import Array, Flags, Ints
from krho.runtime.kernels import borrowing
from krho.runtime.ragged import offsets_of


class Columns:
    """Line j of `shortcuts` has the tail, head and weight of column j.

    Once `closed`, it takes no new shortcut: one that it lacks counts as never bought, and is left
    out of rows. Threads may then share it.
    """

    def __init__(self, problem: Problem) -> None:
        self.shortcuts = np.empty((0, 3), np.int64)
        self.closed = False
        self._one_way = problem.one_way
        self._table = np.full(1, -1, np.int32)

    def __len__(self) -> int:
        return len(self.shortcuts)

    def number(self, shortcuts: Ints) -> Array:
        """The column of each of `shortcuts`, or −1 if it has none."""
        known, columns = len(self), np.empty(len(shortcuts), np.int32)
        if self.closed:
            _look_up(self._table, self.shortcuts, known, shortcuts, self._one_way, columns)
            return columns
        if 3 * (known + len(shortcuts)) >= 2 * len(self._table):
            self._index(self.shortcuts, known + len(shortcuts))
        grown = np.concatenate((self.shortcuts, shortcuts))
        count = _look_up(self._table, grown, known, shortcuts, self._one_way, columns)
        self.shortcuts = grown[:count].copy()
        return columns

    def rows_of(self, needs: Ints, sizes: Ints, jumps: Ints) -> CoveringRows:
        """Rows of `sizes` jumps each. A shortcut counts as often as it jumps, up to the need."""
        columns = self.number(jumps)
        values, columns = (columns >= 0).astype(np.int32), np.maximum(columns, 0).astype(np.uint32)
        rows = CoveringRows(offsets_of(sizes), columns, values, needs)
        return merge_repeats(rows, np.arange(len(needs) + 1), 1, np.zeros(len(self) + 1, bool))

    def keep(self, kept: Flags) -> None:
        """Forget all other columns, and number these anew."""
        self._index(self.shortcuts[kept], int(kept.sum()))

    def as_shortcuts(self, chosen: Flags) -> Shortcuts:
        """The `chosen` columns, in the order of their ends."""
        lines = self.shortcuts[chosen]
        tails, heads, weights = lines[np.lexsort(lines.T[::-1])].T
        return Shortcuts(tails.astype(np.int32), heads.astype(np.int32), weights.copy())

    def _index(self, shortcuts: Ints, room: int) -> None:
        self.shortcuts, self._table = shortcuts, np.full(2 << room.bit_length(), -1, np.int32)
        _look_up(self._table, shortcuts, 0, shortcuts, True, np.empty(len(shortcuts), np.int32))


@borrowing
def _look_up(table: Array, known: Ints, count: int, asked: Ints, one_way: bool, out: Array) -> int:
    """Linear probing. `table` knows `known[:count]`, and adds more while `known` has room."""
    mask = len(table) - 1
    for index in range(len(asked)):
        tail, head = asked[index, 0], asked[index, 1]
        if head < tail and not one_way:
            tail, head = head, tail
        mixed = np.uint64(tail << 31 | head) * np.uint64(0x9E3779B97F4A7C15)
        cell = np.int64(mixed >> np.uint64(32)) & mask
        while table[cell] >= 0 and (known[table[cell], 0] != tail or known[table[cell], 1] != head):
            cell = (cell + 1) & mask
        if table[cell] < 0 and count < len(known):
            known[count, 0], known[count, 1], known[count, 2] = tail, head, asked[index, 2]
            table[cell] = count
            count += 1
        out[index] = table[cell]
    return count
