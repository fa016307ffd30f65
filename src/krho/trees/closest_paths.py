"""The closest-path tree of a source: shortest paths with the fewest hops.

Among the predecessors on such a path, the parent is the nearest to the source, then the last in
node order. A ball's order is (distance, node). With zero weights it is (distance, hops, node), so
that the nodes of a path precede its end.
"""

from typing import NamedTuple

import numpy as np

from krho.runtime.arrays import Array, Ints
from krho.runtime.kernels import inner
from krho.runtime.ragged import span
from krho.trees.breadth_first import breadth_first
from krho.trees.dijkstra import dijkstra
from krho.trees.grove import Grove, is_planted, new_grove
from krho.trees.links import take_tree
from krho.trees.workspace import NODES, TIGHT_ARCS, Ball, Search, new_ball, sort_nodes

_UNREACHED = 2**32 - 1
_BATCH = 1024


class Tree(NamedTuple):
    """A ball, the scratch that builds its tree, and `spare` columns for whoever reads the tree.

    `open_at` is by node: its distance while it still lacks a parent, and −1 otherwise.
    """

    ball: Ball
    grove: Grove
    reach: Ints
    open_at: Ints
    best: Array
    rank: Array
    queue: Array
    offers: Ints
    spare: Array


def new_tree(search: Search, levels: int = 0, arcs: int = 0) -> Tree:
    """Scratch for one thread's trees, with a grove if there are `levels`."""
    room = len(search.arcs.offsets)
    return Tree(
        new_ball(search),
        new_grove(room - 1, arcs, levels) if levels else new_grove(0, 0, 0),
        reach=np.zeros(room, np.int64),
        open_at=np.full(room, -1),
        best=np.empty(room, np.uint32),
        rank=np.empty(room, np.uint32),
        queue=np.empty(room, np.uint32),
        offers=np.empty(room + _BATCH, np.int64),
        spare=np.empty((4, room), np.int32),
    )


@inner
def find_ball(search: Search, source: int, ball: Ball, harmless_depth: int) -> int:
    """Fill in the ball of `source` and return its size, the source included.

    On unit weights the closest-path tree comes free, and a ball no deeper than `harmless_depth` is
    abandoned, with size 0.
    """
    position, node = ball.position, ball.node
    outside = len(position) - 1
    for place in range(ball.counts[NODES]):
        position[node[place]] = outside
    position[source], node[0], ball.distance[0], ball.parent[0], ball.depth[0] = 0, source, 0, 0, 0
    size = (
        breadth_first(search, ball, harmless_depth)
        if search.unit_weights
        else dijkstra(search, ball)
    )
    if search.no_ties and size > search.rho:  # The ρ-th nearest node goes, and all as far.
        radius = ball.distance[size - 1]
        while size > 1 and ball.distance[size - 1] == radius:
            size -= 1
            position[node[size]] = outside
    return size


@inner
def grow_tree(search: Search, source: int, tree: Tree) -> int:
    """Put the tree of `source` in `tree.ball`, parents first, and return its size.

    The size is 0 if the tree is no deeper than k, as no technique has work to do then.
    """
    if is_planted(tree.grove, source):
        return take_tree(search, tree.grove, source, tree.ball, tree.rank)
    size = find_ball(search, source, tree.ball, search.k)
    has_shortcuts = search.augmented.offsets[-1] > search.arcs.offsets[-1]
    if size == 0 or (search.unit_weights and not has_shortcuts):
        return size
    if has_shortcuts and not search.zero_weights:
        _find_reach(search, tree, size)
    else:
        tree.reach[:size] = tree.ball.distance[size - 1]
    if _count_hops(search, tree, size) <= search.k:
        return 0
    if has_shortcuts and search.zero_weights:
        _order_by_depth(tree, size)
    return size


