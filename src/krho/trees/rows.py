"""Ragged tables, filled and regrouped in parallel with no Python object per entry."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from krho.runtime.arrays import Array, Ints, Nodes
from krho.runtime.kernels import borrowing
from krho.runtime.machine import fits_in_memory, require_memory
from krho.runtime.parallel import even_parts, for_each, map_ranges
from krho.runtime.ragged import offsets_of, span

_FIRST_SLAB, _LARGEST_SLAB = 2**14, 2**22
_ENTRIES_PER_THREAD = 2**16  # Below this, starting a thread costs more than copying.
_SAMPLED_ROWS = 48
_PEAK_FACTOR = 2.5  # A table is copied once, and indexed or expanded beside that.
_SCRATCH_BYTES_PER_NODE = 32  # What one thread touches of a tree or a tally.

Fill = Callable[..., tuple[int, int]]


class Rows(NamedTuple):
    """Row i is `offsets[i]:offsets[i + 1]`. Nodes are unsigned: numba then skips a sign test."""

    offsets: Ints
    nodes: Array
    values: Array


class Slab(NamedTuple):
    """Room for a kernel's output. It writes the length of row i to `lengths[i]`."""

    nodes: Array
    values: Array
    lengths: Ints


class Blocks(NamedTuple):
    """Up to so many `rows` are made at a time, after a call of `prepare(scratch, start, stop)`.

    They have about as many entries as `nodes` at most.
    """

    rows: int
    nodes: int
    prepare: Callable[[Any, int, int], None]


class RowMaker(NamedTuple):
    """Makes rows with values of a `dtype`, by `fill(scratch, slab, start, stop)`.

    `fill` writes whole rows from `start` on while they fit, and returns the first row that it did
    not write and the number of entries that it did. An entry will come to take `later_bytes`.
    """

    fill: Fill
    new_scratch: Callable[[], Any]
    dtype: DTypeLike
    later_bytes: float = 0
    blocks: Blocks | None = None


def require_room(needed: float) -> None:
    """Refuse a step of a heuristic that would take more bytes than are left."""
    require_memory(needed, "this problem")


