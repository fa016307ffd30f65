"""What a back end is asked, beside the model."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from krho.runtime.arrays import Flags

# The objective is a whole number, so a smaller gap proves optimality.
CLOSED_GAP = 0.99
_BOUND_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Request:
    """A back end reports which shortcut variables each better solution sets, and each better bound.

    It need only look for solutions smaller than `below`, and caps its bounds there.
    """

    seconds: float
    threads: int
    seed: int
    on_solution: Callable[[Flags], None]
    on_bound: Callable[[int], None]
    below: int | None = None

    def report_bound(self, bound: float) -> None:
        """Pass on a solver's dual bound, which may be infinite or not a number at first."""
        if 0 < bound < 1e15:
            self.on_bound(min(round_up(bound), self.below or 10**15))


def round_up(bound: float) -> int:
    """The least size that a bound allows, with room for the solvers' tolerances."""
    return math.ceil(bound - _BOUND_TOLERANCE - 1e-7 * abs(bound))
