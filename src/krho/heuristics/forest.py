"""Stores every source's tree, cut down to pair shortcutting's targets and their ancestors."""

from typing import NamedTuple

import numpy as np

from krho.heuristics.stage import Context
from krho.runtime.arrays import Array, Ints
from krho.runtime.kernels import borrowing
from krho.trees.closest_paths import Tree, grow_tree
from krho.trees.rows import Groups, Slab, group_by
from krho.trees.workspace import Search

_LEAVES_PER_PARENT = 2


class Forest(NamedTuple):
    """The trees in preorder, source after source. Every entry deeper than k is a target.

    `shallow` lists, per node, the entries at which it is less than k deep, and so could start a
    shortcut that helps. Its subtree there is the run of deeper entries that follows.
    """

    offsets: Ints
    node: Array
    depth: Array
    targets: Ints
    shallow: Groups
    k: int


def grow_forest(context: Context) -> Forest:
    """A target is a node deeper than k, unless it is a leaf after its parent's first two."""
    targets, k = np.zeros(context.nodes, np.int64), context.search.k
    offsets, node, depth = context.over_trees(_fill, targets, np.int32)
    shallow = group_by(node, context.nodes, context.threads, marks=depth, below=k)
    return Forest(offsets, node, depth, targets, shallow, k)


@borrowing
def _fill(
    search: Search, targets: Ints, tree: Tree, slab: Slab, start: int, stop: int
) -> tuple[int, int]:
    parent, depth, k, used = tree.ball.parent, tree.ball.depth, search.k, 0
    is_leaf, leaves, kept, cursor = tree.spare[0], tree.spare[1], tree.spare[2], tree.spare[3]
    for source in range(start, stop):
        size = grow_tree(search, source, tree)
        if size == 0:
            continue
        if used + size >= len(slab.nodes):
            return source, used
        is_leaf[:size], leaves[:size], kept[0], count = 1, 0, 0, 0
        for place in range(size):
            is_leaf[parent[place]] = 0
        for place in range(1, size):
            leaves[parent[place]] += is_leaf[place]
            counted = leaves[parent[place]] * is_leaf[place] <= _LEAVES_PER_PARENT
            kept[place] = (depth[place] > k) & counted
            count += kept[place]
        for step in range(1, size):  # `kept` becomes the size of the stored subtree.
            below = np.uint64(size - step)
            kept[below] += (depth[below] <= k) & (kept[below] > 0)
            kept[parent[below]] += kept[below]
        length = kept[0] + (count > 0)
        slab.nodes[used], slab.values[used], cursor[0] = source, 0, 1
        for place in range(1, size):
            first = cursor[parent[place]]
            cursor[parent[place]], cursor[place] = first + kept[place], first + 1
            at = np.uint64(used + (first if kept[place] else length))  # Dropped: past the row.
            slab.nodes[at], slab.values[at] = tree.ball.node[place], depth[place]
        targets[source], slab.lengths[source] = count, length
        used += length
    return stop, used
