"""Turns the lists of paths into rows of linked cells."""

import numpy as np

from krho.cover.paths.cells import PathTable, at
from krho.cover.paths.listing import PathList
from krho.cover.tally import BACKWARD, FORWARD
from krho.runtime.arrays import Array, Flags, Floats, Ints, int64
from krho.runtime.kernels import borrowing, inner

# Scratch by node, for the row whose number is in `stamp`. `taken` counts cells below the node:
# first those of its heaviest child, and then all that have been given out. `queued` is by position.
_TREE = np.dtype(
    [
        (name, np.int32)
        for name in ("stamp", "parent", "child", "sibling", "size", "taken", "cell", "queued")
    ],
    align=True,
)


def new_tree(nodes: int) -> Array:
    """Scratch for one pass over rows."""
    return np.zeros(nodes + 1, _TREE)


@inner
def _gather(paths: PathList, tree: Array, side: int, sides: int, root: int) -> int:
    """Queue the nodes in some lists of `root`, each once, and return their number."""
    stamp, count = 2 * root + side + 1, 0
    for listed in range(side, side + sides):
        first = paths.starts[listed, root]
        for index in range(first, first + paths.counts[listed, root]):
            entry = at(paths.entries, index)
            node = tree[entry.end]
            at(tree, count).queued = entry.end
            count += node.stamp != stamp
            node.stamp, node.parent, node.child = stamp, entry.before, -1
    return count


@borrowing
def count_cells(paths: PathList, sizes: Ints, tree: Array, start: int, stop: int) -> None:
    """Measure the rows of these nodes, where a row joins both lists."""
    for root in range(start, stop):
        sizes[root] = _gather(paths, tree, FORWARD, int64(2), root)


@inner
def _size_subtrees(tree: Array, root: int, count: int) -> None:
    """Queue parents before children, and leave each node's heaviest child in `child`."""
    for index in range(count):
        name = at(tree, index).queued
        if name != root:
            parent = at(tree, at(tree, name).parent)
            at(tree, name).sibling, parent.child = parent.child, name
    tree[0].queued, queued = root, 1
    for index in range(count):
        node = at(tree, at(tree, index).queued)
        node.size, node.taken, child = 1, 0, node.child
        while child >= 0:
            at(tree, queued).queued, queued, child = child, queued + 1, at(tree, child).sibling
    for index in range(count - 1, 0, -1):
        name = at(tree, index).queued
        node = at(tree, name)
        parent = at(tree, node.parent)
        parent.child = name if node.size > parent.taken else parent.child
        parent.size, parent.taken = parent.size + node.size, max(parent.taken, node.size)


@inner
def _write_preorder(table: PathTable, tree: Array, first: int, count: int) -> int:
    """Write the cells of one row, and return how many are open demands.

    A node's heaviest child comes first, so that a path is a few runs of adjacent cells.
    """
    cell, root, opened = at(table.cells, first), tree[0].queued, 0
    cell.node, cell.up, cell.size, cell.edges, cell.hops = root, 0, count, 0, 0
    tree[root].cell = first
    for index in range(1, count):
        name = at(tree, index).queued
        node = at(tree, name)
        parent = at(tree, node.parent)
        light = parent.child != name
        up, edges = 1 + light * parent.taken, int64(at(table.cells, parent.cell).edges) + 1
        node.cell, parent.taken = parent.cell + up, parent.taken + light * node.size
        cell = at(table.cells, node.cell)
        cell.node, cell.up, cell.size = name, up, node.size
        cell.edges, cell.hops = edges, min(edges, table.k + 1)
        opened += edges > table.k
    return opened


@borrowing
def write_rows(
    paths: PathList, table: PathTable, two_way: bool, tree: Array, start: int, stop: int
) -> int:
    """Write the rows of these nodes, all but their mirrors. Return the cells with open demands."""
    opened, sides = 0, 2 if two_way else 1
    for root in range(start, stop):
        for side in range(0, 2, sides):
            count = _gather(paths, tree, side, sides, root)
            _size_subtrees(tree, root, count)
            opened += _write_preorder(table, tree, table.rows[side, root], count)
            for listed in range(side, side + sides):
                first = paths.starts[listed, root]
                for index in range(first, first + paths.counts[listed, root]):
                    entry = at(paths.entries, index)
                    entry.before = tree[entry.end].cell
    return opened


@borrowing
def link_mirrors(
    paths: PathList, cells: Array, tile_of: Array, touches: Flags, start: int, stop: int
) -> None:
    """Link the two cells of each path from these nodes, and mark the tiles that it joins."""
    for source in range(start, stop):
        first, touched = paths.starts[FORWARD, source], touches[tile_of[source]]
        for index in range(first, first + paths.counts[FORWARD, source]):
            entry = at(paths.entries, index)
            forward, backward = entry.before, paths.entries[at(paths.twins, index)].before
            cells[forward].mirror, cells[backward].mirror = backward, forward
            touched[tile_of[entry.end]] = True


@borrowing
def measure_centrality(table: PathTable, centrality: Floats, start: int, stop: int) -> None:
    """For each node, the mean number of paths through it from a source that reaches it."""
    for node in range(start, stop):
        first, last, paths = table.rows[BACKWARD, node], table.rows[BACKWARD, node + 1], 0
        for index in range(first, last):
            paths += table.cells[at(table.cells, index).mirror].size
        centrality[node] = paths / (last - first)
