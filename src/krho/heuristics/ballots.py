"""Set alignment's ballots: for each DP shortcut (s, x), the starts that could serve instead of s.

A ballot is a run of entries. The first has the node x, and as its value minus the number of
starts. The starts follow, with the value 0: s itself, then the others, each once.
"""

import numpy as np

from krho.heuristics.stage import Context
from krho.heuristics.tree_dp import choose_ends
from krho.runtime.arrays import Array
from krho.runtime.kernels import borrowing, inner
from krho.trees.closest_paths import Tree, grow_tree
from krho.trees.rows import Rows, Slab
from krho.trees.workspace import Ball, Search


def cast_ballots(context: Context) -> Rows:
    """A row of ballots for each source."""
    anchors = context.search.rho.bit_length() - 2  # ⌊log₂ ρ⌋, less x itself.
    return context.over_trees(_vote, anchors, np.int32)


@inner
def starts_on(ballots: Rows, ballot: int) -> range:
    """The entries of the starts on the ballot that begins at the entry `ballot`."""
    return range(np.uint64(ballot + 1), np.uint64(ballot + 1 - ballots.values[ballot]))


@borrowing
def _vote(
    search: Search, anchors: int, tree: Tree, slab: Slab, start: int, stop: int
) -> tuple[int, int]:
    ball, used = tree.ball, 0
    is_end, height, path, ends = tree.spare[0], tree.spare[1], tree.spare[2], tree.queue
    for source in range(start, stop):
        size, before = grow_tree(search, source, tree), used
        choose_ends(tree, size, search.k)
        for end in ends[: _measure_pieces(ball.parent, size, is_end, height, ends)]:
            if used + ball.depth[end] + 1 > len(slab.nodes):  # The starts lie on the path to x.
                return source, before
            ballot, spare_hops = used, search.k - 1 - height[end]
            slab.nodes[ballot] = ball.node[end]
            slab.nodes[ballot + 1], slab.values[ballot + 1] = source, 0
            used += 2
            if spare_hops > 0:
                used = _add_starts(ball, is_end, end, anchors, spare_hops, path, slab, used)
            slab.values[ballot] = ballot + 1 - used
        slab.lengths[source] = used - before
    return stop, used


@inner
def _measure_pieces(parent: Array, size: int, is_end: Array, height: Array, ends: Array) -> int:
    """List the shortcuts' ends, last first, and return their number.

    Cutting the tree above each end leaves pieces. `height` becomes the most hops from a position
    down within its piece. Children come after parents, so it is final when it is passed up.
    """
    height[:size] = 0
    count = 0
    for step in range(1, size):
        place = np.uint64(size - step)
        in_piece = (height[place] + 1) * (1 - is_end[place])
        height[parent[place]] = max(height[parent[place]], in_piece)
        ends[np.uint64(count)] = place
        count += is_end[place]
    return count


@inner
def _add_starts(
    ball: Ball,
    is_end: Array,
    end: int,
    anchors: int,
    spare_hops: int,
    path: Array,
    slab: Slab,
    used: int,
) -> int:
    """Walk up from `end`, and write the starts of the first `anchors` anchors. Returns `used`.

    An anchor is the source or another end. Its starts are the `spare_hops` nodes on the path from
    its first one down: that is itself, or the source's child, either being one hop from the source.

    `path` has the nodes walked so far, by depth. No start below `deepest` is left to write: each is
    written already, or is too near to `end` to make a shortcut.
    """
    above, deepest = end, ball.depth[end] - 2
    while anchors > 0 and above != 0:
        above = ball.parent[above]
        depth = ball.depth[above]
        path[np.uint64(depth)] = ball.node[above]
        if is_end[above] or depth == 0:
            first = max(depth, 1)
            for at in range(first, min(first + spare_hops - 1, deepest) + 1):
                slab.nodes[np.uint64(used)], slab.values[np.uint64(used)] = path[np.uint64(at)], 0
                used += 1
            deepest, anchors = min(deepest, first - 1), anchors - 1
    return used
