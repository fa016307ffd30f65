"""Drives the kernels on the table of paths, in passes over its tiles."""

import math
from collections.abc import Callable

import numpy as np

from krho.cover.interface import Care
from krho.cover.paths.build import BuiltPaths
from krho.cover.paths.cells import COLUMNS, PathState, new_scratch
from krho.cover.paths.passes import TileShares, grow_tiles, prepare_exchanges, sweep_tiles
from krho.cover.paths.rounds import Ranking, load_fixed, new_candidates
from krho.cover.tally import BACKWARD, FORWARD, HEAD, LOSS, TAIL, TALLY
from krho.cover.tiles import Schedule, new_schedule, run_pass
from krho.cover.work import CALL
from krho.runtime.arrays import Ints
from krho.runtime.machine import require_memory

# A score is gain · (the centralities of both ends)^a / (edges + k)^b. Long shortcuts serve far
# pairs, which later ones tend to serve anyway.
_CENTRALITY_EXPONENT, _LENGTH_EXPONENT = 0.35, 1.4
# Both exponents fade above this k, where a few long shortcuts are right.
_FADING_K = 5
# The first round's floor is the score that this share of a sample of the nodes reach.
_FIRST_SHARE, _SAMPLED_NODES = 0.03, 200
# The floor falls by this factor a round, according to the care taken.
_FALL = {Care.CAREFUL: 1.4, Care.REPAIRING: 1.4, Care.BRISK: 2.0, Care.HASTY: 4.0}
_EXCHANGEABLE = 32  # At a larger k, each shortcut serves more demands.
_FEWEST_NOTES, _MOST_NOTES = 2**13, 2**18
_SPARE_ROWS_PER_NODE = 4


