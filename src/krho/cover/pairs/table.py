"""The table of pairs: distance, hop count and stress of each pair (source, node of its ball)."""

from typing import NamedTuple

import numpy as np

from krho.runtime.arrays import Array, Ints, Nodes, int64
from krho.runtime.kernels import inner
from krho.runtime.simd import LANES

# Up to this k, a hop count takes one byte.
BYTE_K = 253


class PairTable(NamedTuple):
    """Parallel arrays, with one cell per pair. Source s owns the cells `rows[s]:rows[s + 1]`.

    A dense table (`stride` > 0) is a matrix, followed at `transposed` by its transpose, so that
    both sides can be scanned. If that offset is 0 the matrix is its own transpose, and one write
    serves a pair and its reverse. In a sparse table each row is a hash table of `targets`.

    `hops` is capped at k + 1, and is `absent` in a cell with no pair. `distances` has only the low
    byte, which is all that a scan reads. Longer distances also have their second byte in
    `high_bytes`, or are whole in `long_distances`. `stress` adds to a demand's weight.
    """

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


class Layout(NamedTuple):
    """The shape and the memory of a table that is yet to be made."""

    stride: int
    transposed: int
    cells: int
    hop_type: type
    extra_bytes: int

    @property
    def bytes(self) -> int:
        """The size of the table."""
        hop_bytes = np.dtype(self.hop_type).itemsize
        return self.cells * (hop_bytes + 3 + self.extra_bytes + 4 * (self.stride == 0))


def choose_layout(nodes: int, pairs: int, k: int, radius: int, symmetric: bool) -> Layout:
    """Dense is faster, and is taken while its memory stays within a multiple of the pairs."""
    hop_type = np.min_scalar_type(k + 2).type
    extra = 0 if radius < 2**8 else 1 if radius < 2**16 else 8
    stride = -(-nodes // LANES) * LANES
    matrix = nodes * stride
    if symmetric:
        return Layout(stride, 0, matrix + LANES, hop_type, extra)
    if matrix <= 6 * pairs + 2**22:
        return Layout(stride, matrix, 2 * matrix, hop_type, extra)
    return Layout(0, 0, 2 * pairs + LANES, hop_type, extra)


def new_table(layout: Layout, k: int, sizes: Ints) -> PairTable:
    """An empty table for balls of these sizes."""
    widths = np.full(len(sizes), layout.stride) if layout.stride else 2 * sizes
    absent = int(np.iinfo(layout.hop_type).max)
    return PairTable(
        k=k,
        absent=absent,
        stride=layout.stride,
        transposed=layout.transposed,
        rows=np.concatenate(([0], np.cumsum(widths))),
        targets=np.full(0 if layout.stride else layout.cells, -1, np.int32),
        hops=np.full(layout.cells, absent, layout.hop_type),
        distances=np.zeros(layout.cells, np.uint8),
        high_bytes=np.zeros(layout.cells if layout.extra_bytes == 1 else 0, np.uint8),
        long_distances=np.zeros(layout.cells if layout.extra_bytes == 8 else 0, np.int64),
        stress=np.zeros(layout.cells, np.uint16),
    )


@inner
def _probe(rows: Ints, targets: Nodes, source: int, target: int) -> int:
    start, stop = rows[source], rows[source + 1]
    cell = start + ((target * 0x9E3779B1 & 0xFFFFFFFF) * (stop - start) >> 32)
    while targets[cell] != target and targets[cell] >= 0:
        cell = cell + 1 if cell + 1 < stop else start
    return cell


@inner
def row_of(table: PairTable, side: int, node: int) -> int:
    """The first cell of a node's row in a dense table."""
    return side * table.transposed + node * table.stride


@inner
def find(table: PairTable, side: int, node: int, other: int) -> int:
    """The cell of (node, other), or of (other, node) on the backward side. It may be absent."""
    if table.stride:
        return row_of(table, side, node) + other
    source, target = (other, node) if side else (node, other)
    return _probe(table.rows, table.targets, source, target)


@inner
def distance_at(table: PairTable, cell: int) -> int:
    """The exact distance in a cell."""
    if len(table.long_distances):
        return table.long_distances[cell]
    low = int64(table.distances[cell])
    return low + 256 * int64(table.high_bytes[cell]) if len(table.high_bytes) else low


@inner
def target_at(table: PairTable, source: int, cell: int) -> int:
    """The node that a cell in the row of `source` stands for."""
    return cell - table.rows[source] if table.stride else table.targets[cell]


@inner
def is_symmetric(table: PairTable) -> bool:
    """Whether a pair and its reverse are one."""
    return table.stride > 0 and table.transposed == 0
