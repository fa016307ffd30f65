"""The balls of 64 sources at once, on unit weights. Each source has a *lane*: one bit of a word.

Large balls overlap, so one reading of an arc serves all lanes. `links.py` adds the trees, which
are the very ones that `closest_paths.py` finds.
"""

from typing import NamedTuple

import numpy as np

from krho.runtime.arrays import Array, Ints, aligned_empty
from krho.runtime.kernels import borrowing, inner
from krho.runtime.ragged import span
from krho.runtime.simd import LANES, below_mask, copy_lanes, pop_lane
from krho.trees.workspace import NODES, Ball, Search

NO_LANE = -1
LEVELS, LINKS = range(2)  # What `Grove.counts` counts.
LEAST_SHARE = 1 / 16  # Of the nodes, in the mean ball.
MOST_LEVELS = 127  # A distance and a weight must add up within a byte.
_FEWEST_NODES, _MOST_NODES = 512, 2**23
# Each level is a pass over the graph, so deep and small balls are better searched one by one,
# above all while there are no shortcuts to read.
_LEVELS_AT_FULL_SHARE, _LEVELS_WITHOUT_SHORTCUTS = 400, 64
_BYTES_PER_NODE, _BYTES_PER_ARC, _BYTES_PER_KEY = 43 * LANES, 12, 16


class Grove(NamedTuple):
    """One thread's batch of sources. It holds the ball of a source if that has a `lane_of`.

    A row of `visits` has a node and the lanes that reach it at one distance. They are in the order
    (distance, node), and those at distance d are `span(visit_offsets, d)`. A row of `links` has a
    child with its parent, and the lanes in which that holds. `marks` and the three `masks` are
    sets of lanes by node, and `distance` and `spare` have a byte for each node and lane.

    By lane, `members` has the marked nodes, of which `level_ends[d]` lie within distance d, and
    `parent_of` has each node's parent. An arc is *tight* in the lanes where it lies on a shortest
    path. Those into a node are listed from its `tight_starts` to its `tight_ends`.
    """

    lane_of: Array
    sources: Array
    counts: Ints
    sizes: Array
    visits: Ints
    visit_offsets: Ints
    links: Ints
    marks: Ints
    masks: Ints
    distance: Array
    spare: Array
    members: Array
    level_ends: Ints
    parent_of: Array
    tight_starts: Ints
    tight_ends: Ints
    tight_tails: Array
    tight_lanes: Ints


def grove_levels(search: Search, mean_ball: float, has_shortcuts: bool) -> int:
    """The depth up to which a ball is worth a lane, or 0 if none is."""
    nodes = len(search.arcs.offsets) - 1
    most = _LEVELS_AT_FULL_SHARE if has_shortcuts else _LEVELS_WITHOUT_SHORTCUTS
    levels = min(MOST_LEVELS, int(most * mean_ball / max(nodes, 1)))
    return levels if levels > search.k and _FEWEST_NODES <= nodes < _MOST_NODES else 0


def grove_bytes(nodes: int, arcs: int, threads: int) -> int:
    """The most that the groves and their keys take."""
    return threads * (_BYTES_PER_NODE * nodes + _BYTES_PER_ARC * arcs) + _BYTES_PER_KEY * arcs


def new_grove(nodes: int, arcs: int, levels: int) -> Grove:
    """Scratch for one thread."""
    return Grove(
        lane_of=np.full(nodes, NO_LANE, np.int8),
        sources=np.zeros(LANES, np.uint32),
        counts=np.zeros(2, np.int64),
        sizes=aligned_empty(LANES, np.uint32),
        visits=np.empty((nodes * LANES + 1, 2), np.int64),
        visit_offsets=np.zeros(levels + 2, np.int64),
        links=np.empty((nodes * LANES, 2), np.int64),
        marks=np.empty(nodes, np.int64),
        masks=np.empty((3, nodes), np.int64),
        distance=aligned_empty(nodes * LANES, np.uint8),
        spare=aligned_empty((2 * nodes + 1) * LANES, np.uint8),
        members=np.empty((LANES, nodes), np.uint32),
        level_ends=np.empty((levels + 1, LANES), np.int64),
        parent_of=np.empty((LANES, nodes), np.uint32),
        tight_starts=np.empty(nodes, np.int64),
        tight_ends=np.empty(nodes, np.int64),
        tight_tails=np.empty(arcs, np.uint32),
        tight_lanes=np.empty(arcs, np.int64),
    )


