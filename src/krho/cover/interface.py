"""What construction and improvement may ask of a search, whichever its table."""

from collections.abc import Callable
from typing import Protocol

from krho.runtime.arrays import Ints

# How much care a construction takes: at first, once it has grown costly, and past the deadline.
# On the table of pairs this is the number of demands drawn for each insertion.
CAREFUL, BRISK, HASTY = 4, 2, 1
REPAIRING = 3


class ShortcutSearch(Protocol):
    """A set of shortcuts under construction. A move asks `go_on` whenever it could stop."""

    # Shortcuts that alone meet more demands than this seldom have a substitute.
    exchangeable_demands: int

    @property
    def size(self) -> int:
        """The number of shortcuts in place."""

    @property
    def work(self) -> int:
        """The work done so far."""

    @property
    def open_demands(self) -> int:
        """The number of demands that are not met."""

    def rows(self) -> Ints:
        """A copy of the shortcuts, in the table's own terms."""

    def grow(self, care: int, min_gain: int, go_on: Callable[[], bool]) -> bool:
        """Add shortcuts until no demand is open, and return whether it came to that.

        A table that weighs demands makes those heavier that are met at `min_gain` or less.
        """

    def sweep(self, drop_limit: int, exchange_limit: int, go_on: Callable[[], bool]) -> None:
        """Visit every shortcut. With both limits 0 this drops exactly the redundant ones."""

    def relax_weights(self) -> None:
        """Let demands forget half of the weight that they have gained."""
