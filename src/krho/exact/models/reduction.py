"""Shrinks clauses without changing the optimum, and splits them into independent parts."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from krho.exact.models.clauses import Clauses, keep_terms, make_clauses
from krho.runtime.arrays import Flags, Ints
from krho.runtime.kernels import kernel

_LEAST_SHRINKAGE = 0.002
_NONE = -1


def reduce_clauses(clauses: Clauses) -> tuple[Clauses, Ints, Ints]:
    """Smaller clauses, the old numbers of their variables, and the old variables that must be set.

    Those and a minimum solution of the smaller clauses are a minimum solution of `clauses`.
    """
    names, forced = np.arange(clauses.variables), [np.empty(0, np.int64)]
    while terms := len(clauses.first):
        removed = _dominated_variables(clauses)
        clauses, kept = keep_terms(clauses, ~(removed[clauses.first] | removed[clauses.second]))
        names = names[kept]

        # A demand with one term needs it. A term with one half set needs only the other half.
        chosen = np.zeros(clauses.variables, bool)
        only = clauses.offsets[:-1][np.diff(clauses.offsets) == 1]
        chosen[clauses.first[only]] = chosen[clauses.second[only]] = True
        forced.append(names[chosen])
        gone = _implied_demands(clauses)
        gone[clauses.demand[chosen[clauses.first] & chosen[clauses.second]]] = True
        first = np.where(chosen[clauses.first], clauses.second, clauses.first)
        second = np.where(chosen[clauses.second], clauses.first, clauses.second)
        left = ~gone[clauses.demand]
        clauses, kept = make_clauses(clauses.demand[left], first[left], second[left])
        names = names[kept]
        if len(clauses.first) > terms * (1 - _LEAST_SHRINKAGE):
            break
    return clauses, names, np.concatenate(forced)


def independent_parts(clauses: Clauses) -> list[tuple[Clauses, Ints]]:
    """Parts that share no variable, so that their optima add up, each with its old variables."""
    if not clauses.variables:
        return []
    leader = clauses.first[clauses.offsets[clauses.demand]]
    ends = np.tile(leader, 2), np.concatenate((clauses.first, clauses.second))
    links = coo_array((np.ones(len(ends[0]), bool), ends), shape=(clauses.variables,) * 2)
    part = connected_components(links, directed=False)[1][leader]
    groups = np.split(np.argsort(part, kind="stable"), np.cumsum(np.bincount(part))[:-1])
    return [keep_terms(clauses, terms) for terms in sorted(groups, key=len)]


@kernel
def _dominated_variables(clauses: Clauses) -> Flags:
    """v may go if some u that stays meets, alone, each demand that v is in: swap v for u."""
    offsets, demand, first, second, use_offsets, uses = clauses
    removed = np.zeros(len(use_offsets) - 1, np.bool_)
    marked = np.full(len(offsets), _NONE)
    for variable in range(len(removed)):
        own = uses[use_offsets[variable] : use_offsets[variable + 1]]
        shortest = demand[own[0]]
        for term in own:
            marked[demand[term]] = variable
            if offsets[demand[term] + 1] - offsets[demand[term]] < (
                offsets[shortest + 1] - offsets[shortest]
            ):
                shortest = demand[term]
        for term in range(offsets[shortest], offsets[shortest + 1]):
            rival, shared = first[term], 0
            if rival != second[term] or rival == variable or removed[rival]:
                continue
            for use in uses[use_offsets[rival] : use_offsets[rival + 1]]:
                shared += marked[demand[use]] == variable and first[use] == second[use]
            if shared == len(own):
                removed[variable] = True
                break
    return removed


@kernel
def _implied_demands(clauses: Clauses) -> Flags:
    """e may go if each term of some d that stays contains a term of e: meeting d then meets e."""
    offsets, demand, first, second, use_offsets, uses = clauses
    implied = np.zeros(len(offsets) - 1, np.bool_)
    partner = np.full(len(use_offsets), _NONE)
    for stronger in range(len(implied)):
        if implied[stronger]:
            continue
        # Any e must hold each variable that meets d alone, so the rarest one finds them all.
        rarest, fewest = 0, 0
        for term in range(offsets[stronger], offsets[stronger + 1]):
            count = use_offsets[first[term] + 1] - use_offsets[first[term]]
            if first[term] == second[term] and (fewest == 0 or count < fewest):
                rarest, fewest = first[term], count
        for use in uses[use_offsets[rarest] : use_offsets[rarest] + fewest]:
            weaker = demand[use]
            if weaker == stronger or implied[weaker] or first[use] != second[use]:
                continue
            for term in range(offsets[weaker], offsets[weaker + 1]):
                partner[first[term]], partner[second[term]] = second[term], first[term]
            implied[weaker] = True
            for term in range(offsets[stronger], offsets[stronger + 1]):
                a, b = first[term], second[term]
                if partner[a] != a and partner[b] != b and partner[a] != b:
                    implied[weaker] = False
                    break
            for term in range(offsets[weaker], offsets[weaker + 1]):
                partner[first[term]] = partner[second[term]] = _NONE
    return implied
