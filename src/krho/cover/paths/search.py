"""Drives the kernels on the table of paths, in passes over its tiles."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from krho.cover.interface import Care
from krho.cover.paths.build import BuiltPaths
from krho.cover.paths.cells import COLUMNS, PathState, measure_paths, new_scratch
from krho.cover.paths.passes import grow_tiles, prepare_exchanges, sweep_tiles
from krho.cover.paths.rounds import Ranking, load, new_candidates
from krho.cover.tally import BACKWARD, FORWARD, HANDLE, HEAD, LOSS, TAIL
from krho.cover.tiled_search import TiledSearch
from krho.runtime.arrays import Ints
from krho.runtime.parallel import for_each

# A score is gain · (the centralities of both ends)^a / (edges + k)^b. Long shortcuts serve far
# pairs, which later ones tend to serve anyway.
_CENTRALITY_EXPONENT, _LENGTH_EXPONENT = 0.35, 1.4
# Both exponents fade above this k, where a few long shortcuts are right.
_FADING_K = 5
# The first round's floor is the score that this share of a sample of the nodes reach.
_FIRST_SHARE, _SAMPLED_NODES = 0.03, 200
# The floor falls by this factor a round, according to the care taken.
_FALL = {Care.CAREFUL: 1.4, Care.REPAIRING: 1.4, Care.BRISK: 2.0, Care.HASTY: 4.0}


class PathSearch(TiledSearch):
    """A `ShortcutSearch` whose rows are (place of tail, place of head, cell)."""

    def __init__(self, built: BuiltPaths, seed: tuple[int, ...], threads: int) -> None:
        table, bounds = built.table, built.tiles.bounds
        super().__init__(built.tiles, built.touches, table.k, COLUMNS, seed)
        self._built, shares = built, self._shares
        self.improvable = table.k > 1  # Otherwise each demand takes a shortcut of its own.
        first_tile = 0, int(bounds[1]), shares.shortcuts, shares.noted[0], shares.tallies[0]
        self._threads = [
            PathState._make((table, built.two_way, *new_scratch(table), *first_tile))
            for _ in range(min(threads, len(built.touches)))
        ]
        self._fixed_degrees = built.degrees.copy()
        fade = min(1.0, _FADING_K / table.k)
        self._ranking = Ranking(
            by_edges=(np.arange(table.longest_row) + float(table.k)) ** (-_LENGTH_EXPONENT * fade),
            by_end=(built.centrality / built.centrality.mean()) ** (_CENTRALITY_EXPONENT * fade),
            best=np.empty(bounds[-1]),
        )

    @property
    def open_demands(self) -> int:
        """The number of paths of more than k hops."""
        return self._built.open_demands + int(self._tallies["open"].sum())

    def load_fixed(self, rows: Ints) -> None:
        self._load(rows)
        for side, column in ((FORWARD, TAIL), (BACKWARD, HEAD)):
            sides = slice(None) if self._built.two_way else side
            added = np.bincount(rows[:, column], minlength=len(self.tiles.nodes))
            self._fixed_degrees[sides] += added

    def adopt(self, rows: Ints) -> None:
        self._share_out(self._load(rows))

    def answering(self) -> Callable[[Ints], Ints]:
        query, cells, threads = self._built.query, self._built.table.cells, len(self._threads)
        measure = partial(measure_paths, query, cells, self.tiles.nodes)

        def as_arcs(rows: Ints) -> Ints:
            arcs = np.array(rows, order="C")
            for_each(measure, np.array_split(arcs, threads), threads)
            return arcs

        return as_arcs

    def grow(self, care: Care, go_on: Callable[[], bool]) -> bool:
        """Add shortcuts in rounds: those whose score reaches a floor, which then falls."""
        table, ranking = self._built.table, self._ranking
        most = int(np.diff(table.rows[BACKWARD, self._shares.bounds]).max())
        scratch = [new_candidates(table, most) for _ in self._threads]

        def take_round(floor: float) -> None:
            self._run(grow_tiles, lambda thread: (ranking, scratch[thread], floor))

        table.settled[:] = False
        sample = slice(None, None, max(1, len(ranking.best) // _SAMPLED_NODES))
        ranking.best[:] = 0
        ranking.best[sample] = math.inf
        take_round(math.inf)
        floor = float(np.quantile(ranking.best[sample], 1 - _FIRST_SHARE))
        floor = floor or float(ranking.by_edges[0])
        ranking.best[:] = math.inf
        while self.open_demands:
            take_round(floor)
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
        elif not drop_limit:
            self._shares.shortcuts[:, LOSS] = 0
        self._sweep(sweep_tiles, drop_limit, exchange_limit)
        go_on()

    def _load(self, ends: Ints) -> Ints:
        """The whole rows of those that went in. Cell 0 is a path of no edges, and so no handle."""
        rows = np.zeros((len(ends), COLUMNS), np.int64)
        rows[:, [TAIL, HEAD]] = ends[:, [TAIL, HEAD]]
        load(self._threads[0], rows)
        return rows[rows[:, HANDLE] > 0]
