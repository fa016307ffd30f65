"""Strong branching: both children of several candidates are tried at once."""

from dataclasses import replace

import numpy as np

from krho.exact.branch_and_cut.first_order import iterate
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
        lane_of = np.arange(2 * _CANDIDATES).reshape(-1, 2)  # By candidate and its value.
        lower, upper = (
            np.repeat(ends[:, None], lane_of.size, 1) for ends in (node.lower, node.upper)
        )
        upper[candidates, lane_of[:, 0]], lower[candidates, lane_of[:, 1]] = False, True
        moving = node.moving
        moving[candidates] = True
        result = iterate(node.rows, lower, upper, node.point, node.duals, moving, _STEPS)
        estimates = np.minimum(result.estimate, cutoff + 0.5)
        gains = np.maximum(estimates - node.estimate, 0.01)[lane_of]
        self._gains[candidates] += gains / _moves(node.point[candidates])
        self._trials[candidates] += 1

        # Where one side of a candidate is beyond the cutoff, all solutions lie on the other.
        beyond = (result.bound > cutoff)[lane_of]
        lowest, highest = node.lower.copy(), node.upper.copy()
        lowest[candidates[beyond[:, 0]]], highest[candidates[beyond[:, 1]]] = True, False
        best = np.argmax(gains.prod(axis=1) * ~beyond.any(axis=1))
        children = [
            replace(
                node,
                lower=lowest | lower[:, lane],
                upper=highest & upper[:, lane],
                point=result.point[:, lane].copy(),
                duals=result.duals[:, lane].copy(),
                reduced_costs=result.reduced_costs[:, lane].copy(),
                bound=max(node.bound, result.bound[lane]),
                estimate=result.estimate[lane],
            )
            for lane in lane_of[best]
        ]
        return [child for child in children if (child.lower <= child.upper).all()]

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
