"""What construction and improvement may ask of a search, whichever its table."""

from collections.abc import Callable
from enum import Enum
from typing import Protocol

from krho.runtime.arrays import Ints


class Care(Enum):
    """How well to choose: at first, once that is costly, past the deadline, and in repairs."""

    CAREFUL, BRISK, HASTY, REPAIRING = range(4)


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
        """A copy of the shortcuts, as (tail, head, handle) in the table's own terms."""

    def grow(self, care: Care, go_on: Callable[[], bool]) -> bool:
        """Add shortcuts until no demand is open, and return whether it came to that."""

    def sweep(self, drop_limit: int, exchange_limit: int, go_on: Callable[[], bool]) -> None:
        """Visit every shortcut. With both limits 0 this drops exactly the redundant ones."""
