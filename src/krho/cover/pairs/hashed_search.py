"""Drives the kernels on a hashed table of pairs, in passes over its tiles.

A tile moves only shortcuts with an end in it. Every pair that such a shortcut serves has both its
ends in the rows of that end. So two tiles touch if their rows share a node.
"""

import math
from collections.abc import Callable

import numpy as np

from krho.cover.interface import Care
from krho.cover.pairs.census import Census
from krho.cover.pairs.greedy import load
from krho.cover.pairs.hashing import HashedRegion
from krho.cover.pairs.lookup import are_new_pairs
from krho.cover.pairs.measure import MeasuredProblem
from krho.cover.pairs.setup import new_state
from krho.cover.pairs.substitutes import sweep_tiles
from krho.cover.pairs.votes import Poll, elect, nominate, vote
from krho.cover.tally import BASE_WEIGHT, BOUND, HEAD, TAIL
from krho.cover.tiled_search import TiledSearch
from krho.cover.work import SLICE
from krho.runtime.arrays import Flags, Ints

# By the care taken: the votes that a good candidate should get, and the share of the open demands
# that a round should meet.
_ROUNDS = {
    Care.CAREFUL: (8.0, 0.35),
    Care.REPAIRING: (8.0, 0.35),
    Care.BRISK: (4.0, 0.5),
    Care.HASTY: (2.0, 0.7),
}
_LEAST_SHARE = 0.04  # For a round that ends at its lowest floor.
# The first only finds out what gains are. It has a voter for so many rows, and meets this share.
_ROWS_PER_VOTER, _FIRST_SHARE = 8, 0.003
# The floor falls by a factor a pass, and by at most another a round.
_FALL, _ROUND_FALL = 1.2, 2
_LEAST_CANDIDATES = 6  # In each row.
# Where all tiles touch, a few rows have most good candidates: should they run out, the floor would
# fall too far. With more of them it can fall faster, and fewer votes will do.
_NARROW_CANDIDATES, _NARROW_FALL, _NARROW_VOTES = 16, 1.4, 0.75
# While shortcuts are added, a tie weighs less: shortcuts for other demands tend to bring it along.
_TIE_WEIGHT = 3


