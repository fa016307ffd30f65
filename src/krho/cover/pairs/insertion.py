"""Puts a shortcut in, and keeps hop counts and demands up to date."""

from typing import Any, cast

import numpy as np

from krho.cover.pairs.cones import IMPROVED, find_cones
from krho.cover.pairs.state import OpenDemands, PairState, is_required
from krho.cover.pairs.table import (
    PairTable,
    by_layout,
    distance_at,
    fetch,
    find,
    is_symmetric,
    write_hops,
)
from krho.cover.tally import BACKWARD, BASE_WEIGHT, FORWARD, HEAD, LENGTH, LOSS, TAIL
from krho.cover.work import ROW, UPDATE
from krho.runtime.arrays import int64
from krho.runtime.kernels import fused, inlined, inner

# A literal would get a kernel of its own.
NO, YES = cast(bool, np.False_), cast(bool, np.True_)
_MAX_STRESS = 2**16 - 1


@fused
def set_hops(state: PairState, source: int, target: int, cell: int, hops: int) -> int:
    """Change a pair's hop count. Return the weight of the demand that this breaks, if any."""
    table, demands, tally = state.table, state.demands, state.tally
    change = int64(hops > table.k) - int64(table.hops[cell] > table.k)
    write_hops(table, cell, hops)
    write_hops(table, find(table, BACKWARD, target, source), hops)
    if not change:
        return 0
    required = is_required(table, demands, source, target, cell)
    weight = pair_weight(table, tally, cell) if required and change > 0 else 0
    for end in range(1 + is_symmetric(table)):
        node = target if end else source
        if required:
            demands.missing[node] += change
        elif distance_at(table, cell) == demands.tied_from[node]:
            demands.lacking[node] += change
            if change > 0 and demands.lacking[node] > 0:
                weight += BASE_WEIGHT + demands.tie_stress[node]
    if weight and not demands.listed[source]:
        demands.listed[source], demands.pending[tally.pending] = True, source
        tally.pending += 1
    return weight


@inner
def pair_weight(table: PairTable, tally: Any, cell: int) -> int:
    """The weight of a pair that is no tie."""
    return BASE_WEIGHT + table.stress[cell] if tally.stressed else BASE_WEIGHT


@fused
def find_arc_cones(state: PairState, tail: int, head: int, length: int, margin: int) -> bool:
    """Find an arc's cones. False if its pair is in no ball, or has fewer hops than `margin`."""
    hops = state.table.hops[find(state.table, FORWARD, tail, head)]
    if not margin <= hops < state.table.absent:
        return False
    find_cones(state.table, state.cones, state.tally, tail, head, length, margin)
    _fetch_ends(state, tail, head)
    return True


@fused
def _fetch_ends(state: PairState, tail: int, head: int) -> None:
    for side in range(2):
        for index in range(state.cones.levels[side, state.table.k]):
            fetch(state.table, 1 - side, state.cones.nodes[side, index], head if side else tail)


@inlined
def directions(state: PairState) -> int:
    """How many arcs of a shortcut the table must be told of."""
    return 2 if state.two_way and not is_symmetric(state.table) else 1


@inner
def has_room(state: PairState) -> bool:
    """Whether one more shortcut fits."""
    return state.tally.size < len(state.shortcuts)


@fused
def count_arcs(state: PairState, tail: int, head: int, change: int) -> None:
    """Note a shortcut more or less in `degrees`."""
    for side in range(1 + state.two_way):
        state.degrees[side, tail] += change
        state.degrees[1 - side, head] += change


@inner
def insert(
    state: PairState, tail: int, head: int, length: int, stress: bool, counted: bool
) -> None:
    """Put the shortcut in. With `stress`, each demand that it meets grows heavier by half.

    If its gain was just `counted`, a hashed table still has its cones.
    """
    table, demands, tally = state.table, state.demands, state.tally
    nodes, distances, levels = state.cones.nodes, state.cones.distances, state.cones.levels
    tally.stressed |= stress
    for direction in range(directions(state)):
        start, end = (head, tail) if direction else (tail, head)
        if by_layout(table, False, counted):
            _fetch_ends(state, start, end)
        elif not find_arc_cones(state, start, end, length, IMPROVED):
            continue
        for before in range(table.k):
            for index in range(levels[BACKWARD, before], levels[BACKWARD, before + 1]):
                source, lead = nodes[BACKWARD, index], distances[BACKWARD, index] + length
                after = 0
                for other in range(levels[FORWARD, table.k - before]):
                    while other >= levels[FORWARD, after + 1]:
                        after += 1
                    target, hops = nodes[FORWARD, other], before + 1 + after
                    cell = find(table, FORWARD, source, target)
                    if (
                        hops < table.hops[cell] < table.absent
                        and distance_at(table, cell) == lead + distances[FORWARD, other]
                    ):
                        if stress and table.hops[cell] > table.k:
                            _stress(table, demands, source, target, cell)
                        set_hops(state, source, target, cell, hops)
                        tally.work += UPDATE
                tally.work += ROW + levels[FORWARD, table.k - before]
    count_arcs(state, tail, head, int64(1))
    row = state.shortcuts[tally.size]
    row[TAIL], row[HEAD], row[LENGTH], row[LOSS] = tail, head, length, 0
    tally.size += 1


@inner
def _stress(table: PairTable, demands: OpenDemands, source: int, target: int, cell: int) -> None:
    if distance_at(table, cell) < demands.tied_from[source]:
        reverse = find(table, BACKWARD, target, source)
        table.stress[cell] = table.stress[reverse] = _raised(table.stress[cell])
    elif demands.lacking[source] == 1:
        demands.tie_stress[source] = _raised(demands.tie_stress[source])


@inner
def _raised(stress: int) -> int:
    return min(stress + (BASE_WEIGHT + stress) // 2, _MAX_STRESS)


@fused
def insert_plainly(state: PairState, tail: int, head: int, length: int) -> None:
    """Put the shortcut in, and stress nothing."""
    insert(state, tail, head, length, NO, NO)
