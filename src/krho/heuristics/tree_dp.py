"""The tree DP of Blelloch, Gu, Sun and Tangwongsan (SPAA 2016), in constant time a node.

F(u, t) is the fewest shortcuts from the source into u's subtree when u's parent is t hops away.
One shortcut to u makes t irrelevant, so F(u, t) takes two values only, and steps up by one at a
threshold of t. A node's threshold is one below the least of its children's, or k; a child with
threshold 1 pays in any case and does not count. A shortcut to u wins outright, as ties go to the
lower nodes, once two children are past their thresholds.
"""

import numpy as np

from krho.heuristics.ends import ends_by
from krho.heuristics.stage import Context, Stage
from krho.problem.shortcuts import Shortcuts
from krho.runtime.arrays import Ints
from krho.runtime.heap import halves
from krho.runtime.kernels import borrowing, inner
from krho.runtime.simd import LANES, below_mask, copy_lanes, excess_mask
from krho.trees.closest_paths import Tree, grow_tree
from krho.trees.grove import LINKS, Grove
from krho.trees.links import find_links
from krho.trees.workspace import Search


def tree_dp(context: Context, sources: Ints | None = None) -> Shortcuts:
    """For each source alone, the fewest shortcuts from it that flatten its tree to depth k."""
    sources = np.arange(context.nodes) if sources is None else sources

    def mark(grove: Grove, batch: Ints) -> None:
        find_links(context.search, context.graph.keys, batch, grove)
        _mark_ends(context.search.k, grove)

    return context.find_shortcuts(_fill, context.search.k, mark, sources)


def phases(count: int) -> list[Stage]:
    """Stages that share out the sources at random, so that later ones use earlier shortcuts."""
    shares: list[Ints] = []

    def phase(context: Context) -> Shortcuts:
        if not shares:
            shares.extend(np.array_split(context.random.permutation(context.nodes), count))
        return tree_dp(context, shares.pop())

    return [phase] * count


@inner
def choose_ends(tree: Tree, size: int, k: int) -> None:
    """Flag in `tree.spare[0]` the positions that get a shortcut. Uses up `spare[1:4]`."""
    is_end, least, second_least, hops = tree.spare[0], tree.spare[1], tree.spare[2], tree.spare[3]
    parent = tree.ball.parent
    least[:size] = second_least[:size] = k + 1
    for step in range(1, size):
        below = np.uint64(size - step)
        above, threshold = parent[below], least[below] - 1
        threshold = threshold if threshold > 1 else k + 1
        second_least[above] = min(second_least[above], max(least[above], threshold))
        least[above] = min(least[above], threshold)
    is_end[0] = hops[0] = 0
    for place in range(1, size):
        unaided = hops[parent[place]] + 1
        is_end[place] = second_least[place] <= unaided
        hops[place] = 1 if is_end[place] else unaided


@inner
def _flag(search: Search, k: int, tree: Tree, source: int) -> int:
    size = grow_tree(search, source, tree)
    choose_ends(tree, size, k)
    return size


_fill = ends_by(_flag)


@borrowing
def _mark_ends(k: int, grove: Grove) -> None:
    """`choose_ends` in all lanes of a grove at once.

    A node has a row of `spare` for `least` and later `hops`, and a `second` one for `second_least`.
    """
    links, count, spare, second = grove.links, grove.counts[LINKS], grove.spare, len(grove.distance)
    spare[:], grove.marks[:] = k + 1, 0
    for step in range(count):
        link = np.uint64(count - 1 - step)
        child, parent = halves(links[link, 0])
        below, above = child * LANES, parent * LANES
        lanes = links[link, 1] & ~below_mask(spare, below, 0, 3)
        beats_least = lanes & excess_mask(spare, above, below, 0)
        beats_second = lanes & excess_mask(spare, second + above, below, 0)
        copy_lanes(spare, second + above, below, -1, beats_second)
        copy_lanes(spare, second + above, above, 0, beats_least)
        copy_lanes(spare, above, below, -1, beats_least)
    spare[:second] = spare[2 * second :] = 0
    for step in range(count):
        link = np.uint64(step)
        (child, parent), lanes = halves(links[link, 0]), links[link, 1]
        below, above = child * LANES, parent * LANES
        ends = lanes & excess_mask(spare, above, second + below, -1)
        copy_lanes(spare, below, above, 1, lanes)
        copy_lanes(spare, below, 2 * second, 1, ends)
        grove.marks[np.uint64(child)] |= ends