class HashedSearch(TiledSearch):
    """A `ShortcutSearch` whose rows are (place of tail, place of head, length)."""

    def __init__(
        self, measured: MeasuredProblem, region: HashedRegion, seed: tuple[int, ...], threads: int
    ) -> None:
        table, demands, tiles, reach = region
        two_way, touches = not measured.problem.one_way, _overlaps(reach)
        super().__init__(tiles, touches, table.k, BOUND + 1, seed)
        self.certain = measured.closed
        self.improvable = two_way or table.k > 1
        self._tallies["gains"] = np.arange(len(touches)) << 40  # Tiles share a thread's stamps.
        degrees = np.tile(np.diff(measured.query.offsets)[tiles.nodes], (2, 1))
        self._threads = [
            new_state(measured, table, degrees, demands, two_way, 0)._replace(reach=reach)
            for _ in range(min(threads, len(touches)))
        ]
        self._census, widths = Census(threads), np.diff(table.rows)
        classes = np.log2(np.maximum(widths / np.median(widths) / 2, 1)).astype(np.int64)
        self._poll = Poll(
            votes=np.zeros(len(table.hops), np.uint32),
            voted=np.zeros(len(widths), np.bool_),
            ranks=classes << 32 | np.arange(len(widths)),
            cells=np.empty((0, 0), np.int64),
            scores=np.empty((0, 0)),
        )

    @property
    def open_demands(self) -> int:
        """The number of open pairs that are required, and of the ties that sources lack."""
        state = self._threads[0]
        required = int(state.demands.missing.sum()) // (1 + state.two_way)
        return required + int(np.maximum(state.demands.lacking, 0).sum())

    def load_fixed(self, rows: Ints) -> None:
        state = self._threads[0]
        while len(rows):
            state.tally["size"] = 0
            rows = rows[load(state, rows, int(state.tally["work"]) + SLICE) :]

    def adopt(self, rows: Ints) -> None:
        state, began = self._threads[0], int(self._threads[0].tally["work"])
        self.load_fixed(rows := rows[are_new_pairs(state.table, state.two_way, rows)])
        self._share_out(np.pad(rows, ((0, 0), (0, 2))))
        self._tallies["work"][0] += state.tally["work"] - began
        self.improvable = True

    def answering(self) -> Callable[[Ints], Ints]:
        nodes, recounted = self.tiles.nodes, np.array if self.certain else self._recounting()

        def as_arcs(rows: Ints) -> Ints:
            arcs = recounted(rows)
            arcs[:, [TAIL, HEAD]] = nodes[arcs[:, [TAIL, HEAD]]]
            return arcs

        return as_arcs

    def _recounting(self) -> Callable[[Ints], Ints]:
        """For a table that is not `closed`: a function that completes the rows of a later answer.

        It resets the table to what it is now, and so ends the search.
        """
        table, _, demands = self._threads[0][:3]
        saved = [(array, array.copy()) for array in (table.hops, demands.missing, demands.lacking)]

        def recounted(rows: Ints) -> Ints:
            for array, values in saved:
                array[:] = values
            self._tallies["size"] = 0
            self.load_fixed(rows)
            self.grow(Care.CAREFUL, lambda: True)
            return np.concatenate((rows, self.rows()))

        return recounted

    def grow(self, care: Care, go_on: Callable[[], bool]) -> bool:
        """Add shortcuts in rounds. In each, some demands vote, and then a floor falls."""
        (votes, usual_share), opened, rows = _ROUNDS[care], self.open_demands, len(self._poll.ranks)
        least = _LEAST_CANDIDATES if self.is_wide else _NARROW_CANDIDATES
        votes = votes if self.is_wide else _NARROW_VOTES * votes
        gain, floor = max(_ROWS_PER_VOTER * votes * opened / rows, 1), 0.0
        share = _FIRST_SHARE if gain > votes else usual_share
        self._threads[0].demands.tie_stress[:] = _TIE_WEIGHT - BASE_WEIGHT
        while opened:
            rate, size = min(1, votes / gain), self.size
            shape = rows, int(least + 2 * share * opened / gain / rows)
            self._poll = self._poll._replace(
                cells=np.empty(shape, np.int64), scores=np.zeros(shape)
            )
            self._pass(vote, float(rate))
            self._pass(nominate, float(rate))
            floor, met = self._elect(share, floor / _ROUND_FALL), opened - self.open_demands
            gain, opened, share = max(met / max(self.size - size, 1), 1), opened - met, usual_share
            if opened and not go_on():
                return False
        return True

    def sweep(self, drop_limit: int, exchange_limit: int, go_on: Callable[[], bool]) -> None:
        """Visit every shortcut. With both limits 0 this drops exactly the redundant ones."""
        self._threads[0].demands.tie_stress[:] = 0
        rows, used = self._shares.shortcuts, self._in_use()
        own, limits = rows[used], (drop_limit, exchange_limit)
        self._tallies["work"][0] += self._census.rule_out(self._threads[0], own, *limits, go_on)
        rows[used] = own
        self._sweep(sweep_tiles, *limits)
        go_on()

    def _elect(self, share: float, lowest: float) -> float:
        """Let the floor fall towards `lowest` until this share of demands is met. Return it."""
        opened, floor, met = self.open_demands, math.inf, 0.0
        while met < (share if floor > lowest else _LEAST_SHARE):
            if not (best := self._poll.scores.max()):
                return 0
            floor = min(floor, best) / (_FALL if self.is_wide else _NARROW_FALL)
            self._pass(elect, floor, False)
            self._pass(elect, floor, True, changes_table=True)
            met = 1 - self.open_demands / opened
        return floor

    def _pass(self, kernel: Callable[..., int], *given: float, changes_table: bool = False) -> None:
        """While the table stays as it is, all tiles can work at once."""
        self._run(kernel, lambda _: (self._poll, *given), in_any_order=not changes_table)


def _overlaps(reach: Flags) -> Flags:
    """Which rows of `reach` share a node."""
    words = np.packbits(reach, axis=1).view(np.uint64)
    return np.array([(words[:, own != 0] & own[own != 0]).any(axis=1) for own in words])
