"""What every plan needs: budgets, the construction, and progress bars."""

import logging
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from krho.cover.interface import Care, ShortcutSearch
from krho.runtime.progress import progress_bar

Report = Callable[[float], None]

_log = logging.getLogger(__name__)


class Budget(NamedTuple):
    """Work to spend, and a time on the monotonic clock to stop at. Either may be infinite."""

    work: float
    deadline: float


def construct(search: ShortcutSearch, careful: Budget, report: Report) -> bool:
    """Reach a valid solution, with less care once the budget is spent. False if that was late."""
    demands = max(1, search.open_demands)

    def go_on(budget: Budget) -> bool:
        # Open demands fall about geometrically with time.
        report(1 - math.log1p(search.open_demands) / math.log1p(demands))
        return search.work < budget.work and time.monotonic() < budget.deadline

    if careful.work and search.grow(Care.CAREFUL, lambda: go_on(careful)):
        return True
    if search.grow(Care.BRISK, lambda: go_on(Budget(math.inf, careful.deadline))):
        return True
    search.grow(Care.HASTY, lambda: go_on(Budget(math.inf, math.inf)))
    return False


def warn_late() -> None:
    """Say that the time limit could not be kept."""
    _log.warning("the time limit passed before there was a solution: the first one was finished")


@contextmanager
def progress(description: str) -> Iterator[Report]:
    """A bar that is told the share done."""
    shown = 0.0
    with progress_bar(description, 1) as advance:

        def report(share: float) -> None:
            nonlocal shown
            advance(max(0.0, share - shown))
            shown = max(shown, share)

        yield report
