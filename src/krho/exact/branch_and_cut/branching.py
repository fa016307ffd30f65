"""Strong branching: both children of several candidates are tried at once."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from krho.bounds.lp.covering_rows import no_rows
from krho.bounds.lp.first_order import Start, iterate_lanes
from krho.bounds.lp.multipliers import price
from krho.exact.branch_and_cut.relaxation import Relaxation
from krho.runtime.arrays import Floats, Ints

_CANDIDATES = 16
_STEPS = 70


class Split(NamedTuple):
    """`gains` says how much fixing each of `candidates` to 0 and to 1 gave, per unit moved."""

    children: list[Relaxation]
    candidates: Ints
    gains: Floats


class Brancher:
    """Remembers how much fixing each variable raised the bound."""

    def __init__(self, mirror: Ints) -> None:
        self._mirror = mirror
        self._gains = np.zeros((len(mirror), 2))
        self._trials = np.zeros(len(mirror))

    def learn(self, split: Split) -> list[Relaxation]:
        """Take in the gains of `split`, and return its children."""
        self._gains[split.candidates] += split.gains
        self._trials[split.candidates] += 1
        return split.children

    def split(self, node: Relaxation, cutoff: float) -> Split:
        """Children that hold all solutions of `node` within `cutoff`. It needs a free variable."""
        candidates, moving = self._candidates(node), node.moving
        moving[candidates] = True
        start = Start(np.clip(node.point, node.lower, node.upper), node.duals, moving)
        lane_of = np.arange(2 * _CANDIDATES).reshape(-1, 2)  # By candidate and its value.
        lines = moving.cumsum()[candidates] - 1
        lower = np.zeros((np.count_nonzero(moving), lane_of.size), bool)
        upper = ~lower
        upper[lines, lane_of[:, 0]], lower[lines, lane_of[:, 1]] = False, True
        lanes = iterate_lanes(node.rows, start, lower, upper, _STEPS)
        gains = np.maximum(np.minimum(lanes.estimates, cutoff + 0.5) - node.estimate, 0.01)[lane_of]

        def child(lane: int) -> Relaxation:
            low, high, variable = node.lower.copy(), node.upper.copy(), candidates[lane // 2]
            low[variable] = high[variable] = lane % 2
            point, duals = lanes.pick(start, lane)
            prices = price(node.rows, duals, len(point))
            return replace(
                node,
                lower=low,
                upper=high,
                point=point,
                duals=duals,
                reduced_costs=prices.reduced_costs,
                retired=no_rows(),
                bound=max(node.bound, prices.bound(low, high)),
                estimate=lanes.estimates[lane],
            )

        # Where one side of a candidate is beyond the cutoff, all solutions lie on the other.
        beyond = (lanes.estimates > cutoff)[lane_of]
        beyond[beyond] = [child(lane).bound > cutoff for lane in lane_of[beyond]]
        best = np.argmax(gains.prod(axis=1) * ~beyond.any(axis=1))
        children = [child(lane) for lane in lane_of[best]]
        partner = self._mirror[candidates[best]]
        if node.symmetric and partner != candidates[best]:
            children = _up_to_symmetry(children[0], children[1], partner)
        for each in children:
            each.lower[candidates[beyond[:, 0]]], each.upper[candidates[beyond[:, 1]]] = True, False
        children = [each for each in children if (each.lower <= each.upper).all()]
        return Split(children, candidates, gains / _moves(node.point[candidates]))

    def _candidates(self, node: Relaxation) -> Ints:
        """The most promising free variables, repeated if they are too few."""
        free = node.lower != node.upper
        fractional = free & (abs(node.point - 0.5) < 0.49)
        some = np.flatnonzero(fractional if fractional.any() else free)
        # An untried variable counts as better than average, so that each gets its turn.
        usual = 2 * (self._gains.sum(axis=0) + 1) / (self._trials.sum() + 1)
        expected = (self._gains[some] + usual) / (self._trials[some, None] + 1)
        scores = (expected * _moves(node.point[some])).prod(axis=1)
        return np.resize(some[np.argsort(-scores)], _CANDIDATES)


def _up_to_symmetry(without: Relaxation, only: Relaxation, partner: int) -> list[Relaxation]:
    """A solution has neither, both or one of two partners, and the one may as well be the first."""
    both = replace(only, lower=only.lower.copy(), upper=only.upper.copy())
    both.lower[partner] = True
    without.upper[partner] = only.upper[partner] = only.symmetric = False
    return [without, both, only]


def _moves(values: Floats) -> Floats:
    return np.maximum(np.column_stack((values, 1 - values)), 0.01)
