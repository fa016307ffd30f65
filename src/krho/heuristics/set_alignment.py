"""Set alignment: accepts the shortcuts that several sources could use in place of their own.

A DP shortcut (s, x) whose piece of the tree is shallow has hops to spare, so it could as well start
a few steps below s or below an earlier shortcut's end. Each such start gets a vote from s.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from krho.heuristics.ballots import cast_ballots, starts_on
from krho.heuristics.minhash import NO_MINIMUM, keep_novel
from krho.heuristics.stage import Context
from krho.heuristics.weigh import weigh
from krho.problem.shortcuts import Shortcuts
from krho.runtime.arrays import Array
from krho.runtime.kernels import kernel
from krho.runtime.ragged import span
from krho.runtime.randomness import random_bits
from krho.trees.rows import Groups, RowMaker, Rows, Slab, collect_rows, group_by

_QUORUM = 2


class _Election(NamedTuple):
    """The ballots, grouped by their end, and the hash `functions` of MinHash, if any."""

    ballots: Rows
    by_end: Groups
    functions: int
    seed: int


class _Count(NamedTuple):
    """The candidates with one end: votes and number by start node, and the list of starts."""

    votes: Array
    number: Array
    starts: Array


def set_alignment(context: Context, minhash: bool) -> Shortcuts:
    """Accept the candidates with two votes or more."""
    nodes, threads = context.nodes, context.threads
    ballots = cast_ballots(context)
    by_end = group_by(ballots.nodes, nodes, threads, marks=ballots.values, below=0)

    def new_count() -> _Count:
        return _Count(*(np.zeros(nodes + 1, dtype) for dtype in (np.int32, np.int32, np.uint32)))

    functions = int(context.constants["set_minima"]) if minhash else 0
    seed = int(context.random.integers(2**63))
    fill = partial(_accept, _Election(ballots, by_end, functions, seed))
    accepted = collect_rows(RowMaker(fill, new_count, np.int32), nodes, threads, "counting votes")
    del ballots, by_end, fill
    ends, starts, _ = context.as_shortcuts(accepted)
    return weigh(context, starts, ends)


@kernel
def _accept(
    election: _Election, tally: _Count, slab: Slab, first: int, stop: int
) -> tuple[int, int]:
    ballots, by_end, functions, _ = election
    votes, starts, used = tally.votes, tally.starts, 0
    for end in range(first, stop):
        voted = 0
        for index in span(by_end.offsets, end):
            for entry in starts_on(ballots, by_end.members[index]):
                start = ballots.nodes[entry]
                starts[np.uint64(voted)] = start
                voted += votes[start] == 0
                votes[start] += 1
        fits, count = used + voted <= len(slab.nodes), 0
        for index in range(voted):
            start = starts[index]
            if fits:
                slab.nodes[used + count], slab.values[used + count] = start, votes[start]
                count += votes[start] >= _QUORUM
            votes[start] = 0
        if not fits:
            return end, used
        if functions and count > 1:
            row = slab.nodes[used : used + count], slab.values[used : used + count]
            count = _thin_out(election, end, row[0], row[1], tally.number)
        slab.lengths[end] = count
        used += count
    return stop, used


@kernel
def _thin_out(election: _Election, end: int, starts: Array, votes: Array, number: Array) -> int:
    """Keep the `starts` with ⌊votes · share of new minima⌋ ≥ 2, and return how many they are.

    Candidates with different ends stand in for different shortcuts, so each end is thinned alone.
    """
    ballots, by_end, functions, seed = election
    tolerated = np.empty(len(starts), np.int64)
    for index in range(len(starts)):
        number[starts[index]] = index + 1  # Row 0 takes the starts that were not accepted.
        tolerated[index] = functions + (-_QUORUM * functions) // votes[index]
    minima = np.full((len(starts) + 1, functions), NO_MINIMUM)
    hashes = np.empty(functions, np.uint64)
    for index in span(by_end.offsets, end):
        ballot = by_end.members[index]
        for function in range(functions):
            hashes[function] = random_bits(seed, functions * ballot + function)
        for entry in starts_on(ballots, ballot):
            row = np.uint64(number[ballots.nodes[entry]])
            for function in range(functions):
                minima[row, function] = min(minima[row, function], hashes[function])
    kept, count = keep_novel(minima[1:], tolerated, seed ^ end), 0
    for index in range(len(starts)):
        number[starts[index]], starts[count] = 0, starts[index]
        count += kept[index]
    return count
