"""The table of pairs: distance, hop count and weight of each pair (source, node of its ball)."""

from typing import NamedTuple, cast

import numpy as np

from krho.arrays import Array, Ints, Nodes
from krho.cover.simd import LANES
from krho.kernels import inner

# A side is the direction in which a node looks: at the nodes it reaches, or those that reach it.
# Kernels pass constants as np.int64, since numba compiles a callee anew for each literal.
FORWARD, BACKWARD = cast(int, np.int64(0)), cast(int, np.int64(1))
FIRST_WEIGHT = 16
# Two distances below this add up without wrapping around in 16 bits.
NARROW_DISTANCE = 2**15


class Table(NamedTuple):
    """Parallel arrays, with one cell per pair. Source s owns the cells `rows[s]:rows[s + 1]`.

    A dense table (`stride` > 0) is a matrix, followed at `transposed` by its transpose, so that
    both sides can be scanned. If that offset is 0 the matrix is its own transpose, and one write
    serves a pair and its reverse. In a sparse table each row is a hash table of `targets`.

    `hops` is capped at k + 1, and is `absent` in a cell with no pair. `distances` has the low 16
    bits, and `long_distances` is empty unless more are needed.
    """

    k: int
    absent: int
    stride: int
    transposed: int
    rows: Ints
    targets: Nodes
    hops: Array
    distances: Array
    long_distances: Ints
    weights: Array


class Layout(NamedTuple):
    """The shape and the memory of a table that is yet to be made."""

    stride: int
    transposed: int
    cells: int
    hop_type: type
    long: bool

    @property
    def bytes(self) -> int:
        """The size of the table."""
        hop_bytes = np.dtype(self.hop_type).itemsize
        return self.cells * (hop_bytes + 4 + 8 * self.long + 4 * (self.stride == 0))


def choose_layout(nodes: int, pairs: int, k: int, radius: int, symmetric: bool) -> Layout:
    """Dense is faster, and is taken while its memory stays within a multiple of the pairs."""
    hop_type = np.uint8 if k < 254 else np.uint32
    long = radius >= NARROW_DISTANCE
    stride = -(-nodes // LANES) * LANES
    matrix = nodes * stride
    if symmetric:
        return Layout(stride, 0, matrix + LANES, hop_type, long)
    if matrix <= 6 * pairs + 2**20:
        return Layout(stride, matrix, 2 * matrix, hop_type, long)
    return Layout(0, 0, 2 * pairs + LANES, hop_type, long)


def new_table(layout: Layout, k: int, sizes: Ints) -> Table:
    """An empty table for balls of these sizes."""
    widths = np.full(len(sizes), layout.stride) if layout.stride else 2 * sizes
    absent = int(np.iinfo(layout.hop_type).max)
    return Table(
        k=k,
        absent=absent,
        stride=layout.stride,
        transposed=layout.transposed,
        rows=np.concatenate(([0], np.cumsum(widths))),
        targets=np.full(0 if layout.stride else layout.cells, -1, np.int32),
        hops=np.full(layout.cells, absent, layout.hop_type),
        distances=np.zeros(layout.cells, np.uint16),
        long_distances=np.zeros(layout.cells if layout.long else 0, np.int64),
        weights=np.full(layout.cells, FIRST_WEIGHT, np.uint16),
    )


@inner
def _probe(rows: Ints, targets: Nodes, source: int, target: int) -> int:
    start, stop = rows[source], rows[source + 1]
    cell = start + ((target * 0x9E3779B1 & 0xFFFFFFFF) * (stop - start) >> 32)
    while targets[cell] != target and targets[cell] >= 0:
        cell = cell + 1 if cell + 1 < stop else start
    return cell


@inner
def row_of(table: Table, side: int, node: int) -> int:
    """The first cell of a node's row in a dense table."""
    return side * table.transposed + node * table.stride


@inner
def find(table: Table, side: int, node: int, other: int) -> int:
    """The cell of (node, other), or of (other, node) on the backward side. It may be absent."""
    if table.stride:
        return row_of(table, side, node) + other
    source, target = (other, node) if side else (node, other)
    return _probe(table.rows, table.targets, source, target)


@inner
def distance_at(table: Table, cell: int) -> int:
    """The exact distance in a cell."""
    return table.long_distances[cell] if len(table.long_distances) else table.distances[cell]


@inner
def target_at(table: Table, source: int, cell: int) -> int:
    """The node that a cell in the row of `source` stands for."""
    return cell - table.rows[source] if table.stride else table.targets[cell]


@inner
def is_symmetric(table: Table) -> bool:
    """Whether a pair and its reverse are one."""
    return table.stride > 0 and table.transposed == 0