def collect_rows(maker: RowMaker, count: int, threads: int, description: str) -> Rows:
    """Make `count` rows. They are refused if they cannot fit, now or later."""
    lengths, blocks = np.zeros(count, np.int64), maker.blocks
    new_writer = partial(_Writer, maker, lengths, threads)
    entry_bytes = max(maker.later_bytes, _PEAK_FACTOR * (4 + np.dtype(maker.dtype).itemsize))
    if count > 32 * _SAMPLED_ROWS and not (
        blocks and fits_in_memory(count * blocks.nodes * entry_bytes)
    ):
        sample, writer = np.random.default_rng(0).choice(count, _SAMPLED_ROWS), new_writer()
        for row in sample.tolist():
            writer.write(row, row + 1)
        scratch = _SCRATCH_BYTES_PER_NODE * count * threads
        require_room(lengths[sample].mean() * count * entry_bytes + scratch)
        del writer

    def write_blocks(writer: _Writer, first: int, stop: int) -> list[tuple[Array, Array]]:
        assert blocks
        pieces = []
        for block in range(first, stop):
            start, end = count * block // parts, count * (block + 1) // parts
            blocks.prepare(writer.scratch, start, end)
            pieces += writer.write(start, end)
        return pieces

    if blocks:
        parts = min(count, threads * -(-count // (blocks.rows * threads)))  # As many for each.
        written = map_ranges(write_blocks, parts, threads, new_writer, description, least=1)
    else:
        written = map_ranges(_Writer.write, count, threads, new_writer, description)
    pieces = [piece for pieces in written for piece in pieces]
    del written
    return Rows(offsets_of(lengths), *_join(pieces, maker.dtype, threads))


class _Writer:
    """One thread's output. A full slab is followed by a larger one, so nothing is moved."""

    def __init__(self, maker: RowMaker, lengths: Ints, threads: int) -> None:
        self.maker, self.lengths, self.threads = maker, lengths, threads
        self.scratch, self.capacity = maker.new_scratch(), _FIRST_SLAB
        self.slab = self._new_slab()

    def _new_slab(self) -> Slab:
        nodes = np.empty(self.capacity, np.uint32)
        return Slab(nodes, np.empty(self.capacity, self.maker.dtype), self.lengths)

    def write(self, start: int, stop: int) -> list[tuple[Array, Array]]:
        pieces = []
        while True:
            nodes, values, lengths = self.slab
            start, used = self.maker.fill(self.scratch, self.slab, start, stop)
            pieces.append((nodes[:used], values[:used]))
            if start == stop:
                self.slab = Slab(nodes[used:], values[used:], lengths)
                return pieces
            if self.capacity < _LARGEST_SLAB or (used == 0 and len(nodes) == self.capacity):
                self.capacity *= 16 if self.capacity < _LARGEST_SLAB else 2
            # A sample can miss the long rows. Each thread may be about to fill a slab.
            require_room(self.threads * self.capacity * (4 + values.itemsize))
            self.slab = self._new_slab()


def copying_threads(entries: int, threads: int) -> int:
    """How many threads a pass over `entries` deserves."""
    return max(1, min(threads, entries // _ENTRIES_PER_THREAD))


def _join(pieces: list[Any], dtype: DTypeLike, threads: int) -> tuple[Array, Array]:
    starts = offsets_of([len(nodes) for nodes, _ in pieces]).tolist()
    # Only large slabs go back to the system as they are freed.
    require_room(min(starts[-1], 2 * threads * _LARGEST_SLAB) * (4 + np.dtype(dtype).itemsize))
    nodes, values = np.empty(starts[-1], np.uint32), np.empty(starts[-1], dtype)

    def move(index: int) -> None:
        place = slice(starts[index], starts[index + 1])
        nodes[place], values[place] = pieces[index]
        pieces[index] = None  # Slabs are freed as the table fills, which halves the peak.

    for_each(move, range(len(pieces)), copying_threads(len(nodes), threads))
    return nodes, values


def row_owners(rows: Rows, owners: Array, threads: int) -> Nodes:
    """`owners[i]` for each entry of row i."""
    require_room(4 * len(rows.nodes))
    spread, owners = np.empty(len(rows.nodes), np.int32), owners.astype(np.int32)
    parts = even_parts(len(owners), copying_threads(len(spread), threads))
    for_each(lambda part: _repeat(rows.offsets, owners, spread, *part), parts, threads)
    return spread


@borrowing
def _repeat(offsets: Ints, owners: Nodes, spread: Nodes, start: int, stop: int) -> None:
    for row, owner in enumerate(owners[start:stop], start):
        for entry in span(offsets, row):
            spread[entry] = owner


class Groups(NamedTuple):
    """The indices of the entries with key u are `members[offsets[u]:offsets[u + 1]]`, ascending."""

    offsets: Ints
    members: Ints


def group_by(
    keys: Array, count: int, threads: int, marks: Array | None = None, below: int = 0
) -> Groups:
    """Counting-sort entries by their key in 0…count; with `marks`, just those marked `below`."""
    keys = keys.view(np.uint32)
    marks = np.empty(0, np.int32) if marks is None else marks
    parts = min(copying_threads(len(keys), threads), 8)  # Each part has a counter per key.
    entries = even_parts(len(keys), parts)
    require_room(3 * 8 * parts * count)
    cursors, members = np.zeros((parts, count), np.int64), np.empty(0, np.int64)

    def scatter(part: int) -> None:
        _scatter(keys, marks, below, *entries[part], cursors[part], members)

    for_each(scatter, range(parts), parts)
    offsets = offsets_of(cursors.sum(axis=0))
    cursors = offsets[:-1] + cursors.cumsum(axis=0) - cursors
    require_room(8 * offsets[-1])
    members = np.empty(offsets[-1], np.int64)
    for_each(scatter, range(parts), parts)
    return Groups(offsets, members)


@borrowing
def _scatter(
    keys: Array, marks: Array, below: int, start: int, stop: int, cursor: Ints, members: Ints
) -> None:
    """Place entries at their key's cursor; with no room in `members`, only count them."""
    for entry in range(np.uint64(start), np.uint64(stop)):
        if len(marks) == 0 or marks[entry] < below:
            key = keys[entry]
            if len(members):
                members[cursor[key]] = entry
            cursor[key] += 1
