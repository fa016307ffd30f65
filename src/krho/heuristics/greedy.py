"""The greedy heuristic of Blelloch, Gu, Sun and Tangwongsan (SPAA 2016)."""

import numpy as np

from krho.heuristics.ends import ends_by
from krho.heuristics.stage import Context
from krho.problem.shortcuts import Shortcuts
from krho.runtime.arrays import Flags
from krho.runtime.kernels import borrowing, inner
from krho.runtime.ragged import span
from krho.trees.closest_paths import Tree, grow_tree
from krho.trees.grove import LEVELS, Grove
from krho.trees.workspace import Search


def every_kth_level(context: Context) -> Shortcuts:
    """A shortcut from each source to its tree's nodes at depth k+1, 2k+1, …"""
    search, depths = context.search, np.arange(context.nodes)
    chosen = (depths > 1) & ((depths - 1) % search.k == 0)  # Spares a division per node.
    plain = not context.graph.has_shortcuts  # A node's depth is then its distance.
    mark = (lambda grove, _: _mark(search.k, grove)) if plain else None
    return context.find_shortcuts(_fill, chosen, mark, np.arange(context.nodes))


@borrowing
def _mark(k: int, grove: Grove) -> None:
    grove.marks[:] = 0
    for level in range(k + 1, grove.counts[LEVELS], k):
        for visit in span(grove.visit_offsets, level):
            grove.marks[grove.visits[visit, 0]] |= grove.visits[visit, 1]


@inner
def _flag(search: Search, chosen: Flags, tree: Tree, source: int) -> int:
    size = grow_tree(search, source, tree)
    for place in range(size):
        tree.spare[0, place] = chosen[np.uint32(tree.ball.depth[place])]
    return size


_fill = ends_by(_flag)
