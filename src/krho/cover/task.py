"""What a plan is given."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from krho.cover.balls import BallQuery
from krho.cover.method import BallSample
from krho.problem.problem import Problem
from krho.problem.run import Options
from krho.runtime.arrays import Ints
from krho.runtime.clock import untimed


@dataclass(frozen=True)
class Task:
    """A plan begins with those rows of `start` that its table holds, and ends by the `deadline`."""

    problem: Problem
    query: BallQuery
    sample: BallSample
    options: Options
    start: Ints
    deadline: float

    @property
    def effort(self) -> float:
        """The effort asked for. A time limit alone leaves it unbounded."""
        if self.options.effort is not None:
            return self.options.effort
        return math.inf if self.options.time_limit else 1

    def after(self, warm_up: Callable[[], None]) -> Self:
        """Call `warm_up` off the clock, and put the deadline off for as long."""
        began = time.monotonic()
        with untimed():
            warm_up()
        return replace(self, deadline=self.deadline + time.monotonic() - began)
