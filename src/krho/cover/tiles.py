"""Shares tiles out among threads, with the result of working on them in one fixed order.

Two tiles *touch* if their moves could reach the same part of a table. Those wait for each other in
that fixed order, and all others can work at once. Kernels claim and release tiles themselves, so
threads do not queue for Python's lock between two tiles.
"""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from krho.cover.work import SLICE
from krho.runtime.arrays import Array, Flags, Ints
from krho.runtime.intrinsics import atomic_add
from krho.runtime.kernels import borrowing
from krho.runtime.parallel import GoOn, run_together

# What `claim` returns in place of a tile.
NONE_READY, NONE_LEFT = -1, -2
_IDLE_SECONDS = 5e-5


class Schedule(NamedTuple):
    """`later[offsets[t]:offsets[t + 1]]` are the tiles that touch t and follow it in `order`.

    `waits[t]` counts the unfinished ones that precede t, and is negative once t is claimed.
    """

    order: Ints
    offsets: Ints
    later: Ints
    waits: Ints


class TileShares(NamedTuple):
    """What each tile owns: the nodes from `bounds[tile]` on, and the rows from `starts[tile]` on.

    Of its rows of `shortcuts`, the first `tallies[tile].size` are in use.
    """

    bounds: Ints
    starts: Ints
    shortcuts: Ints
    noted: Ints
    tallies: Array


def new_schedule(touches: Flags) -> Schedule:
    """The order is by greedy colouring, which keeps the chains of waiting tiles short."""
    colours = np.full(len(touches), len(touches))
    for tile in np.argsort(-touches.sum(axis=1), kind="stable"):
        colours[tile] = np.bincount(colours[touches[tile]], minlength=len(touches)).argmin()
    precedes = touches & (colours[:, None] < colours)
    offsets, later = np.r_[0, np.cumsum(precedes.sum(axis=1))], precedes.nonzero()[1].copy()
    return Schedule(np.argsort(colours, kind="stable"), offsets, later, precedes.sum(axis=0))


@borrowing
def claim(schedule: Schedule) -> int:
    """Take the first tile that waits for no other. Only one thread can get it."""
    answer = NONE_LEFT
    for tile in schedule.order:
        if schedule.waits[tile] == 0 and atomic_add(schedule.waits, tile, -1) == 0:
            return tile
        if schedule.waits[tile] >= 0:
            answer = NONE_READY
    return answer


@borrowing
def release(schedule: Schedule, tile: int) -> None:
    """Say that a claimed tile is finished."""
    for index in range(schedule.offsets[tile], schedule.offsets[tile + 1]):
        atomic_add(schedule.waits, schedule.later[index], -1)


def over_tiles(kind: Any, task: Callable[..., Any]) -> Callable[..., int]:
    """A kernel that calls `task(state, *given)` on tiles for a slice of work, for `run_pass`.

    A state of this `kind` ends with the tile's `first`, `stop`, `shortcuts`, `noted` and `tally`.
    Its other fields are those of the `thread`.
    """
    borrowed = kind._fields.index("first")

    @borrowing
    def work(thread: Any, shares: TileShares, schedule: Schedule, given: tuple[Any, ...]) -> int:
        bounds, starts, shortcuts, noted, tallies = shares
        spent = tile = 0
        while spent < SLICE:
            tile = claim(schedule)
            if tile < 0:
                break
            rows, began = shortcuts[starts[tile] : starts[tile + 1]], tallies[tile].work
            own = bounds[tile], bounds[tile + 1], rows, noted[tile], tallies[tile]
            task(kind(*thread[:borrowed], *own), *given)
            spent += tallies[tile].work - began
            release(schedule, tile)
        return tile

    return work


def run_pass(
    schedule: Schedule, work: Callable[[Schedule, int], int], threads: int, deadline: float
) -> None:
    """Call `work(schedule, thread)` until each tile is done, or the deadline passes.

    `work` finishes some tiles, and returns what `claim` last did. An error or Ctrl-C cancels the
    tiles that have not begun.
    """
    fresh = schedule._replace(waits=schedule.waits.copy())

    def drain(thread: int, go_on: GoOn) -> None:
        while go_on() and time.monotonic() < deadline:
            last = work(fresh, thread)
            if last == NONE_LEFT:
                return
            if last == NONE_READY:
                time.sleep(_IDLE_SECONDS)

    run_together(drain, threads)
