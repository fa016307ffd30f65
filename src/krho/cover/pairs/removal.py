"""Takes a shortcut out, counting what is lost, and puts it back."""

from krho.cover.pairs.cones import SUPPORTED
from krho.cover.pairs.insertion import count_arcs, directions, find_arc_cones, set_hops
from krho.cover.pairs.state import Cones, PairState
from krho.cover.pairs.table import by_layout, distance_at, find, list_cells, row_of
from krho.cover.tally import BACKWARD, FORWARD, NO_LIMIT
from krho.cover.work import LOGGED, LOOK_UP, PROBE, RECOUNT, REHASHED, REMOVAL, SCANNED_CELLS
from krho.runtime.arrays import int64
from krho.runtime.kernels import fused, inlined, inner

# The columns of `PairState.log`, which has a row for each pair whose hop count rose.
SOURCE, TARGET, CELL, _HOPS = 0, 1, 2, 3


@fused
def _list_arcs(state: PairState, row: int, node: int) -> int:
    """Put a row's arcs in `found` as (end, length), unless its last entry says they are there."""
    table, found = state.table, state.cones.found
    if found[-1, 0] != row:
        count = 0
        for index in range(list_cells(table, found, row, int64(2), table.nodes)):
            end, cell = found[index, 0], found[index, 1]
            found[count, 0], found[count, 1] = end, distance_at(table, cell)
            count += end != node
        found[-1, 0], found[-1, 1] = row, count
        state.tally.work += count + table.stride // SCANNED_CELLS
    return found[-1, 1]


@fused
def _recount(state: PairState, source: int, target: int, cell: int) -> int:
    """A pair's hop count by its first or last arc, whichever is quicker to find and to try.

    The pairs come by source, except those that end where the removed arc does.
    """
    table, arcs, at_head = state.table, state.cones.found, target == state.cones.nodes[FORWARD, 0]
    more_arcs = state.degrees[BACKWARD, target] - state.degrees[FORWARD, source]
    side = int64(more_arcs <= (2 * at_head - 1) * (RECOUNT + table.stride // SCANNED_CELLS))
    node, anchor = (target, source) if side else (source, target)
    distance, least, fewest = distance_at(table, cell), table.hops[cell] - 1, table.k
    # If the next pair has this node too, the rows at the ends of its arcs stay in the cache.
    turned, tried = side == at_head, _list_arcs(state, row_of(table, side, node), node)
    for arc in range(tried):
        end, length = arcs[arc, 0], arcs[arc, 1]
        row, other = (end, anchor) if turned else (anchor, end)
        rest = find(table, side if turned else 1 - side, row, other)
        tight = distance_at(table, rest) + length == distance
        # The removed arc is still there while its own pair is recounted.
        if tight & (table.hops[rest] < fewest) & (end != anchor):
            fewest = table.hops[rest]
            if fewest <= least:
                # The next pair is likely to go the same way, so this arc moves to the front.
                arcs[arc, 0], arcs[arc, 1] = arcs[0, 0], arcs[0, 1]
                arcs[0, 0], arcs[0, 1], tried = end, length, arc + 1
                break
    state.tally.work += RECOUNT + by_layout(table, 1, PROBE) * tried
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
    for row in range(first_row, tally.logged):
        source, target, cell = log[row, SOURCE], log[row, TARGET], log[row, CELL]
        if table.hops[cell] == level:
            hops = _recount(state, source, target, cell)
            loss += set_hops(state, source, target, cell, hops)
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
                hops = _recount(state, source, target, cell)
                if hops == level:
                    continue
                if tally.logged == len(log):
                    return NO_LIMIT
                entry = log[tally.logged]
                entry[SOURCE], entry[TARGET] = source, target
                entry[CELL], entry[_HOPS] = cell, level
                tally.logged += 1
                loss += set_hops(state, source, target, cell, hops)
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
        state.cones.found[-1, 0] = -1  # The arcs in it may be out of date.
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
    count_arcs(state, tail, head, int64(-1))
    for direction in range(directions(state)):
        start, end = (head, tail) if direction else (tail, head)
        if loss <= limit and find_arc_cones(state, start, end, length, SUPPORTED):
            loss += _raise_hops(state, length, limit - loss)
    state.tally.work += REMOVAL + by_layout(state.table, LOGGED, REHASHED) * state.tally.logged
    return loss


@fused
def put_back(state: PairState, tail: int, head: int, length: int) -> None:
    """Undo `take_out`."""
    for row in range(state.tally.logged - 1, -1, -1):
        entry = state.log[row]
        source, target, cell, hops = entry[SOURCE], entry[TARGET], entry[CELL], entry[_HOPS]
        set_hops(state, source, target, cell, hops)
    count_arcs(state, tail, head, int64(1))
