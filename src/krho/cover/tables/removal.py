"""Takes a shortcut out, counting what is lost, and puts it back."""

from typing import Any

from krho.cover.tables.arcs import SIZE, Arcs, arc_range, link, unlink
from krho.cover.tables.cones import SUPPORTED
from krho.cover.tables.insertion import NO_LIMIT, aim, directions, set_hops
from krho.cover.tables.pairs import BACKWARD, FORWARD, Table, distance_at, find, int64
from krho.cover.tables.state import Cones, State
from krho.runtime.kernels import inlined, inner

# The columns of `State.log`, which has a row for each pair whose hop count rose.
SOURCE, TARGET, CELL, _HOPS = 0, 1, 2, 3


@inlined
def _recount(table: Table, arcs: Arcs, tally: Any, source: int, target: int, cell: int) -> int:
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
    tally.work += 8 + (stop - first) * (1 if table.stride else 3)
    return max(fewest, least) + 1


@inlined
def _note_rise(cones: Cones, side: int, level: int, index: int) -> None:
    """Copy a node to the front of its level, over those that did not rise."""
    place = cones.risen[side, level]
    cones.nodes[side, place] = cones.nodes[side, index]
    cones.distances[side, place] = cones.distances[side, index]
    cones.risen[side, level] = place + 1


@inner
def _raise_hops(state: State, length: int, limit: int) -> int:
    """Recount the pairs between the cones of an arc that is gone. Stop at a loss above `limit`.

    Pairs are recounted in order of hops, so that all lower counts are final; one that rises is
    recounted again at its new level. This is Even and Shiloach's method, and allows zero weights.
    """
    table, arcs, demands = state.table, state.arcs, state.demands
    tally, log = state.tally, state.log
    nodes, distances, levels, risen = state.cones[:4]
    loss, first_logged = 0, tally.logged
    for level in range(1, table.k + 1):
        for row in range(first_logged, tally.logged):
            source, target, cell = log[row, SOURCE], log[row, TARGET], log[row, CELL]
            if table.hops[cell] == level:
                hops = _recount(table, arcs, tally, source, target, cell)
                loss += set_hops(table, demands, tally, source, target, cell, hops)
                if loss > limit:
                    return loss
        tally.work += level + tally.logged - first_logged
        for before in range(level):
            after = level - 1 - before
            # A pair can rise only if both its paths to the far end of the arc have.
            between = before > 0 and after > 0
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
                    tally.work += 2
                    if table.hops[cell] == level:
                        if distance_at(table, cell) != lead + distances[FORWARD, other]:
                            continue
                        hops = _recount(table, arcs, tally, source, target, cell)
                        if hops == level:
                            continue
                        if tally.logged == len(log):
                            return NO_LIMIT
                        entry = log[tally.logged]
                        entry[SOURCE], entry[TARGET] = source, target
                        entry[CELL], entry[_HOPS] = cell, level
                        tally.logged += 1
                        loss += set_hops(table, demands, tally, source, target, cell, hops)
                        if loss > limit:
                            return loss
                    if not after:
                        _note_rise(state.cones, BACKWARD, before, index)
                    if not before:
                        _note_rise(state.cones, FORWARD, after, other)
    return loss


@inner
def take_out(state: State, tail: int, head: int, length: int, limit: int) -> int:
    """Remove the shortcut's arcs, and return the weight of the demands that this breaks.

    Counting stops once that passes `limit`, and then `put_back` must follow.
    """
    loss = state.tally.logged = 0
    for direction in range(1 + state.two_way):
        start, end = (head, tail) if direction else (tail, head)
        # A symmetric table is told once, when both arcs are gone.
        told = loss <= limit and (directions(state) == 2 or direction == state.two_way)
        aimed = told and aim(state, start, end, length, SUPPORTED)
        unlink(state.arcs, start, end, length)
        if aimed:
            loss += _raise_hops(state, length, limit - loss)
    state.tally.work += 30 + 8 * state.tally.logged
    return loss


@inner
def put_back(state: State, tail: int, head: int, length: int) -> None:
    """Undo `take_out`."""
    for row in range(state.tally.logged - 1, -1, -1):
        entry = state.log[row]
        source, target, cell, hops = entry[SOURCE], entry[TARGET], entry[CELL], entry[_HOPS]
        set_hops(state.table, state.demands, state.tally, source, target, cell, hops)
    link(state.arcs, tail, head, length)
    if state.two_way:
        link(state.arcs, head, tail, length)
