"""Adds shortcuts by gain, from candidates that sampled demands propose."""

import math

from krho.cover.pairs.gain import gain
from krho.cover.pairs.insertion import UNSTRESSED, has_room, insert
from krho.cover.pairs.proposals import draw_cell, draw_source, propose
from krho.cover.pairs.state import PairState
from krho.cover.pairs.table import distance_at, find
from krho.cover.tally import FORWARD, HEAD, LENGTH, TAIL, read_note, write_note
from krho.cover.work import HEAP_POP
from krho.runtime.arrays import Ints
from krho.runtime.heap import halves, pop, push
from krho.runtime.kernels import borrowing, inlined, inner
from krho.runtime.randomness import random_below

# A candidate's key is −log(score) in these units, plus a little noise to break ties.
_UNIT = 2**20
_NOISE = 2**8
_USELESS = 2**62
# Long shortcuts serve far pairs, which later ones tend to serve anyway.
_LENGTH_EXPONENT = 0.6
# A proposal this far behind the best for its demand is not kept.
_HOPELESS = int(0.8 * _UNIT)
# A candidate this close to the next one's old score is as good as the best.
_CLOSE = int(0.05 * _UNIT)
# The first shortcuts shape all later ones, so each of this many gets as many more draws.
_FIRST_SAMPLES = 8


@inner
def _key(state: PairState, worth: int, length: int) -> int:
    if worth == 0:
        return _USELESS
    score = math.log(worth) - _LENGTH_EXPONENT * math.log(length + state.usual_length)
    return int(-score * _UNIT) + random_below(state.tally, _NOISE)


@inlined
def _offer(state: PairState, source: int) -> None:
    """Put the better proposals for one open demand of `source` on the heap."""
    tally, proposals, heap = state.tally, state.proposals, state.candidates
    count = propose(state, source, draw_cell(state.table, state.demands, tally, source))
    best = _USELESS
    for index in range(count):
        tail, head = halves(proposals[index, 0])
        length, proposals[index, 1] = proposals[index, 1], _USELESS
        # Gains also rise, so a candidate is scored anew once the solution has grown by a fifth.
        noted = read_note(state, tail, head)
        if noted < 0 or (tally.age - noted) & 0xFFFFFFFF > tally.size // 5 or not heap[0, 0]:
            write_note(state, tail, head, tally.age)
            proposals[index, 1] = _key(state, gain(state, tail, head, length), length)
            best = min(best, proposals[index, 1])
    for index in range(count):
        if proposals[index, 1] < min(best + _HOPELESS, _USELESS):
            push(heap, proposals[index, 1], proposals[index, 0])


@inlined
def _insert_best(state: PairState, min_gain: int) -> None:
    table, heap = state.table, state.candidates
    while heap[0, 0]:
        old_key, ends = pop(heap)
        tail, head = halves(ends)
        length = distance_at(table, find(table, FORWARD, tail, head))
        worth = gain(state, tail, head, length)
        key = _key(state, worth, length)
        state.tally.work += HEAP_POP
        if worth == 0:
            continue
        if heap[0, 0] and key > max(old_key, heap[1, 0]) + _CLOSE:
            push(heap, key, ends)
        else:
            insert(state, tail, head, length, worth <= min_gain)
            state.tally.age += 1
            return


@inner
def can_go_on(state: PairState, until: int) -> bool:
    """Whether there is work left in this slice, and room for one more shortcut."""
    return state.tally.work < until and has_room(state)


@borrowing
def grow(state: PairState, samples: int, min_gain: int, until: int) -> bool:
    """Add shortcuts until the work reaches `until` or an array is full. True if no demand is open.

    Each insertion follows `samples` draws. One that gains `min_gain` or less stresses its demands.
    """
    while can_go_on(state, until):
        for _ in range(samples + (_FIRST_SAMPLES if state.tally.size < _FIRST_SAMPLES else 0)):
            source = draw_source(state.demands, state.tally)
            if source < 0:
                state.candidates[0, 0] = 0
                return True
            _offer(state, source)
        _insert_best(state, min_gain)
    return False


@borrowing
def load(state: PairState, rows: Ints, until: int) -> int:
    """Insert these shortcuts, as far as work and room allow, and return how many went in."""
    done = 0
    while done < len(rows) and can_go_on(state, until):
        insert(state, rows[done, TAIL], rows[done, HEAD], rows[done, LENGTH], UNSTRESSED)
        done += 1
    return done
