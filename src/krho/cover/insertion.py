"""What a shortcut would gain, and putting it in."""

from typing import Any

import numpy as np

from krho.cover.arcs import link
from krho.cover.cones import find_cones
from krho.cover.jit import inner
from krho.cover.state import HEAD, LENGTH, LOSS, TAIL, Demands, State, is_violated, random_below
from krho.cover.table import BACKWARD, FORWARD, Table, distance_at, find, is_symmetric

NO_LIMIT = 2**62
MAX_WEIGHT = 2**16 - 1
# A gain that would take more steps than this is estimated, so that hubs stay cheap.
_EXACT_STEPS = 2048


@inner
def set_hops(
    table: Table, demands: Demands, tally: Any, source: int, target: int, cell: int, hops: int
) -> int:
    """Change a pair's hop count. Return the weight of the demand that this breaks, if any."""
    change = np.int64(hops > table.k) - np.int64(table.hops[cell] > table.k)
    table.hops[cell] = hops
    if table.stride:
        table.hops[find(table, BACKWARD, target, source)] = hops
    if not change:
        return 0
    if distance_at(table, cell) < demands.tied_from[source]:
        demands.missing[source] += change
    else:
        demands.lacking[source] += change
        if demands.lacking[source] <= 0:
            return 0
        cell = find(table, FORWARD, source, source)  # Ties share the weight of the source's cell.
    if is_symmetric(table):
        demands.missing[target] += change
    if change < 0:
        return 0
    if not demands.listed[source]:
        demands.listed[source], demands.pending[tally.pending] = True, source
        tally.pending += 1
    return table.weights[cell]


@inner
def aim(state: State, tail: int, head: int, length: int, margin: int, patience: int) -> bool:
    """Find an arc's cones. False if its pair is in no ball, or is one hop for the purpose."""
    hops = state.table.hops[find(state.table, FORWARD, tail, head)]
    if not margin <= hops < state.table.absent:
        return False
    find_cones(
        state.table, state.arcs, state.cones, state.tally, tail, head, length, margin, patience
    )
    return True


@inner
def directions(state: State) -> int:
    """How many arcs of a shortcut the table must be told of."""
    return 2 if state.two_way and not is_symmetric(state.table) else 1


@inner
def gain(state: State, tail: int, head: int, length: int) -> int:
    """The weight of the demands that the shortcut would newly meet."""
    table, demands, tally = state.table, state.demands, state.tally
    nodes, distances, levels = state.cones.nodes, state.cones.distances, state.cones.levels
    total = 0
    for direction in range(directions(state)):
        start, end = (head, tail) if direction else (tail, head)
        if not aim(state, start, end, length, np.int64(2), np.int64(_EXACT_STEPS)):
            continue
        for before in range(table.k):
            first, stop = levels[BACKWARD, before], levels[BACKWARD, before + 1]
            reached = levels[FORWARD, table.k - before]
            if first == stop:
                break
            step = 1
            if (stop - first) * reached > _EXACT_STEPS:
                step = min(stop - first, (stop - first) * reached // _EXACT_STEPS)
                first += random_below(tally, step)
            for index in range(first, stop, step):
                source, lead = nodes[BACKWARD, index], distances[BACKWARD, index] + length
                if not is_violated(demands, source):
                    continue
                met, ties = 0, 0
                for other in range(reached):
                    # The arc's own end is looked up on the side that the cones just read.
                    if other:
                        cell = find(table, FORWARD, source, nodes[FORWARD, other])
                    else:
                        cell = find(table, BACKWARD, end, source)
                    distance = lead + distances[FORWARD, other]
                    if table.hops[cell] == table.k + 1 and distance_at(table, cell) == distance:
                        if distance < demands.tied_from[source]:
                            met += table.weights[cell]
                        else:
                            ties += 1
                if ties and demands.lacking[source] > 0:
                    weight = table.weights[find(table, FORWARD, source, source)]
                    met += weight * min(ties, demands.lacking[source])
                total += step * met
                tally.work += 2 + reached
    return total


@inner
def insert(state: State, tail: int, head: int, length: int, worth: int, reward: int) -> None:
    """Put the shortcut in. Each demand that it meets grows heavier by `reward`."""
    table, demands, tally = state.table, state.demands, state.tally
    nodes, distances, levels = state.cones.nodes, state.cones.distances, state.cones.levels
    for direction in range(directions(state)):
        start, end = (head, tail) if direction else (tail, head)
        if not aim(state, start, end, length, np.int64(2), np.int64(NO_LIMIT)):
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
                        if reward and table.hops[cell] > table.k:
                            _reward(table, demands, source, target, cell, reward)
                        set_hops(table, demands, tally, source, target, cell, hops)
                        tally.work += 4
                tally.work += 2 + levels[FORWARD, table.k - before]
    link(state.arcs, tail, head, length)
    if state.two_way:
        link(state.arcs, head, tail, length)
    row = state.shortcuts[tally.size]
    row[TAIL], row[HEAD], row[LENGTH], row[LOSS] = tail, head, length, worth
    tally.size += 1


@inner
def _reward(
    table: Table, demands: Demands, source: int, target: int, cell: int, reward: int
) -> None:
    if distance_at(table, cell) >= demands.tied_from[source]:
        if demands.lacking[source] != 1:
            return
        target, cell = source, find(table, FORWARD, source, source)
    weight = min(table.weights[cell] + reward, MAX_WEIGHT)
    table.weights[cell] = table.weights[find(table, BACKWARD, target, source)] = weight
