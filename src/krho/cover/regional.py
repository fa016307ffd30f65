"""Solves a problem one region after another, on either table."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import nullcontext

from krho.cover.improve import Best, improve
from krho.cover.regions import Regions, within
from krho.cover.stages import Budget, Report, construct, progress, warn_late
from krho.cover.task import Task
from krho.cover.tiled_search import TiledSearch
from krho.problem.shortcuts import SHORTCUT_BYTES
from krho.problem.verifier.verdict import verifying_bytes
from krho.runtime.arrays import Ints
from krho.runtime.machine import require_memory
from krho.runtime.progress import show_progress

# From a region's index: its search, with no shortcuts.
Enter = Callable[[int], TiledSearch]

# A row of an answer, and its copy when the regions' answers are joined.
_ANSWER_BYTES = 48


def by_regions(task: Task, regions: Regions, enter: Enter, table_bytes: float) -> Iterator[Best]:
    """Yield the solution once the last region has one, and then improve that region in place.

    A region uses the shortcuts of earlier ones, and leaves them as they are. What it drops of a
    start, a later one may take.
    """
    count, in_time = len(regions), True
    _require_room(task, table_bytes, 0)
    earlier: list[Ints] = []
    with progress("covering") as report:
        for index in range(count):
            now = time.monotonic()
            with show_progress(False) if count > 1 else nullcontext():
                search = enter(index)
            search.deadline = now + (task.deadline - now) / (count - index)
            search.load_fixed(regions.earlier_shortcuts(index, earlier, search.tiles.places))
            best = Best(search.rows(), search.answering(), certain=search.certain)
            if len(task.start):
                search.adopt(within(task.start, search.tiles.places))
            careful = Budget(math.inf if task.effort else 0, task.deadline)
            in_time &= construct(search, careful, _part(report, 2 * index, 2 * count))
            best.rows = search.rows()
            if index == count - 1:
                if not in_time:
                    warn_late()
                best.earlier = earlier
                yield best
            if search.improvable:
                work = task.effort * (search.work * search.search_share + 1e6 * task.problem.k)
                part = _part(report, 2 * index + 1, 2 * count)
                improve(search, best, Budget(work, search.deadline), task.options.seed, part)
            if index < count - 1:
                del search  # Two tables need not fit at once.
                earlier.append(best.answer())
                del best
                if index == 0:
                    _require_room(task, table_bytes, len(earlier[0]) * count)


def _require_room(task: Task, table_bytes: float, shortcuts: int) -> None:
    """Refuse the run unless both its last region and its verification fit."""
    verifying = verifying_bytes(task.problem, shortcuts, task.options.threads)
    verifying += SHORTCUT_BYTES * shortcuts
    require_memory(max(table_bytes + _ANSWER_BYTES * shortcuts, verifying), "cover's table")


def _part(report: Report, index: int, parts: int) -> Report:
    return lambda share: report((index + min(share, 1)) / parts)
