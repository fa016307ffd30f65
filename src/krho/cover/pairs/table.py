"""The table of pairs: distance, hop count and stress of each pair (source, node of its ball)."""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import intrinsic

from krho.runtime.arrays import Array, Ints, Nodes, aligned_empty, int64
from krho.runtime.intrinsics import prefetch, trailing_zeros
from krho.runtime.kernels import fused, inner
from krho.runtime.parallel import for_each
from krho.runtime.ragged import offsets_of
from krho.runtime.simd import BUCKET, LANES, below_mask, bucket_mask, pop_lane

# Up to this k, a hop count takes one byte.
BYTE_K = 253
# A matrix of so many cells is taken however few the pairs are.
SMALL_MATRIX = 2**22
# Fresh memory is slow to touch, so threads share that out, in pieces of this size.
_CLEARED_CELLS = 2**21
_NO_SIGN = 2**63 - 1  # Spares numba's test for a negative index.


class PairTable(NamedTuple):
    """Parallel arrays, with a cell for each pair in a forward row, and one in a backward row.

    The backward rows begin at `transposed`. If that is 0 the table is symmetric: a pair and its
    reverse are one, and so are the two rows of a node. Row r has the cells `rows[r]:rows[r + 1]`.
    In a matrix, that is `stride` cells, one for each node. Otherwise `stride` is 0, and a row is a
    hash table of `targets`, whose buckets fill from the front. One with a cell for each of the
    `nodes` has them in order, and so needs no search.

    `hops` is capped at k + 1, and is `absent` in a cell with no pair. `distances` has only the low
    byte, which is all that a scan reads. Longer distances also have their second byte in
    `high_bytes`, or are whole in `long_distances`. `stress` adds to a demand's weight. `near`
    marks the buckets that have had a pair under k hops, or of one, so that scans skip the rest.
    """

    nodes: int
    k: int
    absent: int
    stride: int
    transposed: int
    rows: Ints
    targets: Nodes
    hops: Array
    distances: Array
    high_bytes: Array
    long_distances: Ints
    stress: Array
    near: Array


class HashedTable(PairTable):
    """A table without a `stride`. As a type of its own, it gets kernels of its own."""


@intrinsic
def by_layout(_: Any, table: Any, on_matrix: Any, on_hashed: Any) -> Any:
    """The value or the kernel for this table. The other is never compiled into the caller."""
    place = 2 if table.instance_class is HashedTable else 1
    chosen = (table, on_matrix, on_hashed)[place]
    return chosen(table, on_matrix, on_hashed), lambda _c, _b, _s, values: values[place]


def suits_matrix(nodes: int, pairs: int) -> bool:
    """A matrix is taken while its memory stays within a multiple of the pairs."""
    return nodes * matrix_stride(nodes) <= 6 * pairs + SMALL_MATRIX