@inner
def _find_reach(search: Search, tree: Tree, size: int) -> None:
    """How far the shortest paths through each node go on. Most end soon, which rules out most
    of the node's shortcuts unread."""
    ball, reach, count = tree.ball, tree.reach, tree.ball.counts[TIGHT_ARCS]
    if not search.unit_weights:  # Dijkstra's search does not list the arcs on shortest paths.
        offsets, heads, weights = search.arcs
        count = 0
        for place in range(size):
            for arc in span(offsets, ball.node[place]):
                head = ball.position[heads[arc]]
                ball.arc_tail[np.uint64(count)], ball.arc_head[np.uint64(count)] = place, heads[arc]
                count += (head < size) & (
                    ball.distance[head] == ball.distance[place] + weights[arc]
                )
    for place in range(size):
        reach[place] = ball.distance[place]
    for step in range(count):
        last = np.uint64(count - 1 - step)
        tail = ball.arc_tail[last]
        reach[tail] = max(reach[tail], reach[ball.position[ball.arc_head[last]]])


@inner
def _count_hops(search: Search, tree: Tree, size: int) -> int:
    """Breadth-first search over the arcs on shortest paths. Returns the tree's height.

    Shortcuts change no distance, so this is all that a later stage must redo.
    """
    ball, best, rank, queue = tree.ball, tree.best, tree.rank, tree.queue
    distance = ball.distance
    # Reversing each run of equal distances ranks the better parent lower, and undoes itself.
    start = 0
    for end in range(1, size + 1):
        if end == size or distance[end] != distance[start]:
            for place in range(np.uint64(start), np.uint64(end)):
                rank[place], best[place] = start + end - 1 - np.int64(place), _UNREACHED
                tree.open_at[ball.node[place]] = distance[place]
            start = end
    tree.open_at[ball.node[0]], queue[0] = -1, 0
    done, found, depth = 0, 1, 0
    while found < size:
        level_end, depth = found, depth + 1
        while done < level_end:
            done, count = _make_offers(search, tree, done, level_end)
            for index in range(count):
                offer = tree.offers[index]
                head = ball.position[np.uint32(offer)]
                queue[np.uint64(found)] = head
                found += best[head] == _UNREACHED
                best[head] = min(best[head], np.uint32(offer >> 32))
        if search.zero_weights:
            sort_nodes(queue[level_end:found], ball.bitmap)
        for index in range(np.uint64(level_end), np.uint64(found)):
            place = queue[index]
            tree.open_at[ball.node[place]] = -1
            ball.parent[place], ball.depth[place] = rank[best[place]], depth
    return depth


@inner
def _make_offers(search: Search, tree: Tree, done: int, stop: int) -> tuple[int, int]:
    """List (tail's rank, head) for the tight arcs from some queued nodes to open ones.

    This loop reads most arcs, so it only filters: it has no branch, and reads nothing it writes.
    """
    offsets, heads, weights = search.augmented
    count = 0
    while done < stop and count < _BATCH:
        place = tree.queue[np.uint64(done)]
        here, rank = tree.ball.distance[place], np.int64(tree.rank[place]) << 32
        node, longest = tree.ball.node[place], tree.reach[place] - here
        lighter, end = offsets[node], offsets[node + np.uint32(1)]
        while lighter + search.most_ties < end and weights[lighter] < longest:
            lighter += 1
        end = min(end, lighter + search.most_ties)
        for arc in range(np.uint64(offsets[node]), np.uint64(end)):
            if weights[arc] > longest:
                break
            tree.offers[np.uint64(count)] = rank | np.int64(heads[arc])
            count += tree.open_at[heads[arc]] == here + weights[arc]
        done += 1
    return done, count


@inner
def _order_by_depth(tree: Tree, size: int) -> None:
    """Reorder the ball as `tree.queue`: a shortcut of weight 0 can put a parent after its child."""
    ball, new_place, old = tree.ball, tree.rank, tree.spare
    for place in range(size):
        new_place[tree.queue[place]], tree.reach[place] = place, ball.distance[place]
        old[0, place], old[1, place] = ball.node[place], ball.parent[place]
        old[2, place] = ball.depth[place]
    for place, was in enumerate(tree.queue[:size]):
        ball.node[place], ball.parent[place] = old[0, was], new_place[old[1, was]]
        ball.depth[place], ball.distance[place] = old[2, was], tree.reach[was]