class PathSearch:
    """A `ShortcutSearch` that can stop between rounds, and within a sweep at `deadline`."""

    def __init__(
        self, built: BuiltPaths, seed: tuple[int, ...], threads: int, deadline: float = math.inf
    ) -> None:
        self._built, self._deadline = built, deadline
        table, bounds = built.table, built.tiles.bounds
        tiles = len(bounds) - 1
        self.exchangeable_demands = _EXCHANGEABLE * max(1, table.k // _FADING_K) ** 2
        self._schedule = new_schedule(built.touches)
        self._tallies = tallies = np.zeros(tiles, TALLY)
        tallies["random"] = np.random.default_rng(seed).integers(2**63, size=tiles)
        # A shortcut can have about k² substitutes, and each gets a note.
        notes = min(max(_FEWEST_NOTES, 4 << 2 * table.k.bit_length()), _MOST_NOTES)
        rows, noted = np.empty((0, COLUMNS), np.int64), np.zeros((tiles, notes), np.int64)
        self._shares = TileShares(bounds, np.zeros_like(bounds), rows, noted, tallies)
        first_tile = table, built.two_way, 0, int(bounds[1]), rows, noted[0], tallies[0]
        self._threads = [
            PathState(*first_tile, *new_scratch(table)) for _ in range(min(threads, tiles))
        ]
        self._fixed_degrees = built.degrees.copy()
        fade = min(1.0, _FADING_K / table.k)
        self._ranking = Ranking(
            by_edges=(np.arange(table.longest_row) + float(table.k)) ** (-_LENGTH_EXPONENT * fade),
            by_end=(built.centrality / built.centrality.mean()) ** (_CENTRALITY_EXPONENT * fade),
            best=np.empty(bounds[-1]),
        )

    @property
    def size(self) -> int:
        """The number of shortcuts in place, those of other regions aside."""
        return int(self._tallies["size"].sum())

    @property
    def work(self) -> int:
        """The work done so far."""
        return int(self._tallies["work"].sum())

    @property
    def open_demands(self) -> int:
        """The number of paths of more than k hops."""
        return self._built.open_demands + int(self._tallies["open"].sum())

    def rows(self) -> Ints:
        """A copy of the shortcuts, as (place of tail, place of head, cell)."""
        return np.concatenate([rows[:, :LOSS] for rows in self._rows_by_tile()])

    def load_fixed(self, ends: Ints) -> None:
        """Use these (place of tail, place of head) too, but never take them out."""
        load_fixed(self._threads[0], ends)
        for side, column in ((FORWARD, TAIL), (BACKWARD, HEAD)):
            sides = slice(None) if self._built.two_way else side
            self._fixed_degrees[sides] += np.bincount(
                ends[:, column], minlength=len(self._ranking.best)
            )

    def grow(self, care: Care, go_on: Callable[[], bool]) -> bool:
        """Add shortcuts in rounds: those whose score reaches a floor, which then falls."""
        table, ranking = self._built.table, self._ranking
        most = int(np.diff(table.rows[BACKWARD, self._shares.bounds]).max())
        scratch = [new_candidates(table, most) for _ in self._threads]

        def run_round(schedule: Schedule, thread: int) -> int:
            state, candidates = self._threads[thread], scratch[thread]
            return grow_tiles(state, self._shares, schedule, ranking, candidates, floor)

        table.settled[:] = False
        sample = slice(None, None, max(1, len(ranking.best) // _SAMPLED_NODES))
        ranking.best[:], floor = 0, math.inf
        ranking.best[sample] = math.inf
        self._run(run_round, math.inf)
        floor = float(np.quantile(ranking.best[sample], 1 - _FIRST_SHARE))
        floor = floor or float(ranking.by_edges[0])
        ranking.best[:] = math.inf
        while self.open_demands:
            self._run(run_round, math.inf)
            if self.open_demands and not go_on():
                return False
            if (self._tallies["size"] < np.diff(self._shares.starts)).all():  # No tile ran full.
                floor = min(floor / _FALL[care], ranking.best.max())
        return True

    def sweep(self, drop_limit: int, exchange_limit: int, go_on: Callable[[], bool]) -> None:
        """Visit every shortcut. With both limits 0 this drops exactly the redundant ones."""
        built = self._built
        if exchange_limit:
            built.table.degrees[:] = self._fixed_degrees
            prepare_exchanges(self._shares, built.tile_of, built.two_way, built.table.degrees)

        def run_sweep(schedule: Schedule, thread: int) -> int:
            state = self._threads[thread]
            return sweep_tiles(state, self._shares, schedule, drop_limit, exchange_limit)

        self._run(run_sweep, self._deadline)
        go_on()

    def _run(self, work: Callable[[Schedule, int], int], deadline: float) -> None:
        self._make_room()
        run_pass(self._schedule, work, len(self._threads), deadline)
        self._tallies["work"] += CALL

    def _rows_by_tile(self) -> list[Ints]:
        used = zip(self._shares.starts[:-1].tolist(), self._tallies["size"].tolist(), strict=True)
        return [self._shares.shortcuts[start : start + size] for start, size in used]

    def _make_room(self) -> None:
        """Give each tile a free row for each of its nodes, at least."""
        sizes, nodes = self._tallies["size"], np.diff(self._shares.bounds)
        if (sizes + nodes <= np.diff(self._shares.starts)).all():
            return
        starts = np.r_[0, np.cumsum(2 * sizes + _SPARE_ROWS_PER_NODE * nodes)]
        # `Best` keeps a copy of the rows, and makes another when it improves.
        needed = 8 * (COLUMNS + 2 * LOSS) * starts[-1]
        require_memory(needed, "cover's solution", "raise k or lower rho")
        shortcuts = np.empty((starts[-1], COLUMNS), np.int64)
        for start, rows in zip(starts[:-1].tolist(), self._rows_by_tile(), strict=True):
            shortcuts[start : start + len(rows)] = rows
        self._shares = self._shares._replace(starts=starts, shortcuts=shortcuts)
