"""Takes out shortcuts whose loss is small."""

from typing import Any

import numpy as np

from krho.cover.arcs import SIZE, Arcs, arc_range, link, unlink
from krho.cover.insertion import NO_LIMIT, aim, directions, set_hops
from krho.cover.jit import borrowing, inner
from krho.cover.state import HEAD, LENGTH, LOSS, TAIL, State, random_below
from krho.cover.table import BACKWARD, FORWARD, Table, distance_at, find

# The columns of `State.log`, which has a row for each pair whose hop count rose.
_SOURCE, _TARGET, _CELL, _HOPS = 0, 1, 2, 3


@inner
def _recount(table: Table, arcs: Arcs, tally: Any, source: int, target: int, cell: int) -> int:
    """A pair's hop count by its first or last arc, whichever has the shorter list to try."""
    by_last = arcs.lists[BACKWARD, target, SIZE] <= arcs.lists[FORWARD, source, SIZE]
    side, node, anchor = (BACKWARD, target, source) if by_last else (FORWARD, source, target)
    distance, least, fewest = distance_at(table, cell), table.hops[cell] - 1, table.k
    first, stop = arc_range(arcs, side, node)
    for arc in range(first, stop):
        rest = find(table, 1 - side, anchor, np.int64(arcs.ends[arc]))
        if (table.hops[rest] < fewest) & (distance_at(table, rest) + arcs.lengths[arc] == distance):
            fewest = table.hops[rest]
            if fewest <= least:
                stop = arc + 1
                break
    tally.work += 8 + (stop - first) * (1 if table.stride else 3)
    return max(fewest, least) + 1


@inner
def _raise_hops(state: State, length: int, limit: int) -> int:
    """Recount the pairs between the cones of an arc that is gone. Stop at a loss above `limit`.

    Pairs are recounted in order of hops, so that all lower counts are final; one that rises is
    recounted again at its new level. This is Even and Shiloach's method, and allows zero weights.
    """
    table, arcs, demands, tally, log = (
        state.table,
        state.arcs,
        state.demands,
        state.tally,
        state.log,
    )
    nodes, distances, levels, rose = state.cones[:4]
    loss, first_logged = 0, tally.logged
    for level in range(1, table.k + 1):
        for row in range(first_logged, tally.logged):
            source, target, cell = log[row, _SOURCE], log[row, _TARGET], log[row, _CELL]
            if table.hops[cell] == level:
                hops = _recount(table, arcs, tally, source, target, cell)
                loss += set_hops(table, demands, tally, source, target, cell, hops)
                if loss > limit:
                    return loss
        tally.work += level + tally.logged - first_logged
        for before in range(level):
            after = level - 1 - before
            for index in range(levels[BACKWARD, before], levels[BACKWARD, before + 1]):
                # A pair can rise only if both its paths to the far end of the arc have.
                if after and before and not rose[BACKWARD, index]:
                    continue
                source, lead = nodes[BACKWARD, index], distances[BACKWARD, index] + length
                for other in range(levels[FORWARD, after], levels[FORWARD, after + 1]):
                    tally.work += 1
                    if after and before and not rose[FORWARD, other]:
                        continue
                    target = nodes[FORWARD, other]
                    cell = find(table, FORWARD, source, target)
                    hops = level
                    if (
                        table.hops[cell] == level
                        and distance_at(table, cell) == lead + distances[FORWARD, other]
                    ):
                        hops = _recount(table, arcs, tally, source, target, cell)
                    if hops > level:
                        if tally.logged == len(log):
                            return NO_LIMIT
                        entry = log[tally.logged]
                        entry[_SOURCE], entry[_TARGET] = source, target
                        entry[_CELL], entry[_HOPS] = cell, level
                        tally.logged += 1
                        loss += set_hops(table, demands, tally, source, target, cell, hops)
                        if loss > limit:
                            return loss
                    if not after:
                        rose[BACKWARD, index] = table.hops[cell] != level
                    if not before:
                        rose[FORWARD, other] = table.hops[cell] != level
    return loss


@inner
def _try_removal(state: State, tail: int, head: int, length: int, limit: int) -> int:
    """Remove the shortcut, unless the demands that this breaks weigh more than `limit`.

    Return that weight, or as much of it as was counted.
    """
    tally, loss, unlinked = state.tally, 0, 0
    tally.logged = 0
    for direction in range(2 if state.two_way else 1):
        start, end = (head, tail) if direction else (tail, head)
        told = directions(state) == 2 or direction == state.two_way
        aimed = told and aim(state, start, end, length, np.int64(1), np.int64(NO_LIMIT))
        unlink(state.arcs, start, end, length)
        unlinked += 1
        if aimed:
            loss += _raise_hops(state, length, limit - loss)
        if loss > limit:
            break
    if loss > limit:
        for row in range(tally.logged - 1, -1, -1):
            entry = state.log[row]
            source, target, cell, hops = entry[_SOURCE], entry[_TARGET], entry[_CELL], entry[_HOPS]
            set_hops(state.table, state.demands, tally, source, target, cell, hops)
        for direction in range(unlinked):
            start, end = (head, tail) if direction else (tail, head)
            link(state.arcs, start, end, length)
    tally.work += 30 + 8 * tally.logged
    return loss


@borrowing
def drop(state: State, lowest: int, highest: int, trusted: int, until: int) -> bool:
    """Go on with the sweep, latest first, until the work reaches `until`. True if it has ended.

    A shortcut goes if its loss is within a limit drawn from lowest … highest. One that is known
    to lose more than `trusted` is mostly passed over.
    """
    tally, shortcuts = state.tally, state.shortcuts
    while tally.sweep and tally.work < until:
        tally.sweep -= 1
        row = shortcuts[tally.sweep]
        limit = lowest + random_below(tally, highest - lowest + 1)
        if row[LOSS] > trusted:
            row[LOSS] -= row[LOSS] // 4
            continue
        row[LOSS] = _try_removal(state, row[TAIL], row[HEAD], row[LENGTH], limit)
        if row[LOSS] <= limit:
            tally.size -= 1
            for column in range(4):
                row[column] = shortcuts[tally.size, column]
    return tally.sweep == 0
