"""Takes a shortcut out, counting what is lost, and puts it back."""

from typing import Any

from krho.cover.pairs.arcs import SIZE, ArcLists, arc_range, link, unlink
from krho.cover.pairs.cones import SUPPORTED
from krho.cover.pairs.insertion import directions, find_arc_cones, set_hops
from krho.cover.pairs.state import Cones, PairState
from krho.cover.pairs.table import (
    PairTable,
    by_layout,
    distance_at,
    find,
    lanes_between,
    probe,
    row_of,
    width,
)
from krho.cover.tally import BACKWARD, FORWARD, NO_LIMIT
from krho.cover.work import BLOCK, LOGGED, LOOK_UP, PROBE, RECOUNT, REHASHED, REMOVAL
from krho.runtime.arrays import int64
from krho.runtime.intrinsics import count_bits
from krho.runtime.kernels import fused, inlined, inner
from krho.runtime.simd import LANES, pop_lane

# The columns of `PairState.log`, which has a row for each pair whose hop count rose.
SOURCE, TARGET, CELL, _HOPS = 0, 1, 2, 3


@fused
def _recount_hashed(
    table: PairTable, arcs: ArcLists, tally: Any, source: int, target: int, cell: int
) -> int:
    """A pair's hop count by its first or last arc, whichever is quicker to find and to try."""
    read, probed, anchor = row_of(table, BACKWARD, target), source, source
    more_arcs = arcs.lists[BACKWARD, target, SIZE] - arcs.lists[FORWARD, source, SIZE]
    if more_arcs * LANES + width(table, read) > width(table, probed):
        read, probed, anchor = probed, read, target
    distance, least, fewest = distance_at(table, cell), table.hops[cell] - 1, table.k
    stop = table.rows[read + 1]
    for block in range(table.rows[read], stop, LANES):
        mask = lanes_between(table.hops, block, stop, int64(1), int64(1))
        tally.work += BLOCK + PROBE * count_bits(mask)
        while mask:
            lane, mask = pop_lane(mask)
            node = int64(table.targets[block + lane])
            rest = probe(table, probed, node)
            tight = distance_at(table, rest) + distance_at(table, block + lane) == distance
            if tight & (table.hops[rest] < fewest) & (node != anchor):
                fewest = table.hops[rest]
                if fewest <= least:
                    return least + 1
    return fewest + 1


@fused
def _recount_in_matrix(
    table: PairTable, arcs: ArcLists, tally: Any, source: int, target: int, cell: int
) -> int:
    """A pair's hop count by its first or last arc, whichever has the shorter list to try."""
    by_last = arcs.lists[BACKWARD, target, SIZE] <= arcs.lists[FORWARD, source, SIZE]
    side, node, anchor = (BACKWARD, target, source) if by_last else (FORWARD, source, target)
    distance, least, fewest = distance_at(table, cell), table.hops[cell] - 1, table.k
    first, stop = arc_range(arcs, side, node)
    for arc in range(first, stop):
        rest = find(table, 1 - side, anchor, int64(arcs.ends[arc]))
        if (table.hops[rest] < fewest) & (distance_at(table, rest) + arcs.lengths[arc] == distance):
            fewest = table.hops[rest]
            if fewest <= least:
                # The next pair is likely to go the same way, so this arc moves to the front.
                stop = arc + 1
                arcs.ends[first], arcs.ends[arc] = arcs.ends[arc], arcs.ends[first]
                arcs.lengths[first], arcs.lengths[arc] = arcs.lengths[arc], arcs.lengths[first]
                break
    tally.work += RECOUNT + stop - first
    return max(fewest, least) + 1


@inlined
def _note_rise(cones: Cones, side: int, level: int, index: int) -> None:
    """Copy a node to the front of its level, over those that did not rise."""
    place = cones.risen[side, level]
    cones.nodes[side, place] = cones.nodes[side, index]
    cones.distances[side, place] = cones.distances[side, index]
    cones.risen[side, level] = place + 1


@fused
def _recount_logged(state: PairState, first_row: int, level: int, limit: int) -> int:
    """Recount the pairs that have risen to `level`, and return the loss. Stop above `limit`."""
    table, tally, log, loss = state.table, state.tally, state.log, 0
    recount = by_layout(table, _recount_in_matrix, _recount_hashed)
    for row in range(first_row, tally.logged):
        source, target, cell = log[row, SOURCE], log[row, TARGET], log[row, CELL]
        if table.hops[cell] == level:
            hops = recount(table, state.arcs, tally, source, target, cell)
            loss += set_hops(table, state.demands, tally, source, target, cell, hops)
            if loss > limit:
                return loss
    tally.work += level + tally.logged - first_row
    return loss


