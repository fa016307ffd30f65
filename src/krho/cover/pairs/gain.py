"""The weight of the demands that a shortcut would newly meet."""

from krho.cover.pairs.cones import IMPROVED, find_cones, mask_row
from krho.cover.pairs.insertion import directions, pair_weight
from krho.cover.pairs.state import PairState, is_required, is_violated, lacks_tie
from krho.cover.pairs.table import (
    PairTable,
    by_layout,
    distance_at,
    find,
    find_near,
    is_symmetric,
    row_of,
)
from krho.cover.tally import BACKWARD, BASE_WEIGHT, FORWARD
from krho.cover.work import BAND, BLOCK, CONE, PROBE, ROW, SCANNED_CELLS
from krho.runtime.arrays import Ints, int64
from krho.runtime.intrinsics import count_bits, prefetch
from krho.runtime.kernels import fused, inlined, inner
from krho.runtime.randomness import random_below
from krho.runtime.simd import below_mask, pop_lane, sum_mask

# A part of a gain that would take more steps than this is estimated, so that hubs stay cheap.
_EXACT_STEPS = 2048
# `Cones.blocks` has each side's cone as a count and (offset, mask) rows. Then comes the band:
# some levels of one of them. Last is the part of the band that is open for one node.
_BAND_ROWS, _OPEN_ROWS = 2, 3


@fused
def _worth(state: PairState, source: int, target: int, cell: int) -> int:
    """The weight of a violated pair. A tie counts only as far as its source lacks ties."""
    table, demands, claims, tally = state.table, state.demands, state.cones.claims, state.tally
    if is_required(table, demands, source, target, cell):
        return pair_weight(table, tally, cell)
    total = 0
    for end in range(1 + is_symmetric(table)):
        node = target if end else source
        if lacks_tie(table, demands, node, cell):
            if claims[node, 0] != tally.gains:
                claims[node, 0], claims[node, 1] = tally.gains, 0
            claims[node, 1] += 1
            if claims[node, 1] <= demands.lacking[node]:
                total += BASE_WEIGHT + demands.tie_stress[node]
    return total


