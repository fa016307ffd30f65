"""Strong branching: both children of several candidates are tried at once."""

from dataclasses import replace

import numpy as np

from krho.bounds.lp.first_order import Start, iterate_lanes
from krho.bounds.lp.multipliers import price
from krho.exact.branch_and_cut.relaxation import Relaxation
from krho.runtime.arrays import Floats, Ints

_CANDIDATES = 16
_STEPS = 70


class Brancher:
    """Remembers how much fixing each variable to 0 and to 1 raised the bound, per unit moved."""

    def __init__(self, variables: int) -> None:
        self._gains = np.zeros((variables, 2))
        self._trials = np.zeros(variables)

    def split(self, node: Relaxation, cutoff: float) -> list[Relaxation]:
        """Nodes that hold every solution of `node` within `cutoff`. It needs a free variable."""
        candidates = self._candidates(node)
        moving = node.moving
        moving[candidates] = True
        start = Start(np.clip(node.point, node.lower, node.upper), node.duals, moving)
        lane_of = np.arange(2 * _CANDIDATES).reshape(-1, 2)  # By candidate and its value.
        lines = moving.cumsum()[candidates] - 1
        lower = np.zeros((np.count_nonzero(moving), lane_of.size), bool)
        upper = ~lower
        upper[lines, lane_of[:, 0]], lower[lines, lane_of[:, 1]] = False, True
        lanes = iterate_lanes(node.rows, start, lower, upper, _STEPS)
        gains = np.maximum(np.minimum(lanes.estimates, cutoff + 0.5) - node.estimate, 0.01)[lane_of]
        self._gains[candidates] += gains / _moves(node.point[candidates])
        self._trials[candidates] += 1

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
                bound=max(node.bound, prices.bound(low, high)),
                estimate=lanes.estimates[lane],
            )

        # Where one side of a candidate is beyond the cutoff, all solutions lie on the other.
        beyond = (lanes.estimates > cutoff)[lane_of]
        beyond[beyond] = [child(lane).bound > cutoff for lane in lane_of[beyond]]
        best = np.argmax(gains.prod(axis=1) * ~beyond.any(axis=1))
        children = [child(lane) for lane in lane_of[best]]
        for each in children:
            each.lower[candidates[beyond[:, 0]]], each.upper[candidates[beyond[:, 1]]] = True, False
        return [each for each in children if (each.lower <= each.upper).all()]

    def _candidates(self, node: Relaxation) -> Ints:
        """The most promising free variables, repeated if they are too few."""
        free = np.flatnonzero(node.lower != node.upper)
        # An untried variable counts as better than average, so that each gets its turn.
        usual = 2 * (self._gains.sum(axis=0) + 1) / (self._trials.sum() + 1)
        expected = (self._gains[free] + usual) / (self._trials[free, None] + 1)
        values = node.point[free]
        scores = (expected * _moves(values)).prod(axis=1) * (abs(values - 0.5) < 0.49)
        return np.resize(free[np.argsort(-scores)], _CANDIDATES)


def _moves(values: Floats) -> Floats:
    return np.maximum(np.column_stack((values, 1 - values)), 0.01)
