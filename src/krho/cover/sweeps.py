"""Visits each shortcut, to drop it or to exchange it for another that does its job."""

import math
from collections.abc import Callable
from typing import Any

from krho.cover.tally import HANDLE, HEAD, LOSS, TAIL, read_note, write_note
from krho.runtime.heap import halves
from krho.runtime.kernels import fused, inlined
from krho.runtime.randomness import random_below

_RANDOM_STEPS = 2**10
_SHARED_BONUS = 10.0

Move = Callable[..., Any]


def sweep_by(
    has_room: Move,
    insert: Move,
    take_out: Move,
    put_back: Move,
    list_substitutes: Move,
    traffic: Move,
) -> Move:
    """The sweep with one table's moves, for a kernel of that table to call.

    It goes on, latest shortcut first, until the work is `until`, and is true at its end.

    A shortcut is dropped if its loss is within a limit drawn from 0 … `drop_limit`, and else
    exchanged, if possible, if its loss is within `exchange_limit`. One whose `LOSS` is greater is
    passed over for a while.
    """

    @inlined
    def substitute(state: Any, old_tail: int, old_head: int, loss: int) -> int:
        """The most promising proposal that makes up for the whole loss, or −1."""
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

    @fused
    def sweep(state: Any, drop_limit: int, exchange_limit: int, until: int) -> bool:
        tally, shortcuts = state.tally, state.shortcuts
        while tally.sweep and tally.work < until and has_room(state):
            tally.sweep -= 1
            row = shortcuts[tally.sweep]
            if row[LOSS] > max(drop_limit, exchange_limit):
                row[LOSS] -= row[LOSS] // 4 + 1
                continue
            tail, head, handle = row[TAIL], row[HEAD], row[HANDLE]
            droppable = random_below(tally, drop_limit + 1)
            limit = max(droppable, exchange_limit)
            loss = take_out(state, tail, head, handle, limit)
            if loss > droppable:
                choice = substitute(state, tail, head, loss) if loss <= limit else -1
                if choice < 0:
                    put_back(state, tail, head, handle)
                    row[LOSS] = loss if loss <= limit else 2 * min(loss, 2**32)
                    continue
                tail, head = halves(state.proposals[choice, 0])
                insert(state, tail, head, state.proposals[choice, 1])
            tally.size -= 1
            for column in range(len(row)):
                row[column] = shortcuts[tally.size, column]
        return tally.sweep == 0

    return sweep
