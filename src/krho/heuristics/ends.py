"""Writes each source's shortcuts as a row, whichever technique has chosen their ends."""

from collections.abc import Callable
from typing import Any

import numpy as np

from krho.runtime.arrays import Ints, int64
from krho.runtime.kernels import borrowing
from krho.trees.closest_paths import Tree
from krho.trees.grove import is_planted, take_members
from krho.trees.rows import Fill, Slab
from krho.trees.workspace import Search


def ends_by(flag: Callable[[Search, Any, Tree, int], int]) -> Fill:
    """The kernel for `Context.find_shortcuts`.

    `flag(search, given, tree, source)` fills `tree.ball`, flags the ends in `tree.spare[0]`, and
    returns the ball's size. It is spared the sources whose ends are `marked` in a grove.
    """

    @borrowing
    def fill(
        search: Search, task: tuple[Ints, bool, Any], tree: Tree, slab: Slab, start: int, stop: int
    ) -> tuple[int, int]:
        sources, marked, given = task
        ball, is_end, used = tree.ball, tree.spare[0], int64(0)
        for row in range(start, stop):
            if marked and is_planted(tree.grove, sources[row]):
                size = take_members(tree.grove, sources[row], ball)
                is_end[:size] = 1
            else:
                size = flag(search, given, tree, sources[row])
            if used + size > len(slab.nodes):
                return row, used
            before = used
            for place in range(size):
                at = np.uint64(used)
                slab.nodes[at], slab.values[at] = ball.node[place], ball.distance[place]
                used += is_end[place]
            slab.lengths[row] = used - before
        return stop, used

    return fill
