"""Adds shortcuts on a hashed table, in rounds in which open demands vote for those that meet them.

If all demands voted, a shortcut's votes would be its gain. A sample is enough to find candidates,
whose gain is then counted.
"""

import math
from typing import NamedTuple

import numpy as np

from krho.cover.pairs.cones import find_interval
from krho.cover.pairs.gain import gain
from krho.cover.pairs.insertion import NO, YES, has_room, insert
from krho.cover.pairs.state import PairState, is_required, is_violated, lacks_tie
from krho.cover.pairs.table import distance_at, is_symmetric, lanes_between, probe, row_of
from krho.cover.tally import BACKWARD, BASE_WEIGHT, FORWARD
from krho.cover.tiles import over_tiles
from krho.cover.work import BLOCK, HEAP_POP, PROBE
from krho.runtime.arrays import Array, Flags, Floats, Ints, int64
from krho.runtime.heap import pop, push
from krho.runtime.intrinsics import atomic_add, prefetch
from krho.runtime.kernels import fused, inner
from krho.runtime.randomness import random_below
from krho.runtime.simd import LANES, pop_lane

# A candidate's key is −log(score) in these units.
_UNIT = 2**20
_STEPS = 2**16
# A tie also votes for those left out, up to so many times. A gain is better guessed too high than
# too low, as it is counted again.
_TIE_VOTES = 3.0
# A source reads so many ties more than will vote, to tell how many it has.
_SPARE_TIES = 16


class Poll(NamedTuple):
    """A shortcut's `votes` are in its cell in the row of the lower `ranks`, which spares hubs.

    `voted` marks the rows that may have some. `cells[row]` are a row's best candidates, and
    `scores[row]` their last known scores, or 0. A score is a gain, marked down for a long shortcut.
    """

    votes: Array
    voted: Flags
    ranks: Ints
    cells: Ints
    scores: Floats


@fused
def _vote_for_pair(state: PairState, poll: Poll, source: int, cell: int, weight: int) -> None:
    """Vote for every shortcut that would meet one demand."""
    table, log, count = state.table, state.log, np.uint64(0)
    nodes, distances, levels = state.cones.nodes, state.cones.distances, state.cones.levels
    target, distance = int64(table.targets[cell]), distance_at(table, cell)
    find_interval(table, state.cones, state.tally, source, target, distance)
    for before in range(table.k):
        heads = levels[BACKWARD, table.k - before]
        for index in range(levels[FORWARD, before], levels[FORWARD, before + 1]):
            tail, rest = nodes[FORWARD, index], distance - distances[FORWARD, index]
            for other in range(min(heads, len(log) - int64(count))):
                head = nodes[BACKWARD, other]
                backward = row_of(table, BACKWARD, head)
                turned = poll.ranks[np.uint64(backward)] < poll.ranks[np.uint64(tail)]
                row = backward if turned else tail
                log[count, 0] = middle = probe(table, row, tail if turned else head)
                if not poll.voted[row]:  # A needless write would stall the other threads.
                    poll.voted[row] = True
                prefetch(poll.votes, middle)
                count += np.uint64(
                    (table.hops[middle] > 1)
                    & (table.hops[middle] < table.absent)
                    & (distance_at(table, middle) == rest - distances[BACKWARD, other])
                )
            state.tally.work += PROBE * heads
    for row in range(count):
        atomic_add(poll.votes, log[row, 0], weight)