@borrowing
def find_balls(search: Search, sources: Ints, grove: Grove) -> int:
    """Breadth-first search from up to `LANES` sources, which marks their balls.

    A source whose ball has too many levels gets no lane. Returns how many have one.
    """
    offsets, heads, _ = search.arcs
    seen, reached, visits, sizes = grove.marks, grove.masks[0], grove.visits, grove.sizes
    seen[:], reached[:], sizes[:], grove.distance[:] = 0, 0, 0, 0
    for source in grove.sources:
        grove.lane_of[source] = NO_LANE
    for lane, source in enumerate(sources):
        reached[source], grove.sources[lane] = 1 << lane, source
    growing, level, count = -1, 0, 0
    while growing and level < len(grove.level_ends):
        for node in range(len(seen)):
            lanes = reached[node] & growing & ~seen[node]
            visits[np.uint64(count), 0], visits[np.uint64(count), 1] = node, lanes
            count += lanes != 0
        grove.visit_offsets[level + 1], arrived = count, 0
        for visit in span(grove.visit_offsets, level):
            row, lanes = visits[visit, 0] * LANES, visits[visit, 1]
            arrived |= lanes
            copy_lanes(sizes, 0, 0, 1, lanes)
            copy_lanes(grove.distance, row, row, level, lanes)
        growing, last = arrived & below_mask(sizes, 0, 0, search.rho + 1), count
        # Drop the last ties.
        while not search.all_ties and ~below_mask(sizes, 0, 0, search.rho + 2):
            last -= 1
            lanes = visits[last, 1] & ~below_mask(sizes, 0, 0, search.rho + 2)
            visits[last, 1] ^= lanes
            copy_lanes(sizes, 0, 0, -1, lanes)
        for visit in span(grove.visit_offsets, level):
            node, lanes = visits[visit, 0], visits[visit, 1]
            if search.no_ties:
                lanes = visits[visit, 1] = lanes & growing
            seen[node] |= lanes
            if lanes & growing:
                for arc in span(offsets, node):
                    reached[heads[arc]] |= lanes
        level += 1
    grove.counts[LEVELS], planted = level, 0
    for lane, source in enumerate(sources):
        if not growing >> lane & 1:
            grove.lane_of[source], planted = lane, planted + 1
    return planted


@borrowing
def list_members(grove: Grove) -> None:
    """Sort the marked nodes of each ball into its lane."""
    sizes = grove.sizes
    sizes[:] = 0
    for level in range(grove.counts[LEVELS]):
        for visit in span(grove.visit_offsets, level):
            node = np.uint32(grove.visits[visit, 0])
            lanes = grove.visits[visit, 1] & grove.marks[node]
            while lanes:
                lane, lanes = pop_lane(lanes)
                at = np.uint64(lane)
                grove.members[at, sizes[at]] = node
                sizes[at] += 1
        for lane in range(LANES):
            grove.level_ends[level, lane] = sizes[lane]


@inner
def is_planted(grove: Grove, source: int) -> bool:
    """Whether the grove holds the ball of `source`."""
    return len(grove.lane_of) > 0 and grove.lane_of[source] != NO_LANE


@inner
def take_members(grove: Grove, source: int, ball: Ball) -> int:
    """Copy the members of a planted source and their distances to `ball`. Returns their number."""
    for node in ball.node[: ball.counts[NODES]]:  # What the last search has left.
        ball.position[node] = len(ball.position) - 1
    lane, first, ball.counts[NODES] = grove.lane_of[source], 0, 0
    for level in range(grove.counts[LEVELS]):
        members, stop = grove.members[lane], grove.level_ends[level, lane]
        for at in range(np.uint64(first), np.uint64(stop)):
            ball.node[at], ball.distance[at] = members[at], level
        first = stop
    return first
