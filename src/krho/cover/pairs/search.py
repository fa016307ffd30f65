"""Drives the kernels on a matrix of pairs, in slices between which Ctrl-C is heard."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from krho.cover.interface import Care
from krho.cover.pairs.census import Census
from krho.cover.pairs.greedy import grow, load, new_batch
from krho.cover.pairs.hubs import new_labelling, place_hubs
from krho.cover.pairs.lookup import are_new_pairs
from krho.cover.pairs.measure import MeasuredProblem
from krho.cover.pairs.setup import matrix_state, with_own_scratch
from krho.cover.pairs.state import PairState
from krho.cover.pairs.substitutes import sweep
from krho.cover.pairs.team import new_team
from krho.cover.tally import LOSS, TALLY
from krho.cover.work import CALL, RELAXED_CELLS, SLICE
from krho.problem.run import Options
from krho.runtime.arrays import Ints
from krho.runtime.machine import require_memory
from krho.runtime.parallel import for_each

# Ages start above any shortcut's index, since both are kept in `PairState.noted`.
_FIRST_AGE = 2**31
# The demands that are drawn for each insertion.
_DRAWS = {Care.CAREFUL: 5, Care.REPAIRING: 4, Care.BRISK: 3, Care.HASTY: 1}
_REBUILDS_PER_RELAXING = 8
# On fewer nodes, a call is over before a thread has started.
THREADED_NODES = 512
_SIZE, _WORK = (cast(Any, TALLY.names).index(name) for name in ("size", "work"))


class PairSearch:
    """A `ShortcutSearch` that can stop between any two slices."""

    exchangeable_demands = 64

    def __init__(self, measured: MeasuredProblem, two_way: bool, options: Options) -> None:
        state = matrix_state(measured, two_way, options.seed, options.threads)
        self.state, self._tally = state, state.tally
        self._tally["age"], self._batch = _FIRST_AGE, new_batch(state)
        threads = options.threads if state.table.nodes >= THREADED_NODES else 1
        self._census = Census(threads)
        self._threads = [with_own_scratch(state) for _ in range(threads)]
        self._drop_limit = self._rebuilds = 0
        # On a tiny graph, reading counters through NumPy would take a tenth of the time.
        self._counters = memoryview(state.tally.base.view(np.int64))

    @property
    def size(self) -> int:
        """The number of shortcuts in place."""
        return self._counters[_SIZE]

    @property
    def work(self) -> int:
        """The work done so far."""
        return self._counters[_WORK]

    @property
    def open_demands(self) -> int:
        """The number of nodes that sources still want."""
        demands = self.state.demands
        return int(demands.missing.sum() + np.maximum(demands.lacking, 0).sum())

    def rows(self) -> Ints:
        """A copy of the shortcuts, as (tail, head, length)."""
        return self.state.shortcuts[: self.size, :LOSS].copy()

    def load(self, rows: Ints) -> None:
        """Insert these shortcuts."""
        while len(rows):
            until = self._next_slice()
            rows = rows[load(self.state, rows, until) :]

    def adopt(self, rows: Ints) -> None:
        """Insert those of a start's shortcuts that the table holds."""
        self.load(rows[are_new_pairs(self.state.table, self.state.two_way, rows)])

    def grow(self, care: Care, go_on: Callable[[], bool]) -> bool:
        """Add shortcuts until no demand is open, and return whether it came to that.

        Demands grow heavier if they are met at no more than the last sweep dropped shortcuts for.
        """
        self._tally["age"] += self.size + 1

        def on_all_threads(state: PairState, until: int) -> bool:
            team, task = new_team(), (self._batch, _DRAWS[care], self._drop_limit, until)
            for_each(lambda own: grow(own, state, team, task), self._threads, len(self._threads))
            return not self._tally["pending"]

        met = self._in_slices(on_all_threads, go_on)
        if self._drop_limit:
            self._relax()
        return met

    def place_hubs(self, go_on: Callable[[], bool]) -> bool:
        """Insert a hub labelling in a symmetric matrix, and return whether it was finished."""
        labelling = new_labelling(len(self.state.demands.missing))
        return self._in_slices(place_hubs, go_on, labelling) and not self.open_demands

    def sweep(self, drop_limit: int, exchange_limit: int, go_on: Callable[[], bool]) -> None:
        """Visit every shortcut. With both limits 0 this drops exactly the redundant ones."""
        self._tally["sweep"], self._drop_limit = self.size, drop_limit
        rows, limits = self.state.shortcuts[: self.size], (drop_limit, exchange_limit)
        self._counters[_WORK] += self._census.rule_out(self.state, rows, *limits, go_on)
        self._in_slices(sweep, go_on, *limits)

    def _in_slices(self, step: Callable[..., bool], go_on: Callable[[], bool], *rest: Any) -> bool:
        """Call a kernel until it is finished, or we must stop. Return whether it is finished."""
        while True:
            until = self._next_slice()
            if step(self.state, *rest, until):
                return True
            if not go_on():
                return False

    def _relax(self) -> None:
        """Now and then, halve the stress of every demand."""
        self._rebuilds += 1
        if self._rebuilds % _REBUILDS_PER_RELAXING == 0:
            for stress in (self.state.table.stress, self.state.demands.tie_stress):
                stress >>= 1
                self._tally["work"] += len(stress) // RELAXED_CELLS

    def _next_slice(self) -> int:
        """Make room for more shortcuts, and return the work at which the slice ends."""
        rows = self.state.shortcuts
        if self.size == len(rows):
            # The copies in `Best` fill up beside them.
            require_memory(6 * rows.nbytes, "cover's solution", "raise k or lower rho")
            self.state = self.state._replace(shortcuts=np.concatenate((rows, rows)))
        self._counters[_WORK] += CALL
        # Slices grow, as each starts its threads anew.
        return self.work + max(SLICE, min(self.work // 32, 8 * SLICE))
