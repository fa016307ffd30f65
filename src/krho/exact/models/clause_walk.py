"""Local search on clauses, in which a demand gains weight for as long as it stays unmet."""

from typing import NamedTuple

import numpy as np

from krho.exact.models.clauses import Clauses
from krho.runtime.arrays import Array, Flags, Ints
from krho.runtime.kernels import borrowing, inner
from krho.runtime.randomness import random_share


class _State(NamedTuple):
    """`score[v]` is the weight that flipping v would meet or lose. `met` counts true terms.

    `members` and `unmet` are sets: the count, and then the items. `*_slot` finds an item in them.
    """

    chosen: Flags
    score: Ints
    met: Ints
    weight: Ints
    members: Ints
    member_slot: Ints
    unmet: Ints
    unmet_slot: Ints


def improve(clauses: Clauses, start: Flags, work: int, seed: int, enough: int = 1) -> Flags:
    """The smallest solution seen on a walk from any `start` that visits about `work` terms.

    It ends early with a solution of size `enough`.
    """
    variables, demands = clauses.variables, len(clauses.offsets) - 1
    single = clauses.first[clauses.first == clauses.second]
    state = _State(
        chosen=np.zeros(variables, bool),
        score=np.bincount(single, minlength=variables),
        met=np.zeros(demands, np.int64),
        weight=np.ones(demands, np.int64),
        members=np.zeros(variables + 1, np.int64),
        member_slot=np.zeros(variables, np.int64),
        unmet=np.concatenate(([demands], np.arange(demands))),
        unmet_slot=np.arange(demands) + 1,
    )
    best, flipped = np.ones(variables, bool), np.full(variables, -9)
    _walk(clauses, state, start, (work, enough), np.array([seed % 2**63], np.uint64), flipped, best)
    return best


@borrowing
def _walk(
    clauses: Clauses,
    state: _State,
    start: Flags,
    limits: tuple[int, int],
    random: Array,
    flipped: Ints,
    best: Flags,
) -> None:
    """`flipped` is the step at which each variable last changed."""
    chosen, score, members, unmet = state.chosen, state.score, state.members, state.unmet
    for variable in range(len(start)):
        if start[variable]:
            _flip(clauses, state, variable)
    (work, enough), size, step = limits, len(start) + 1, 0
    while True:
        step += 1
        work -= 20 + members[0] // 4
        if unmet[0] == 0 and members[0] < size:
            size = members[0]
            for variable in range(len(best)):
                best[variable] = chosen[variable]
        if size <= max(enough, 1) or (work < 0 and size <= len(start)):
            break
        if members[0] >= size - 1 or unmet[0] == 0:
            # The oldest of the least missed goes, but not the one that has just come.
            pick = members[1]
            for variable in members[2 : members[0] + 1]:
                if flipped[pick] == step - 1 or (
                    flipped[variable] != step - 1
                    and (score[variable], flipped[variable]) < (score[pick], flipped[pick])
                ):
                    pick = variable
            work -= _flip(clauses, state, pick)
            flipped[pick] = step
        if unmet[0] == 0 or members[0] >= size - 1:
            continue
        demand, pick = unmet[1 + int(random_share(random) * unmet[0])], -1
        for term in range(clauses.offsets[demand], clauses.offsets[demand + 1]):
            for variable in (clauses.first[term], clauses.second[term]):
                if not chosen[variable] and (
                    pick < 0
                    or flipped[pick] == step
                    or (
                        flipped[variable] != step
                        and (score[variable], flipped[pick]) > (score[pick], flipped[variable])
                    )
                ):
                    pick = variable
        work -= _flip(clauses, state, pick)
        flipped[pick] = step
        for demand in unmet[1 : unmet[0] + 1]:
            state.weight[demand] += 1
            for term in range(clauses.offsets[demand], clauses.offsets[demand + 1]):
                first, second = clauses.first[term], clauses.second[term]
                if first == second or chosen[second]:
                    score[first] += 1
                elif chosen[first]:
                    score[second] += 1


@inner
def _flip(clauses: Clauses, state: _State, variable: int) -> int:
    """Return the work done. Its own score stays: what it would have met, it would now lose."""
    chosen, score, met = state.chosen, state.score, state.met
    chosen[variable] = adding = not chosen[variable]
    _toggle(state.members, state.member_slot, variable, adding)
    sign = 1 if adding else -1
    for term in clauses.uses[clauses.use_offsets[variable] : clauses.use_offsets[variable + 1]]:
        demand = clauses.demand[term]
        partner = clauses.first[term] + clauses.second[term] - variable
        change = sign * state.weight[demand]
        if partner != variable and not chosen[partner]:
            score[partner] += change * (met[demand] == 0)
            continue
        others = met[demand] - (not adding)
        met[demand] += sign
        if others == 0:
            _toggle(state.unmet, state.unmet_slot, demand, not adding)
            score[partner] += change * (partner != variable)
        if others > 1:
            continue
        for rival in range(clauses.offsets[demand], clauses.offsets[demand + 1]):
            first, second = clauses.first[rival], clauses.second[rival]
            if rival == term:
                continue
            if chosen[first] and chosen[second]:
                score[first] -= change
                score[second] -= change * (first != second)
            elif others == 0 and (first == second or chosen[first] or chosen[second]):
                score[second if chosen[first] else first] -= change
    return clauses.use_offsets[variable + 1] - clauses.use_offsets[variable]


@inner
def _toggle(items: Ints, slot: Ints, item: int, adding: bool) -> None:
    if adding:
        items[0] += 1
        items[items[0]], slot[item] = item, items[0]
    else:
        last = items[items[0]]
        items[slot[item]], slot[last] = last, slot[item]
        items[0] -= 1