@inner
def _vote(state: PairState, poll: Poll, rate: float) -> None:
    """Let the share `rate` of this tile's open demands vote. It changes nothing else.

    Of a source's ties, only as many count as it lacks. A row is in no order, so a part of it, from
    a random block on, stands for the whole.
    """
    table, demands, wanted = state.table, state.demands, state.candidates
    for source in range(state.first, state.stop):
        if not is_violated(demands, source):
            continue
        first, stop = table.rows[source], table.rows[source + 1]
        block = first + LANES * random_below(state.tally, -((first - stop) // LANES))
        required, ties, read = 0, 0, 0
        least_read = rate * (stop - first) * (demands.missing[source] > 0)
        least_ties = (rate * demands.lacking[source] + _SPARE_TIES) * (demands.lacking[source] > 0)
        while read < stop - first and (read < least_read or ties < least_ties):
            mask = lanes_between(table.hops, block, stop, table.k + 1, int64(1))
            while mask and max(required, ties) < len(wanted) - 1:
                lane, mask = pop_lane(mask)
                cell, target = block + lane, int64(table.targets[block + lane])
                needed = is_required(table, demands, source, target, cell)
                wanted[required + 1, 0] = wanted[ties + 1, 1] = cell
                required += needed & ((source < target) | (not is_symmetric(table)))
                ties += (not needed) & lacks_tie(table, demands, source, cell)
            read += min(LANES, stop - block)
            block = block + LANES if block + LANES < stop else first
        state.tally.work += BLOCK + required + ties
        part = read / (stop - first)
        for kind in range(2):
            count, share, weight = required * (1 - kind), rate / part, float(BASE_WEIGHT)
            if kind and ties:
                lacking = demands.lacking[source] * part / ties
                count, share = ties, share * lacking
                weight = (weight + demands.tie_stress[source]) * min(1 / lacking, _TIE_VOTES)
            place = random_below(state.tally, int64(_STEPS)) / _STEPS / share
            while place < count:
                cell = wanted[int(place) + 1, kind]
                _vote_for_pair(state, poll, source, cell, max(1, int(weight)))
                place += 1 / share


@fused
def _score(state: PairState, worth: float, cell: int) -> float:
    return worth / math.sqrt(distance_at(state.table, cell) + state.usual_length)


@inner
def _nominate(state: PairState, poll: Poll, rate: float) -> None:
    """Keep the candidates that score best in each row of this tile, and clear its votes."""
    table, votes = state.table, poll.votes
    for side in range(2 - is_symmetric(table)):
        for node in range(state.first, state.stop):
            row = row_of(table, side, node)
            if not poll.voted[row]:
                continue
            poll.voted[row] = False
            cells, scores, stop, worst = poll.cells[row], poll.scores[row], table.rows[row + 1], 0
            for block in range(table.rows[row], stop, LANES):
                mask = lanes_between(votes, block, stop, int64(1), int64(-1))
                while mask:
                    lane, mask = pop_lane(mask)
                    cell = block + lane
                    score, votes[cell] = _score(state, votes[cell] / rate, cell), 0
                    if score > scores[worst]:
                        cells[worst], scores[worst] = cell, score
                        for other in range(len(scores)):
                            worst = other if scores[other] < scores[worst] else worst
                state.tally.work += BLOCK


@fused
def _enter(heap: Ints, poll: Poll, row: int, floor: float) -> None:
    """Put a row's best candidate on the heap, if its score is `floor` or more."""
    scores, best = poll.scores[row], 0
    for place in range(len(scores)):
        best = place if scores[place] > scores[best] else best
    if scores[best] >= floor:
        push(heap, int(-math.log(scores[best]) * _UNIT), best * len(poll.scores) + row)


@fused
def _recount(state: PairState, poll: Poll, row: int, place: int) -> tuple[int, int, int]:
    """Bring a candidate's score up to date, and return its tail, head and length."""
    table, cell = state.table, poll.cells[row, place]
    backward = 0 < table.transposed <= row
    node, other = row - backward * table.transposed, int64(table.targets[cell])
    (tail, head), length = (other, node) if backward else (node, other), distance_at(table, cell)
    poll.scores[row, place] = _score(state, float(gain(state, tail, head, length)), cell)
    state.tally.work += HEAP_POP
    return tail, head, length


@inner
def _elect(state: PairState, poll: Poll, floor: float, inserting: bool) -> None:
    """Count the best candidate of each row of this tile, best first, down to the score `floor`.

    If `inserting`, one that keeps such a score goes in, and its row has another turn. Otherwise the
    table stays as it is, and a row has turns until it has found one.
    """
    table, heap, scores = state.table, state.candidates, poll.scores
    heap[0, 0] = 0
    for side in range(2 - is_symmetric(table)):
        for row in range(row_of(table, side, state.first), row_of(table, side, state.stop)):
            _enter(heap, poll, row, floor)
    while heap[0, 0] and has_room(state):
        place, row = divmod(pop(heap)[1], len(scores))
        tail, head, length = _recount(state, poll, row, place)
        if inserting and scores[row, place] >= floor:
            insert(state, tail, head, length, NO, YES)
            scores[row, place] = 0
            _enter(heap, poll, row, floor)
        elif not inserting and scores[row, place] < floor:
            _enter(heap, poll, row, floor)


vote, nominate, elect = (over_tiles(PairState, task) for task in (_vote, _nominate, _elect))
