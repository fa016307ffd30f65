"""Visits each shortcut, to drop it or to exchange it for another that does its job."""

import math

from krho.cover.construction.proposals import draw_cell, propose, read_note, write_note
from krho.cover.tables.arcs import SIZE, has_room
from krho.cover.tables.gain import gain
from krho.cover.tables.heap import unpack
from krho.cover.tables.insertion import UNSTRESSED, insert
from krho.cover.tables.pairs import BACKWARD, FORWARD, PairTable, distance_at, find, int64
from krho.cover.tables.removal import CELL, SOURCE, TARGET, put_back, take_out
from krho.cover.tables.state import HEAD, LENGTH, LOSS, TAIL, State, random_below
from krho.cover.tables.work import MEND
from krho.runtime.kernels import borrowing, inlined, inner

_RANDOM_STEPS = 2**10
_SHARED_BONUS = 10.0


@inlined
def _serves(
    table: PairTable, source: int, target: int, distance: int, tail: int, head: int, length: int
) -> bool:
    """Whether the arc would give the pair a shortest path of at most k hops."""
    before, after = find(table, FORWARD, source, tail), find(table, BACKWARD, target, head)
    return (
        int64(table.hops[before]) + int64(table.hops[after]) < table.k
        and distance_at(table, before) + length + distance_at(table, after) == distance
    )


@inlined
def _mends_pairs(state: State, tail: int, head: int, length: int) -> bool:
    """Whether the shortcut would fix every pair, ties aside, that the latest removal broke."""
    table, log = state.table, state.log
    for row in range(state.tally.logged - 1, -1, -1):
        source, target, cell = log[row, SOURCE], log[row, TARGET], log[row, CELL]
        distance = distance_at(table, cell)
        state.tally.work += MEND
        if (
            table.hops[cell] > table.k
            and distance < state.demands.tied_from[source]
            and not _serves(table, source, target, distance, tail, head, length)
            and not (state.two_way and _serves(table, source, target, distance, head, tail, length))
        ):
            return False
    return True


@inner
def _propose_for_loss(state: State) -> tuple[int, int]:
    """Propose for the nearest broken pair, which has the fewest fixes, or else for a tie.

    Return the number of proposals, and a source that lacks ties or −1.
    """
    table, demands, log = state.table, state.demands, state.log
    source, cell, lacking_source = -1, -1, -1
    for row in range(state.tally.logged):
        if table.hops[log[row, CELL]] <= table.k:
            continue
        distance = distance_at(table, log[row, CELL])
        if distance >= demands.tied_from[log[row, SOURCE]]:
            if demands.lacking[log[row, SOURCE]] > 0:
                lacking_source = log[row, SOURCE]
        elif cell < 0 or distance < distance_at(table, cell):
            source, cell = log[row, SOURCE], log[row, CELL]
    if cell < 0:
        source, cell = lacking_source, draw_cell(table, demands, state.tally, lacking_source)
    return propose(state, source, cell), lacking_source


@inner
def _substitute(state: State, old_tail: int, old_head: int, loss: int) -> int:
    """Of the proposals that make up for the whole loss, the most promising, or −1."""
    table, lists, tally = state.table, state.arcs.lists, state.tally
    count, lacking_source = _propose_for_loss(state)
    best, best_promise = -1, -1.0
    for index in range(count):
        tail, head = unpack(state.proposals[index, 0])
        length = state.proposals[index, 1]
        if (tail == old_tail and head == old_head) or (tail == old_head and head == old_tail):
            continue
        if not _mends_pairs(state, tail, head, length):
            continue
        if lacking_source >= 0:
            near = state.two_way or table.hops[find(table, FORWARD, lacking_source, tail)] < table.k
            if not near or gain(state, tail, head, length) < loss:
                continue
        # A shortcut between busy nodes serves more pairs on the side. One that could also stand
        # in for another shortcut makes that one redundant.
        promise = math.log((lists[BACKWARD, tail, SIZE] + 1) * (lists[FORWARD, head, SIZE] + 1))
        promise += random_below(tally, _RANDOM_STEPS) / _RANDOM_STEPS
        noted = read_note(state, tail, head)
        if noted != tally.sweep and 0 <= noted < tally.size:
            promise += _SHARED_BONUS
        write_note(state, tail, head, tally.sweep)
        if promise > best_promise:
            best, best_promise = index, promise
    return best


@borrowing
def sweep(state: State, drop_limit: int, exchange_limit: int, until: int) -> bool:
    """Go on with the sweep, latest shortcut first, until the work is `until`. True at its end.

    A shortcut is dropped if its loss is within a limit drawn from 0 … `drop_limit`, and else
    exchanged, if possible, if its loss is within `exchange_limit`. With both limits 0 each
    shortcut is tried; otherwise one that lost far too much lately is passed over for a while.
    """
    tally, shortcuts = state.tally, state.shortcuts
    while tally.sweep and tally.work < until and has_room(state.arcs):
        tally.sweep -= 1
        row = shortcuts[tally.sweep]
        if row[LOSS] > max(drop_limit, exchange_limit) > 0:
            row[LOSS] -= row[LOSS] // 4 + 1
            continue
        tail, head, length = row[TAIL], row[HEAD], row[LENGTH]
        droppable = random_below(tally, drop_limit + 1)
        limit = max(droppable, exchange_limit)
        loss = take_out(state, tail, head, length, limit)
        if loss > droppable:
            choice = _substitute(state, tail, head, loss) if loss <= limit else -1
            if choice < 0:
                put_back(state, tail, head, length)
                row[LOSS] = loss if loss <= limit else 2 * min(loss, 2**32)
                continue
            tail, head = unpack(state.proposals[choice, 0])
            insert(state, tail, head, state.proposals[choice, 1], UNSTRESSED)
        tally.size -= 1
        for column in range(4):
            row[column] = shortcuts[tally.size, column]
    return tally.sweep == 0
