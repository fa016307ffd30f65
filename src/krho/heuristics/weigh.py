"""Finds the weights of accepted candidates, so that the far larger tallies need not carry any."""

from functools import partial

import numpy as np

from krho.heuristics.ends import ends_by
from krho.heuristics.stage import Context
from krho.problem.shortcuts import Shortcuts
from krho.runtime.arrays import Array, Ints
from krho.runtime.kernels import borrowing, inner
from krho.runtime.ragged import span
from krho.trees.closest_paths import Tree, find_ball
from krho.trees.grove import Grove
from krho.trees.rows import Groups, group_by
from krho.trees.workspace import Search


def weigh(context: Context, sources: Array, targets: Array) -> Shortcuts:
    """Make shortcuts of pairs that each lie on a path of some tree.

    Such a pair's target is in its source's ball: whatever ranks before it there would rank before
    it in the tree as well. With zero weights it may be a tie that was left out, and is dropped.
    """
    by_source = group_by(sources, context.nodes, context.threads)
    starts = np.flatnonzero(np.diff(by_source.offsets))
    pairs = by_source, targets.view(np.uint32)
    return context.find_shortcuts(_fill, pairs, partial(_mark, *pairs), starts)


@borrowing
def _mark(by_source: Groups, targets: Array, grove: Grove, sources: Ints) -> None:
    grove.marks[:] = 0
    for lane, source in enumerate(sources):
        for index in span(by_source.offsets, source):
            grove.marks[targets[by_source.members[index]]] |= 1 << lane


@inner
def _flag(search: Search, pairs: tuple[Groups, Array], tree: Tree, source: int) -> int:
    """In the ball's order, the shortcuts come out sorted by weight."""
    (by_source, targets), is_target = pairs, tree.spare[0]
    size = find_ball(search, source, tree.ball, 0)
    is_target[:size] = 0
    for index in span(by_source.offsets, source):
        is_target[tree.ball.position[targets[by_source.members[index]]]] = 1
    return size


_fill = ends_by(_flag)