def matrix_stride(nodes: int) -> int:
    """The cells in a row of a matrix."""
    return -(-nodes // LANES) * LANES


def cell_bytes(k: int, radius: int) -> int:
    """The size of a cell's hop count and distance."""
    return 2 + (k > BYTE_K) + (0 if radius < 2**8 else 1 if radius < 2**16 else 8)


def new_table(
    widths: Ints, k: int, radius: int, threads: int, stride: int = 0, transposed: int = 0
) -> PairTable:
    """An empty table with rows of these widths."""
    rows, hop_type = offsets_of(widths), np.min_scalar_type(k + 2)
    cells, absent = int(rows[-1]) + LANES, int(np.iinfo(hop_type).max)
    hops, targets = np.empty(cells, hop_type), aligned_empty(cells * (not stride), np.int32)

    def clear(start: int) -> None:
        hops[start : start + _CLEARED_CELLS], targets[start : start + _CLEARED_CELLS] = absent, -1

    for_each(clear, range(0, cells, _CLEARED_CELLS), threads)
    return (PairTable if stride else HashedTable)(
        nodes=len(widths) // (2 if transposed else 1),
        k=k,
        absent=absent,
        stride=stride,
        transposed=transposed,
        rows=rows,
        targets=targets,  # A bucket is one cache line.
        hops=hops,
        distances=np.zeros(cells, np.uint8),
        high_bytes=np.zeros(cells * (2**8 <= radius < 2**16), np.uint8),
        long_distances=np.zeros(cells * (radius >= 2**16), np.int64),
        stress=np.zeros(cells * bool(stride), np.uint16),
        near=np.zeros(0 if stride else cells // BUCKET + LANES, np.uint8),
    )


@fused
def fetch_bucket(table: PairTable, row: int, node: int) -> int:
    """Start to load the bucket of a hashed row in which `node` is sought first, and return it."""
    start, stop = table.rows[np.uint64(row)], table.rows[np.uint64(row + 1)]
    bucket = start + ((node * 0x9E3779B1 & 0xFFFFFFFF) * (stop - start) >> 32 & -BUCKET)
    bucket = bucket if stop - start < table.nodes else start + node
    _fetch(table, bucket)
    return bucket


@fused
def _fetch(table: PairTable, cell: int) -> None:
    prefetch(table.targets, cell)
    prefetch(table.hops, cell)
    prefetch(table.distances, cell)


@fused
def probe(table: PairTable, row: int, node: int) -> int:
    """The cell of `node` in a hashed row, or the empty one in which it would be."""
    start, stop = table.rows[np.uint64(row)], table.rows[np.uint64(row + 1)]
    if stop - start >= table.nodes:
        return start + node & _NO_SIGN
    bucket = fetch_bucket(table, row, node)
    while True:
        lanes = bucket_mask(table.targets, bucket, node)
        if lanes:
            return bucket + trailing_zeros(lanes) & _NO_SIGN
        bucket = bucket + BUCKET if bucket + BUCKET < stop else start


@fused
def row_of(table: PairTable, side: int, node: int) -> int:
    """A node's row: its first cell in a matrix, and otherwise its number."""
    return side * table.transposed + node * by_layout(table, table.stride, 1)


@inner
def width(table: PairTable, row: int) -> int:
    """The cells in a hashed row."""
    return table.rows[row + 1] - table.rows[row]


@fused
def lanes_between(values: Array, block: int, stop: int, lowest: int, count: int) -> int:
    """The lanes from `block`, but before `stop`, that hold one of `count` values from `lowest`."""
    mask = below_mask(values, block, lowest, count)
    return mask if stop - block >= LANES else mask & (1 << stop - block) - 1


@fused
def _next_near(table: PairTable, cell: int, stop: int) -> int:
    """The first bucket from the one at `cell` on that is marked `near`, or `stop` or more."""
    while cell < stop:
        marks = below_mask(table.near, cell >> 4, 1, 1)
        if marks:
            return cell + BUCKET * trailing_zeros(marks)
        cell += BUCKET * LANES
    return cell


@fused
def list_cells(table: PairTable, found: Ints, row: int, bound: int, most: int) -> int:
    """List (node, cell) for a row's pairs under `bound` hops. Stop once there are `most`."""
    number = row // table.stride if by_layout(table, True, False) else row
    first, stop, count = table.rows[number], table.rows[number + 1], 0
    near = by_layout(table, False, bound < table.absent)
    block = first = _next_near(table, first, stop) if near else first
    while near and block < min(stop, first + most * LANES):  # Lets the cache misses overlap.
        _fetch(table, block)
        block = _next_near(table, block + LANES, stop)
    while first < stop and count < most:
        mask = lanes_between(table.hops, first, stop, int64(0), bound)
        while mask:
            lane, mask = pop_lane(mask)
            cell, place = first + lane & _NO_SIGN, np.uint64(count)
            node = cell - row if by_layout(table, True, False) else table.targets[cell]
            found[place, 0], found[place, 1] = node, cell
            count += 1
        first = _next_near(table, first + LANES, stop) if near else first + LANES
    return count


@fused
def write_hops(table: PairTable, cell: int, hops: int) -> None:
    """Write the hop count in a cell."""
    table.hops[cell] = hops
    if by_layout(table, False, True) and hops < max(table.k, 2):
        table.near[cell >> 4] = 1


@fused
def _find_in_matrix(table: PairTable, row: int, node: int) -> int:
    return row + node


@fused
def find(table: PairTable, side: int, node: int, other: int) -> int:
    """The cell of (node, other), or of (other, node) on the backward side. It may be absent."""
    return by_layout(table, _find_in_matrix, probe)(table, row_of(table, side, node), other)


@fused
def _fetch_in_matrix(table: PairTable, row: int, node: int) -> int:
    prefetch(table.hops, row + node)
    return row + node


@fused
def fetch(table: PairTable, side: int, node: int, other: int) -> None:
    """Start to load a cell that will soon be found, so that cache misses overlap."""
    by_layout(table, _fetch_in_matrix, fetch_bucket)(table, row_of(table, side, node), other)


@fused
def find_near(table: PairTable, source: int, target: int, after: int) -> int:
    """A pair's cell. If it ends 0 hops `after` a shortcut, the row of that end is in the cache."""
    node, other = (source, target) if after else (target, source)
    return find(table, int64(not after), node, other)


@fused
def set_distance(table: PairTable, cell: int, distance: int) -> None:
    """Write the distance in a cell."""
    table.distances[cell] = distance
    if len(table.high_bytes):
        table.high_bytes[cell] = distance >> 8
    if len(table.long_distances):
        table.long_distances[cell] = distance


@fused
def distance_at(table: PairTable, cell: Any) -> int:
    """The exact distance in a cell."""
    if len(table.long_distances):
        return table.long_distances[cell]
    low = int64(table.distances[cell])
    return low + 256 * int64(table.high_bytes[cell]) if len(table.high_bytes) else low


@inner
def target_at(table: PairTable, source: int, cell: int) -> int:
    """The node that a cell in the row of `source` stands for."""
    return cell - table.rows[source] if table.stride else int64(table.targets[cell])


@inner
def is_symmetric(table: PairTable) -> bool:
    """Whether a pair and its reverse are one."""
    return table.transposed == 0
