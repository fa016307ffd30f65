"""Visits each shortcut, to drop it or to exchange it for another that does its job.

The state may be that of either table: `tables/moves.py` picks its moves.
"""

import math
from typing import Any

from krho.cover.tables.moves import has_room, insert, list_substitutes, put_back, take_out, traffic
from krho.cover.tables.tally import HEAD, LENGTH, LOSS, TAIL, read_note, write_note
from krho.runtime.heap import halves
from krho.runtime.kernels import borrowing, inlined
from krho.runtime.randomness import random_below

_RANDOM_STEPS = 2**10
_SHARED_BONUS = 10.0


@inlined
def _substitute(state: Any, old_tail: int, old_head: int, loss: int) -> int:
    """Of the proposals that make up for the whole loss, the most promising, or −1."""
    tally, best, best_promise = state.tally, -1, -1.0
    for index in range(list_substitutes(state, old_tail, old_head, loss)):
        tail, head = halves(state.proposals[index, 0])
        # A shortcut between busy nodes serves more pairs on the side. One that could also stand
        # in for another shortcut makes that one redundant.
        promise = math.log(traffic(state, tail, head, state.proposals[index, 1]))
        promise += random_below(tally, _RANDOM_STEPS) / _RANDOM_STEPS
        noted = read_note(state, tail, head)
        if noted != tally.sweep and 0 <= noted < tally.size:
            promise += _SHARED_BONUS
        write_note(state, tail, head, tally.sweep)
        if promise > best_promise:
            best, best_promise = index, promise
    return best


@borrowing
def sweep(state: Any, drop_limit: int, exchange_limit: int, until: int) -> bool:
    """Go on with the sweep, latest shortcut first, until the work is `until`. True at its end.

    A shortcut is dropped if its loss is within a limit drawn from 0 … `drop_limit`, and else
    exchanged, if possible, if its loss is within `exchange_limit`. With both limits 0 each
    shortcut is tried; otherwise one that lost far too much lately is passed over for a while.
    """
    tally, shortcuts = state.tally, state.shortcuts
    while tally.sweep and tally.work < until and has_room(state):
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
            tail, head = halves(state.proposals[choice, 0])
            insert(state, tail, head, state.proposals[choice, 1])
        tally.size -= 1
        for column in range(len(row)):
            row[column] = shortcuts[tally.size, column]
    return tally.sweep == 0
