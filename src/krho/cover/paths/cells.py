"""The cells of the table of paths, and the state in which a tile works on them.

A cell is a path, and every subpath of a cell is a cell. The forward row of a node is the tree of
the paths that start there, and its backward row the tree of those that end there. A row is stored
in preorder, so the paths that extend a cell at its far end are the cells right after it. Each path
is in two rows, and its two cells are each other's `mirror`. With two-way shortcuts a path and its
reverse are one, and so are the two rows of a node.
"""

from typing import Any, NamedTuple

import numpy as np

from krho.cover.balls import BallQuery
from krho.cover.tally import HANDLE, HEAD, LENGTH, TAIL
from krho.runtime.arrays import Array, Flags, Ints, Nodes
from krho.runtime.kernels import borrowing, inner

CELL = np.dtype(
    [
        ("node", np.uint32),  # The far end.
        ("mirror", np.uint32),
        ("up", np.uint16),  # How far back the cell without the far end is.
        ("size", np.uint16),  # The cells that extend this one, itself included.
        ("edges", np.uint16),
        ("hops", np.uint16),  # Along this path, capped at k + 1. Above k, the demand is open.
    ],
    align=True,
)
MAX_ROW = 2**16 - 2
# Here a row of `shortcuts` has one more column: the node halfway along the shortcut.
MIDDLE, COLUMNS = 4, 5
_TRAIL_ROWS, _PROPOSALS, _LOGGED = 5, 2**16, 2**18


class PathTable(NamedTuple):
    """The row of `node` on a side is the cells `rows[side, node]:rows[side, node + 1]`.

    A forward cell is `settled` if no open demand ends with its path. `degrees[side, node]`
    counts arcs as they were when this sweep began, so that no tile reads what another writes.
    """

    k: int
    longest_row: int
    cells: Array
    rows: Ints
    settled: Flags
    degrees: Ints


class PathState(NamedTuple):
    """A tile, the nodes `first:stop`, with its own shortcuts and one thread's scratch.

    `near[side, node]` holds hop counts from one row. `trail` describes one path, by position.
    `log` has the (cell, old hops, position of the shortcut) of each rise in the latest removal.
    """

    table: PathTable
    two_way: bool
    near: Array
    trail: Ints
    proposals: Ints
    log: Ints
    first: int
    stop: int
    shortcuts: Ints
    noted: Ints
    tally: Any


def new_scratch(table: PathTable) -> tuple[Array, Ints, Ints, Ints]:
    """The `near`, `trail`, `proposals` and `log` of a `PathState`."""
    return (
        np.zeros(table.degrees.shape, np.uint16),
        np.zeros((_TRAIL_ROWS, max(table.longest_row, table.k) + 2), np.int64),
        np.empty((_PROPOSALS, 2), np.int64),
        np.empty((_LOGGED, 3), np.int64),
    )


@inner
def at(cells: Array, index: int) -> Any:
    """A cell, by reference. The unsigned index spares numba's test for a negative one."""
    return cells[np.uint64(index)]


@inner
def note_hops(table: PathTable, near: Array, side: int, node: int) -> int:
    """Copy the hop counts in a row to `near[side]`, and return the row's length."""
    first, stop = table.rows[side, node], table.rows[side, node + 1]
    by_node = near[side]
    for index in range(first, stop):
        cell = at(table.cells, index)
        by_node[cell.node] = cell.hops
    return stop - first


@inner
def set_hops(cells: Array, index: int, hops: int) -> None:
    """Change the hop count of a path, in both its cells."""
    cell = at(cells, index)
    cell.hops = cells[cell.mirror].hops = hops


@inner
def find_middle(cells: Array, index: int) -> int:
    """The node halfway along a path."""
    for _ in range(at(cells, index).edges >> 1):
        index -= at(cells, index).up
    return at(cells, index).node


@borrowing
def measure_paths(query: BallQuery, cells: Array, nodes: Nodes, rows: Ints) -> None:
    """Turn rows of (place of tail, place of head, cell) into (tail, head, length)."""
    for row in range(len(rows)):
        index, length = rows[row, HANDLE], 0
        while at(cells, index).edges:
            head = nodes[at(cells, index).node]
            index -= at(cells, index).up
            arc = query.offsets[nodes[at(cells, index).node]]
            while query.heads[arc] != head:
                arc += 1
            length += query.lengths[arc]
        rows[row, TAIL], rows[row, HEAD] = nodes[rows[row, TAIL]], nodes[rows[row, HEAD]]
        rows[row, LENGTH] = length