@fused
def _hashed_gain(state: PairState, tail: int, head: int, length: int) -> int:
    table, cones, tally = state.table, state.cones, state.tally
    nodes, distances, levels = cones.nodes, cones.distances, cones.levels
    find_cones(table, cones, tally, tail, head, length, IMPROVED)
    total = 0
    for before in range(table.k):
        first, stop = levels[BACKWARD, before], levels[BACKWARD, before + 1]
        reached = levels[FORWARD, table.k - before]
        step = max(1, min(stop - first, (stop - first) * reached // _EXACT_STEPS))
        for index in range(first + random_below(tally, step), stop, step):
            source, lead = nodes[BACKWARD, index], distances[BACKWARD, index] + length
            for other in range(reached):
                target, distance = nodes[FORWARD, other], lead + distances[FORWARD, other]
                cell = find_near(table, source, target, other)
                if (table.hops[cell] == table.k + 1) & (distance_at(table, cell) == distance):
                    total += step * _worth(state, source, target, cell)
            tally.work += ROW + PROBE * reached
    return total


@inner
def _select(table: PairTable, blocks: Ints, side: int, row: int, lowest: int, levels: int) -> int:
    """Put some levels of a cone in the band, and return their number of nodes."""
    size, count = 0, 0
    for index in range(1, blocks[side, 0, 0] + 1):
        block = blocks[side, index, 0]
        mask = blocks[side, index, 1] & below_mask(table.hops, row + block, lowest, levels)
        blocks[_BAND_ROWS, size + 1, 0], blocks[_BAND_ROWS, size + 1, 1] = block, mask
        size += mask != 0
        count += count_bits(mask)
    blocks[_BAND_ROWS, 0, 0] = size
    return count


@inlined
def _against_band(state: PairState, side: int, node: int, lead: int, band_row: int) -> int:
    """The gain between one node of a cone and the band of the other cone."""
    table, band = state.table, state.cones.blocks[_BAND_ROWS]
    row, opened, size, total = row_of(table, 1 - side, node), state.cones.blocks[_OPEN_ROWS], 0, 0
    for index in range(1, band[0, 0] + 1):  # With no branch, the cache misses overlap.
        block = band[index, 0]
        mask = band[index, 1] & below_mask(table.hops, row + block, table.k + 1, 1)
        opened[size, 0], opened[size, 1] = block, mask
        prefetch(table.distances, row + block * (mask != 0))
        size += mask != 0
    for index in range(size):
        block = opened[index, 0]
        mask = opened[index, 1] & sum_mask(table.distances, row + block, band_row + block, 1, lead)
        state.tally.work += BLOCK + count_bits(mask)
        while mask:
            lane, mask = pop_lane(mask)
            other = block + lane
            if distance_at(table, row + other) == lead + distance_at(table, band_row + other):
                source, target = (node, other) if side else (other, node)
                total += _worth(state, source, target, row + other)
    state.tally.work += BAND + band[0, 0]
    return total


@inlined
def _level_against_band(
    state: PairState, side: int, level: int, step: int, row: int, band_row: int, length: int
) -> int:
    """The gain between the band and one level of a cone, estimated from each `step`-th node."""
    table, cone = state.table, state.cones.blocks[side]
    total, skip = 0, random_below(state.tally, step)
    for index in range(1, cone[0, 0] + 1):
        block = cone[index, 0]
        mask = cone[index, 1] & below_mask(table.hops, row + block, level, 1)
        while mask:
            lane, mask = pop_lane(mask)
            node, skip = block + lane, skip - 1
            if skip < 0:
                skip += step
                if side == FORWARD or is_violated(state.demands, node):
                    lead = distance_at(table, row + node) + length
                    total += step * _against_band(state, side, node, lead, band_row)
    return total


@fused
def _matrix_gain(state: PairState, tail: int, head: int, length: int) -> int:
    """The gain of one arc in a matrix, with its cones kept as bit masks.

    The arc meets a pair whose source is b hops before it and whose target is a hops after it if
    b + a < k. Invariant: `total` counts exactly the pairs with b < `before` or a < `after`, and the
    levels `before` and `after` hold `sources` and `targets` nodes. Each turn settles the smaller
    of these two levels against the *band*: the levels of the other cone that it has yet to meet.
    """
    table, tally, blocks = state.table, state.tally, state.cones.blocks
    rows = row_of(table, FORWARD, head), row_of(table, BACKWARD, tail)
    for side in range(2):
        far = row_of(table, side, head if side else tail)
        mask_row(table, blocks[side], rows[side], far, int64(1), length, IMPROVED)
    tally.work += 2 * CONE + 2 * table.stride // SCANNED_CELLS
    total, before, after, sources, targets = 0, int64(0), int64(0), 1, 1
    while before + after < table.k and sources and targets:
        side = BACKWARD if sources <= targets else FORWARD
        level, other_level, count = (before, after, sources) if side else (after, before, targets)
        levels = table.k - level - other_level
        reached = _select(table, blocks, 1 - side, rows[1 - side], other_level, levels)
        step = max(1, min(count, count * reached // (4 * _EXACT_STEPS)))
        total += _level_against_band(state, side, level, step, rows[side], rows[1 - side], length)
        count = _select(table, blocks, side, rows[side], level + 1, int64(1))
        tally.work += CONE + blocks[0, 0, 0] + blocks[1, 0, 0]
        if side:
            before, sources = before + 1, count
        else:
            after, targets = after + 1, count
    return total


@inner
def gain(state: PairState, tail: int, head: int, length: int) -> int:
    """Exact, unless the shortcut joins very many pairs."""
    table, total = state.table, 0
    state.tally.gains += 1
    for direction in range(directions(state)):
        start, end = (head, tail) if direction else (tail, head)
        if 1 < table.hops[find(table, FORWARD, start, end)] < table.absent:
            total += by_layout(table, _matrix_gain, _hashed_gain)(state, start, end, length)
    return total
