"""Adds shortcuts by gain, from candidates that sampled violated pairs propose."""

from typing import Any

import numpy as np

from krho.arrays import Ints
from krho.cover.arcs import has_room
from krho.cover.cones import find_interval
from krho.cover.heap import pack, pop, push, unpack
from krho.cover.insertion import gain, insert
from krho.cover.jit import borrowing, inner
from krho.cover.simd import LANES, below_mask, pop_lane
from krho.cover.state import Demands, State, is_violated, random_below
from krho.cover.table import BACKWARD, FORWARD, Table, distance_at, find, is_symmetric, target_at

# A candidate's key is its negated gain, with this many random values to break ties.
_TIE_BREAKS = 256


@inner
def _violated_source(demands: Demands, tally: Any) -> int:
    """Draw a violated source, or −1 if there is none."""
    while tally.pending:
        index = random_below(tally, tally.pending)
        source = demands.pending[index]
        if is_violated(demands, source):
            return source
        tally.pending -= 1
        demands.pending[index], demands.listed[source] = demands.pending[tally.pending], False
    return -1


@inner
def _violated_cell(table: Table, demands: Demands, tally: Any, source: int) -> int:
    """The first cell after a random one that the violated `source` still wants."""
    first, stop = table.rows[source], table.rows[source + 1]
    block = first + random_below(tally, stop - first)
    while True:
        mask = below_mask(table.hops, block, table.k + 1, 1)
        tally.work += 2
        while mask:
            lane, mask = pop_lane(mask)
            cell = block + lane
            if cell < stop and (
                demands.lacking[source] > 0 or distance_at(table, cell) < demands.tied_from[source]
            ):
                return cell
        block = block + LANES if block + LANES < stop else first


@inner
def _offer(state: State, item: int, worth: int) -> None:
    push(state.candidates, -(worth * _TIE_BREAKS + random_below(state.tally, 256)), item)


@inner
def _propose(state: State, source: int, proposals: Ints) -> None:
    """Offer some of the shortcuts that would fix one violated pair of `source`."""
    table, tally = state.table, state.tally
    nodes, distances, levels = state.cones.nodes, state.cones.distances, state.cones.levels
    cell = _violated_cell(table, state.demands, tally, source)
    target, distance = target_at(table, source, cell), distance_at(table, cell)
    find_interval(table, state.cones, tally, source, target, distance)
    choices = 0
    for before in range(table.k):
        tails = levels[FORWARD, before + 1] - levels[FORWARD, before]
        choices += tails * levels[BACKWARD, table.k - before]
    proposals[0, 0], proposals[0, 1], count = pack(source, target), distance, 1
    for attempt in range(min(choices, 3 * len(proposals))):
        choice = attempt if choices <= len(proposals) else random_below(tally, min(choices, 2**31))
        before, heads = 0, levels[BACKWARD, table.k]
        while choice >= (levels[FORWARD, before + 1] - levels[FORWARD, before]) * heads:
            choice -= (levels[FORWARD, before + 1] - levels[FORWARD, before]) * heads
            before += 1
            heads = levels[BACKWARD, table.k - before]
        index, other = levels[FORWARD, before] + choice // heads, choice % heads
        tail, head = nodes[FORWARD, index], nodes[BACKWARD, other]
        length = distance - distances[FORWARD, index] - distances[BACKWARD, other]
        middle = find(table, FORWARD, tail, head)
        tally.work += 8
        if 1 < table.hops[middle] < table.absent and distance_at(table, middle) == length:
            proposals[count, 0], proposals[count, 1] = pack(tail, head), length
            count += 1
            if count == len(proposals):
                break
    for index in range(count):
        item, length = proposals[index, 0], proposals[index, 1]
        tail, head = unpack(item)
        if is_symmetric(table):
            item = pack(min(tail, head), max(tail, head))
        slot = (item * 0x2545F4914F6CDD1D >> 32) & (len(state.scored) - 1)
        if state.scored[slot] != item ^ tally.epoch or not state.candidates[0, 0]:
            state.scored[slot] = item ^ tally.epoch
            _offer(state, item, gain(state, tail, head, length))


@borrowing
def grow(
    state: State,
    proposals: Ints,
    head_start: int,
    samples: int,
    least: int,
    cheap: int,
    reward: int,
    until: int,
) -> bool:
    """Add shortcuts until the work reaches `until` or an array is full. True if it is done.

    It is done when no demand is open, or the best gain is below `least`.
    """
    table, tally, heap = state.table, state.tally, state.candidates
    while tally.work < until and tally.size < len(state.shortcuts) and has_room(state.arcs):
        for _ in range(head_start + samples):
            source = _violated_source(state.demands, tally)
            if source < 0:
                return True
            _propose(state, source, proposals)
        head_start = 0
        while heap[0, 0]:
            key, item = pop(heap)
            tail, head = unpack(item)
            length = distance_at(table, find(table, FORWARD, tail, head))
            worth = gain(state, tail, head, length)
            tally.work += 40
            if worth == 0:
                continue
            if heap[0, 0] and worth < -heap[1, 0] // _TIE_BREAKS and worth < -key // _TIE_BREAKS:
                _offer(state, item, worth)
            elif worth < least:
                _offer(state, item, worth)
                return True
            else:
                insert(state, tail, head, length, worth, reward if worth <= cheap else 0)
                break
    return False


@borrowing
def load(state: State, rows: Ints, until: int) -> int:
    """Insert these shortcuts, as far as work and room allow, and return how many went in."""
    done, tally = 0, state.tally
    while done < len(rows) and tally.work < until:
        if tally.size == len(state.shortcuts) or not has_room(state.arcs):
            break
        insert(state, rows[done, 0], rows[done, 1], rows[done, 2], np.int64(0), np.int64(0))
        done += 1
    return done
