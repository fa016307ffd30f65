"""Drives the kernels in short slices, so that Ctrl-C and the clock are heard between them."""

import numpy as np

from krho.arrays import Array, Ints
from krho.cover.greedy import grow, load
from krho.cover.removal import drop
from krho.cover.state import State

_SLICE_WORK = 10_000_000
NEVER = 2**62


class Search:
    """A set of shortcuts under construction."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.tally = state.tally

    @property
    def size(self) -> int:
        """The number of shortcuts in place."""
        return int(self.tally["size"])

    @property
    def work(self) -> int:
        """The work done so far."""
        return int(self.tally["work"])

    def rows(self) -> Ints:
        return self.state.shortcuts[: self.size].copy()

    def load(self, rows: Ints) -> None:
        while len(rows):
            self._make_room()
            rows = rows[load(self.state, rows, self.work + _SLICE_WORK) :]

    def grow(self, tries, head_start, samples, least, cheap, reward) -> None:
        self.tally["epoch"] += 1 << 52
        proposals = np.empty((tries, 2), np.int64)
        while True:
            self._make_room()
            if grow(
                self.state,
                proposals,
                head_start,
                samples,
                least,
                cheap,
                reward,
                self.work + _SLICE_WORK,
            ):
                return
            head_start = 0

    def drop(self, lowest, highest, trusted=NEVER) -> None:
        self.tally["sweep"] = self.size
        while not drop(self.state, lowest, highest, trusted, self.work + _SLICE_WORK):
            pass

    def _make_room(self) -> None:
        state, arcs = self.state, self.state.arcs
        if self.size == len(state.shortcuts):
            self.state = state._replace(shortcuts=_longer(state.shortcuts, 2 * self.size))
        reserve = 16 * (arcs.lists.shape[1] + 1)
        if len(arcs.ends) - arcs.used[0] < reserve:
            length = 3 * len(arcs.ends) // 2 + 2 * reserve
            arcs = arcs._replace(
                ends=_longer(arcs.ends, length), lengths=_longer(arcs.lengths, length)
            )
            self.state = self.state._replace(arcs=arcs)


def _longer(array: Array, length: int) -> Array:
    longer = np.empty((length, *array.shape[1:]), array.dtype)
    longer[: len(array)] = array
    return longer
