"""The closest-path tree of a source: shortest paths with the fewest hops.

Among the predecessors on such a path, the parent is the nearest to the source, then the last in
node order.
"""

from typing import NamedTuple

import numpy as np

from krho.arrays import Array, Ints
from krho.heuristics.ball import Ball, Search, find_ball, new_ball
from krho.heuristics.rows import span
from krho.kernels import kernel

_UNREACHED = 2**63 - 1
_RANK_BITS = 32


class Tree(NamedTuple):
    """A ball, the scratch that builds its tree, and `spare` columns for whoever reads the tree."""

    ball: Ball
    reach: Ints
    best: Ints
    rank: Array
    queue: Array
    spare: Array


def new_tree(nodes: int) -> Tree:
    """Scratch for trees in a graph of `nodes` nodes."""
    room = nodes + 1
    return Tree(
        new_ball(nodes),
        reach=np.empty(room, np.int64),
        best=np.empty(room, np.int64),
        rank=np.empty(room, np.uint32),
        queue=np.empty(room, np.uint32),
        spare=np.empty((6, room), np.int32),
    )


@kernel
def grow_tree(search: Search, source: int, tree: Tree) -> int:
    """Put the tree of `source` in `tree.ball`, parents first, and return its size.

    The size is 0 if the tree is no deeper than k, as no technique has work to do then.
    """
    size = find_ball(search, source, tree.ball, search.k)
    has_shortcuts = len(search.augmented.nodes) > len(search.arcs.nodes)
    if size == 0 or (search.unit_weights and not has_shortcuts):
        return size
    if has_shortcuts and not search.zero_weights:
        _find_reach(search, tree, size)
    else:
        tree.reach[:size] = tree.ball.distance[size - 1]
    if _count_hops(search, tree, size) <= search.k:
        return 0
    return _order_by_depth(search, tree, size) if search.zero_weights else size


@kernel
def _find_reach(search: Search, tree: Tree, size: int) -> None:
    """How far the shortest paths through each node go on. Most end soon, which rules out most
    of the node's shortcuts unread."""
    offsets, heads, weights = search.arcs
    position, node, distance, reach = (
        tree.ball.position,
        tree.ball.node,
        tree.ball.distance,
        tree.reach,
    )
    for step in range(size):
        place = np.uint64(size - 1 - step)
        here = farthest = distance[place]
        for arc in span(offsets, node[place]):
            head = position[heads[arc]]
            farthest = max(farthest, reach[head] * (distance[head] == here + weights[arc]))
        reach[place] = farthest


@kernel
def _count_hops(search: Search, tree: Tree, size: int) -> int:
    """Breadth-first search over the arcs on shortest paths. Returns the tree's height.

    Shortcuts change no distance, so this is all that a later stage must redo.
    """
    offsets, heads, weights = search.augmented
    ball, best, rank, queue = tree.ball, tree.best, tree.rank, tree.queue
    position, distance = ball.position, ball.distance
    # Reversing each run of equal distances ranks the better parent lower, and undoes itself.
    start = 0
    for end in range(1, size + 1):
        if end == size or distance[end] != distance[start]:
            for place in range(start, end):
                rank[place] = start + end - 1 - place
            start = end
    best[:size] = _UNREACHED  # Depth and parent's rank in one word, so that one `min` picks both.
    best[0], queue[0] = rank[0], 0
    level_start, found, depth = 0, 1, 0
    while found < size:
        level_end, depth = found, depth + 1
        for index in range(np.uint64(level_start), np.uint64(level_end)):
            place = queue[index]
            here, offer = distance[place], (depth << _RANK_BITS) | np.int64(rank[place])
            longest = tree.reach[place] - here
            for arc in span(offsets, ball.node[place]):
                if weights[arc] > longest:
                    break
                head = position[heads[arc]]
                tight, held = distance[head] == here + weights[arc], best[head]
                queue[np.uint64(found)] = head
                found += tight & (held == _UNREACHED)
                best[head] = min(held, offer | (_UNREACHED * (not tight)))
        level_start = level_end
    for place in range(size):
        ball.depth[place] = best[place] >> _RANK_BITS
        ball.parent[place] = rank[np.uint32(best[place])]
    return depth


@kernel
def _order_by_depth(search: Search, tree: Tree, size: int) -> int:
    """With zero weights a parent may rank after its child, and even after the ρ nearest.

    Keep the demanded nodes and their ancestors, by depth. The rest move behind them.
    """
    ball = tree.ball
    level, cursor, new_place = tree.spare[0], tree.spare[1], tree.spare[2]
    level[:size] = size
    for index in range(size - 1, -1, -1):
        place = tree.queue[index]
        if search.all_ties or place <= search.rho or level[place] < size:
            level[place] = ball.depth[place]
            level[ball.parent[place]] = 0
    cursor[: size + 1] = 0
    for place in range(size):
        cursor[level[place]] += 1
    kept, total = size - cursor[size], 0
    for depth in range(size + 1):
        cursor[depth], total = total, total + cursor[depth]
    for place in range(size):
        new_place[place] = cursor[level[place]]
        cursor[level[place]] += 1
        tree.queue[place], tree.rank[place] = ball.node[place], ball.parent[place]
        tree.reach[place] = ball.distance[place]
    for place in range(size):
        at = new_place[place]
        ball.node[at], ball.distance[at] = tree.queue[place], tree.reach[place]
        ball.parent[at], ball.depth[at] = new_place[tree.rank[place]], level[place]
    return kept
