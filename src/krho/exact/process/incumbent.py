"""The best solution and the best bound of a running search."""

import time
from collections.abc import Callable

from krho.problem.run import Trace
from krho.problem.shortcuts import Shortcuts
from krho.runtime.clock import current_clock


class Incumbent:
    """Keeps improvements, and hands each to `publish` at once, as the search may be killed."""

    def __init__(
        self, seconds: float, publish: Callable[[str, object], None] = lambda kind, value: None
    ) -> None:
        self.shortcuts: Shortcuts | None = None
        self.size = 2**62
        self.bound = 0
        self.solvers: list[str] = []
        self.trace = Trace()
        self.deadline = time.monotonic() + seconds
        self._publish = publish

    @property
    def seconds_left(self) -> float:
        """The time until the limit."""
        return max(0.0, self.deadline - time.monotonic())

    @property
    def finished(self) -> bool:
        """Whether the solution is proven optimal or the time is up."""
        return self.bound >= self.size or self.seconds_left == 0

    def offer(self, shortcuts: Shortcuts) -> None:
        """Keep a valid solution if it is the smallest yet."""
        if len(shortcuts.sources) < self.size:
            self.shortcuts, self.size = shortcuts, len(shortcuts.sources)
            self.trace.note(self.size)
            self._publish("solution", shortcuts)

    def prove(self, bound: int) -> None:
        """Keep a lower bound if it is the highest yet."""
        if bound > self.bound:
            self.bound = bound
            self._publish("bound", bound)

    def credit(self, solver: str) -> None:
        """Note that `solver` takes part in the search from here on."""
        if solver not in self.solvers:
            self.solvers.append(solver)
            self._publish("solver", solver)

    def excuse(self, seconds: float) -> None:
        """These seconds went into compiling, and count neither as time nor against the limit."""
        self.deadline += seconds
        current_clock().deduct(seconds)
        self._publish("excused", seconds)
