"""What a search in tiles keeps on either table: each tile's shortcuts, and the passes over them."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from krho.cover.interface import ShortcutSearch
from krho.cover.partition import Partition
from krho.cover.tally import LOSS, NO_LIMIT, TAIL, TALLY
from krho.cover.tiles import Schedule, TileShares, new_schedule, run_pass
from krho.cover.work import CALL
from krho.runtime.arrays import Flags, Ints
from krho.runtime.machine import require_memory

# Above a small k, each shortcut serves more demands.
_EXCHANGEABLE, _SMALL_K = 32, 5
_FEWEST_NOTES, _MOST_NOTES = 2**13, 2**18
_SPARE_ROWS_PER_NODE = 4


class TiledSearch(ShortcutSearch):
    """A search of one region that can stop between rounds, and within a sweep at `deadline`.

    Its nodes are numbered by their places in `tiles`. Its answers need no more shortcuts than it
    has counted if it is `certain`.
    """

    deadline, certain = math.inf, True
    improvable: bool
    # At effort 1, the local search gets this share of the work that the construction took.
    search_share = 1.0
    _threads: list[Any]  # A state for each.

    def __init__(
        self, tiles: Partition, touches: Flags, k: int, columns: int, seed: tuple[int, ...]
    ) -> None:
        self.tiles, bounds, count = tiles, tiles.bounds, len(touches)
        self.exchangeable_demands = _EXCHANGEABLE * max(1, k // _SMALL_K) ** 2
        self._schedule = new_schedule(touches)
        self.is_wide = not touches.all()  # Whether any two tiles can work at once.
        self._tallies = tallies = np.zeros(count, TALLY)
        tallies["tile"] = np.arange(count)
        tallies["random"] = np.random.default_rng(seed).integers(2**63, size=count)
        # A shortcut can have about k² substitutes, and each gets a note.
        notes = min(max(_FEWEST_NOTES, 4 << 2 * k.bit_length()), _MOST_NOTES)
        rows, noted = np.empty((0, columns), np.int64), np.zeros((count, notes), np.int64)
        self._shares = TileShares(bounds, np.zeros_like(bounds), rows, noted, tallies)

    @property
    def size(self) -> int:
        """The number of shortcuts in place, those of other regions aside."""
        return int(self._tallies["size"].sum())

    @property
    def work(self) -> int:
        """The work done so far."""
        return int(self._tallies["work"].sum())

    def rows(self) -> Ints:
        """A copy of the shortcuts, as (place of tail, place of head, handle)."""
        return self._shares.shortcuts[self._in_use(), :LOSS]

    @abstractmethod
    def load_fixed(self, rows: Ints) -> None:
        """Use these (place of tail, place of head, length) too, but never take them out."""

    @abstractmethod
    def adopt(self, rows: Ints) -> None:
        """Insert those of a start's shortcuts that the table holds and lacks, as the first."""

    @abstractmethod
    def answering(self) -> Callable[[Ints], Ints]:
        """Once the fixed shortcuts are in: what turns later `rows` into (tail, head, length)."""

    def _share_out(self, rows: Ints) -> None:
        """Give each tile, as its first shortcuts, those of these whole rows that start in it."""
        rows = rows[np.argsort(rows[:, TAIL], kind="stable")]
        starts = np.searchsorted(rows[:, TAIL], self._shares.bounds)
        self._tallies["size"] = np.diff(starts)
        self._shares = self._shares._replace(starts=starts, shortcuts=rows)

    def _sweep(self, sweep_tiles: Callable[..., int], drop_limit: int, exchange_limit: int) -> None:
        self._tallies["sweep"] = self._tallies["size"]
        self._run(sweep_tiles, lambda _: (drop_limit, exchange_limit, NO_LIMIT), self.deadline)

    def _run(
        self,
        kernel: Callable[..., int],
        given: Callable[[int], tuple[Any, ...]],
        deadline: float = math.inf,
        in_any_order: bool = False,
    ) -> None:
        """One pass by a kernel of `over_tiles`, with what is `given` to each thread.

        No tile waits for another if their work gives one result `in_any_order`.
        """

        def work(schedule: Schedule, thread: int) -> int:
            return kernel(self._threads[thread], self._shares, schedule, given(thread))

        self._make_room()
        order, offsets, later, waits = self._schedule
        unordered = Schedule(order, 0 * offsets, later, 0 * waits)
        threads = len(self._threads) if in_any_order or self.is_wide else 1
        run_pass(unordered if in_any_order else self._schedule, work, threads, deadline)
        self._tallies["work"][0] += CALL

    def _in_use(self) -> Ints:
        """The numbers of the rows that hold a shortcut."""
        sizes = self._tallies["size"]
        gaps = self._shares.starts[:-1] - (np.cumsum(sizes) - sizes)
        return np.arange(self.size) + np.repeat(gaps, sizes)

    def _make_room(self) -> None:
        """Give each tile a free row for each of its nodes, at least."""
        sizes, nodes = self._tallies["size"], np.diff(self._shares.bounds)
        if (sizes + nodes <= np.diff(self._shares.starts)).all():
            return
        starts = np.r_[0, np.cumsum(2 * sizes + _SPARE_ROWS_PER_NODE * nodes)]
        columns = self._shares.shortcuts.shape[1]
        # `Best` keeps a copy of the rows, and makes another when it improves.
        needed = 8 * (columns + 2 * LOSS) * starts[-1]
        require_memory(needed, "cover's solution", "raise k or lower rho")
        rows = self._shares.shortcuts[self._in_use()]
        shortcuts = np.empty((starts[-1], columns), np.int64)
        self._shares = self._shares._replace(starts=starts, shortcuts=shortcuts)
        shortcuts[self._in_use()] = rows
