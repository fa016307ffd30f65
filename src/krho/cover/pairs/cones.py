"""Finds the nodes on either side of a shortcut, and those between the ends of a pair."""

from typing import Any

from krho.cover.pairs.arcs import ArcLists, arc_range
from krho.cover.pairs.state import Cones
from krho.cover.pairs.table import PairTable, distance_at, find, row_of, target_at
from krho.cover.tally import BACKWARD
from krho.cover.work import CONE, PROBE, scan_work
from krho.runtime.arrays import Ints, int64
from krho.runtime.kernels import inner
from krho.runtime.simd import LANES, below_mask, excess_mask, pop_lane, sum_mask

# Margins: the paths that a new arc would improve, and those that may rest on a present one.
IMPROVED, SUPPORTED = int64(2), int64(1)


@inner
def mask_row(
    table: PairTable, blocks: Ints, near: int, far: int, sign: int, base: int, margin: int
) -> None:
    """Find the nodes under k hops in dense row `near` with distances far = base + sign · near.

    `blocks` gets a count, and then an (offset, mask) row for each block that has some. Memory is
    the limit: two passes with no branch read distances only where needed, and let reads overlap.
    """
    count = 0
    for block in range(0, table.stride, LANES):
        mask = below_mask(table.hops, near + block, 0, table.k)
        mask &= below_mask(table.hops, far + block, 0, table.absent)
        if margin:
            mask &= excess_mask(table.hops, far + block, near + block, margin)
        blocks[count + 1, 0], blocks[count + 1, 1] = block, mask
        count += mask != 0
    kept = 0
    for index in range(1, count + 1):
        block = blocks[index, 0]
        mask = blocks[index, 1] & sum_mask(table.distances, far + block, near + block, sign, base)
        blocks[kept + 1, 0], blocks[kept + 1, 1] = block, mask
        kept += mask != 0
    blocks[0, 0] = kept


@inner
def _scan(
    table: PairTable, cones: Cones, near: int, far: int, sign: int, base: int, margin: int
) -> int:
    """List the cells of `mask_row` in `cones.found`, checking long distances in full."""
    blocks, count = cones.blocks[0], 0
    mask_row(table, blocks, near, far, sign, base, margin)
    for index in range(1, blocks[0, 0] + 1):
        mask = blocks[index, 1]
        while mask:
            lane, mask = pop_lane(mask)
            node = blocks[index, 0] + lane
            cones.found[count, 0], cones.found[count, 1] = node, near + node
            count += distance_at(table, far + node) == base + sign * distance_at(table, near + node)
    return count


@inner
def _sort_by_hops(table: PairTable, cones: Cones, side: int, count: int) -> None:
    levels = cones.levels[side]
    for level in range(table.k + 2):
        levels[level] = 0
    for index in range(count):
        levels[table.hops[cones.found[index, 1]] + 2] += 1
    for level in range(2, table.k + 1):
        levels[level] += levels[level - 1]
    for index in range(count):
        cell = cones.found[index, 1]
        place = levels[table.hops[cell] + 1]
        levels[table.hops[cell] + 1] = place + 1
        cones.nodes[side, place] = cones.found[index, 0]
        cones.distances[side, place] = distance_at(table, cell)


@inner
def find_cones(
    table: PairTable,
    arcs: ArcLists,
    cones: Cones,
    tally: Any,
    tail: int,
    head: int,
    length: int,
    margin: int,
    patience: int,
) -> None:
    """Find the ends of the shortest paths of up to k hops that the arc (tail, head) could lie on.

    The forward cone has each t behind `head` with hops(tail, t) ≥ hops(head, t) + margin, and the
    backward cone mirrors it. A sparse table is walked, over `patience` arcs a side at most.
    """
    for side in range(2):
        start, anchor = (tail, head) if side else (head, tail)
        if table.stride:
            near, far = row_of(table, side, start), row_of(table, side, anchor)
            count = _scan(table, cones, near, far, int64(1), length, margin)
            _sort_by_hops(table, cones, side, count)
            tally.work += scan_work(table.k, table.stride, count)
            continue
        nodes, distances, levels = cones.nodes[side], cones.distances[side], cones.levels[side]
        tally.walks += 1
        nodes[0], distances[0], levels[0], levels[1] = start, 0, 0, 1
        cones.marks[start], count, walked = tally.walks, 1, 0
        for level in range(1, table.k):
            for index in range(levels[level - 1], levels[level]):
                first, stop = arc_range(arcs, side, nodes[index])
                stop = min(stop, first + patience - walked)
                walked += stop - first
                for arc in range(first, stop):
                    node = int64(arcs.ends[arc])
                    cell = find(table, side, anchor, node)
                    distance = distances[index] + arcs.lengths[arc]
                    if (
                        level + margin <= table.hops[cell] < table.absent
                        and distance_at(table, cell) == length + distance
                        and cones.marks[node] != tally.walks
                    ):
                        nodes[count], distances[count] = node, distance
                        cones.marks[node] = tally.walks
                        count += 1
            levels[level + 1] = count
        tally.work += CONE + table.k + PROBE * walked


@inner
def find_interval(
    table: PairTable, cones: Cones, tally: Any, source: int, target: int, distance: int
) -> None:
    """Find the nodes on the pair's shortest paths that are under k hops from either end.

    The forward side has those near `source`, and the backward side those near `target`.
    """
    for side in range(2):
        count = 0
        if table.stride:
            start, anchor = (target, source) if side else (source, target)
            near, far = row_of(table, side, start), row_of(table, 1 - side, anchor)
            count = _scan(table, cones, near, far, int64(-1), distance, int64(0))
            tally.work += scan_work(table.k, table.stride, count)
        else:
            for cell in range(table.rows[source], table.rows[source + 1]):
                hops, covered = table.hops[cell], distance_at(table, cell)
                if (hops < (table.absent if side else table.k)) & (covered <= distance):
                    node = target_at(table, source, cell)
                    rest = find(table, BACKWARD, target, node)
                    if (
                        table.hops[rest] < (table.k if side else table.absent)
                        and covered + distance_at(table, rest) == distance
                    ):
                        cones.found[count, 0], cones.found[count, 1] = node, rest if side else cell
                        count += 1
            tally.work += CONE + table.k + table.rows[source + 1] - table.rows[source]
        _sort_by_hops(table, cones, side, count)
