"""Draws an open demand, and lists shortcuts that would meet it."""

from typing import Any

from krho.cover.pairs.cones import find_interval
from krho.cover.pairs.state import (
    OpenDemands,
    PairState,
    is_required,
    is_violated,
    lacks_tie,
    may_move,
)
from krho.cover.pairs.table import PairTable, distance_at, find, target_at
from krho.cover.tally import BACKWARD, FORWARD
from krho.cover.work import BLOCK, PROPOSAL
from krho.runtime.arrays import int64
from krho.runtime.heap import join_halves
from krho.runtime.kernels import fused, inner
from krho.runtime.randomness import random_below
from krho.runtime.simd import LANES, below_mask, pop_lane


@inner
def draw_source(demands: OpenDemands, tally: Any) -> int:
    """Draw a violated source, or −1 if there is none."""
    while tally.pending:
        index = random_below(tally, tally.pending)
        source = int64(demands.pending[index])
        if is_violated(demands, source):
            return source
        tally.pending -= 1
        demands.pending[index], demands.listed[source] = demands.pending[tally.pending], False
    return -1


@fused
def draw_cell(table: PairTable, demands: OpenDemands, tally: Any, source: int) -> int:
    """The first cell after a random one that the violated `source` still wants."""
    first, stop = table.rows[source], table.rows[source + 1]
    block = first + random_below(tally, stop - first)
    while True:
        mask = below_mask(table.hops, block, table.k + 1, 1)
        tally.work += BLOCK
        while mask:
            lane, mask = pop_lane(mask)
            cell = block + lane
            if cell < stop and (
                is_required(table, demands, source, target_at(table, source, cell), cell)
                or lacks_tie(table, demands, source, cell)
            ):
                return cell
        block = block + LANES if block + LANES < stop else first


@inner
def propose(state: PairState, source: int, cell: int) -> int:
    """List shortcuts that fix the violated pair in `cell`: all, or a sample if they are many.

    They go to `state.proposals` as (ends, length), and their number is returned.
    """
    table, tally, proposals = state.table, state.tally, state.proposals
    nodes, distances, levels = state.cones.nodes, state.cones.distances, state.cones.levels
    target, distance = target_at(table, source, cell), distance_at(table, cell)
    find_interval(table, state.cones, tally, source, target, distance)
    choices = 0
    for before in range(table.k):
        tails = levels[FORWARD, before + 1] - levels[FORWARD, before]
        choices += tails * levels[BACKWARD, table.k - before]
    proposals[0, 0], proposals[0, 1] = join_halves(source, target), distance
    count = int64(may_move(state, source, target))
    for attempt in range(1, min(choices, 3 * len(proposals))):
        choice = attempt if choices <= len(proposals) else random_below(tally, min(choices, 2**31))
        before, heads = 0, levels[BACKWARD, table.k]
        while choice >= (levels[FORWARD, before + 1] - levels[FORWARD, before]) * heads:
            choice -= (levels[FORWARD, before + 1] - levels[FORWARD, before]) * heads
            before += 1
            heads = levels[BACKWARD, table.k - before]
        index, other = levels[FORWARD, before] + choice // heads, choice % heads
        tail, head = nodes[FORWARD, index], nodes[BACKWARD, other]
        length = distance - distances[FORWARD, index] - distances[BACKWARD, other]
        if not may_move(state, tail, head):
            continue
        middle = find(table, FORWARD, tail, head)
        tally.work += PROPOSAL
        if 1 < table.hops[middle] < table.absent and distance_at(table, middle) == length:
            proposals[count, 0], proposals[count, 1] = join_halves(tail, head), length
            count += 1
            if count == len(proposals):
                break
    return count