@fused
def _recount_between(state: PairState, before: int, after: int, length: int, limit: int) -> int:
    """Recount the pairs between two levels of the cones, and return the loss. Stop above `limit`.

    A pair can rise only if both its paths to the far end of the arc have. So the turns with
    `after` or `before` at 0 move the nodes of such paths to the front of their level, up to
    `risen`, and the other turns read only those.
    """
    table, tally, log = state.table, state.tally, state.log
    nodes, distances, levels, risen = state.cones[:4]
    recount = by_layout(table, _recount_in_matrix, _recount_hashed)
    loss, level, between = 0, before + 1 + after, before > 0 and after > 0
    sources = risen[BACKWARD, before] if between else levels[BACKWARD, before + 1]
    targets = risen[FORWARD, after] if between else levels[FORWARD, after + 1]
    if not after:
        risen[BACKWARD, before] = levels[BACKWARD, before]
    if not before:
        risen[FORWARD, after] = levels[FORWARD, after]
    for index in range(levels[BACKWARD, before], sources):
        source, lead = nodes[BACKWARD, index], distances[BACKWARD, index] + length
        for other in range(levels[FORWARD, after], targets):
            target = nodes[FORWARD, other]
            cell = find(table, FORWARD, source, target)
            tally.work += LOOK_UP
            if table.hops[cell] == level:
                if distance_at(table, cell) != lead + distances[FORWARD, other]:
                    continue
                hops = recount(table, state.arcs, tally, source, target, cell)
                if hops == level:
                    continue
                if tally.logged == len(log):
                    return NO_LIMIT
                entry = log[tally.logged]
                entry[SOURCE], entry[TARGET] = source, target
                entry[CELL], entry[_HOPS] = cell, level
                tally.logged += 1
                loss += set_hops(table, state.demands, tally, source, target, cell, hops)
                if loss > limit:
                    return loss
            if not after:
                _note_rise(state.cones, BACKWARD, before, index)
            if not before:
                _note_rise(state.cones, FORWARD, after, other)
    return loss


@fused
def _raise_hops(state: PairState, length: int, limit: int) -> int:
    """Recount the pairs between the cones of an arc that is gone. Stop at a loss above `limit`.

    Invariant: when a level begins, every count below it is final, no count is too high, and the
    log has each pair that rose, once, with its old count. A pair that rises is recounted again at
    its new level. This is Even and Shiloach's method, and allows zero weights.
    """
    loss, first_row = 0, state.tally.logged
    for level in range(1, state.table.k + 1):
        loss += _recount_logged(state, first_row, level, limit - loss)
        for before in range(level):
            if loss <= limit:
                loss += _recount_between(state, before, level - 1 - before, length, limit - loss)
        if loss > limit:
            break
    return loss


@inner
def take_out(state: PairState, tail: int, head: int, length: int, limit: int) -> int:
    """Remove the shortcut's arcs, and return the weight of the demands that this breaks.

    Counting stops once that passes `limit`, and then `put_back` must follow.
    """
    loss = state.tally.logged = 0
    for direction in range(1 + state.two_way):
        start, end = (head, tail) if direction else (tail, head)
        # A symmetric table is told once, when both arcs are gone.
        told = loss <= limit and (directions(state) == 2 or direction == state.two_way)
        affected = told and find_arc_cones(state, start, end, length, SUPPORTED)
        unlink(state.arcs, start, end, length)
        if affected:
            loss += _raise_hops(state, length, limit - loss)
    state.tally.work += REMOVAL + by_layout(state.table, LOGGED, REHASHED) * state.tally.logged
    return loss


@fused
def put_back(state: PairState, tail: int, head: int, length: int) -> None:
    """Undo `take_out`."""
    for row in range(state.tally.logged - 1, -1, -1):
        entry = state.log[row]
        source, target, cell, hops = entry[SOURCE], entry[TARGET], entry[CELL], entry[_HOPS]
        set_hops(state.table, state.demands, state.tally, source, target, cell, hops)
    link(state.arcs, tail, head, length)
    if state.two_way:
        link(state.arcs, head, tail, length)
