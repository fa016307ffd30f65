"""What the states of both tables have alike: counters, shortcut rows and notes."""

from typing import Any

import numpy as np

from krho.runtime.arrays import int64
from krho.runtime.heap import join_halves
from krho.runtime.kernels import inner

# A side is the direction in which a node looks: at the nodes it reaches, or those that reach it.
FORWARD, BACKWARD = int64(0), int64(1)
_COUNTERS = (
    "size",  # Rows in use of `shortcuts`.
    "tile",  # Whose tally this is.
    "open",  # The change in open demands that a tile has made.
    "pending",  # Entries in use of `OpenDemands.pending`.
    "logged",  # Rows in use of `log`.
    "sweep",  # Shortcuts that the current sweep has yet to visit.
    "stressed",  # While this is 0, no stress need be read.
    "work",  # The clock of `work.py`.
    "random",  # The generator's state.
    "gains",  # This and the next are stamps, which spare clearing an array.
    "age",
)
# The padding keeps the tallies of two threads off one cache line.
TALLY = np.dtype({"names": _COUNTERS, "formats": [np.int64] * len(_COUNTERS), "itemsize": 256})
# A demand weighs this, plus its stress.
BASE_WEIGHT = 16
NO_LIMIT = int64(2**60)
# The columns of `shortcuts`. HANDLE is what its table knows a shortcut by, beside its ends: only
# that table reads it. LOSS is an estimate from the last attempt to take it out.
TAIL, HEAD, HANDLE, LOSS = 0, 1, 2, 3
# In a table of pairs, the least loss that the last census found.
BOUND = 4
# An answer's rows end with the length, which is also the handle in the table of pairs.
LENGTH = 2


def new_tally(*seed: int) -> Any:
    """Counters at 0, and a generator that depends on each of these numbers."""
    tally = np.zeros(1, TALLY)[0]
    tally["random"] = np.random.SeedSequence(seed).generate_state(1, np.uint64)[0] >> np.uint64(1)
    return tally


@inner
def read_note(state: Any, tail: int, head: int) -> int:
    """The number last noted for a shortcut, or −1 if there is none or it was overwritten."""
    slot, tag = _place(state, tail, head)
    return state.noted[slot] & 0xFFFFFFFF if state.noted[slot] >> 32 == tag else -1


@inner
def write_note(state: Any, tail: int, head: int, number: int) -> None:
    """Note the low 32 bits of a number for a shortcut."""
    slot, tag = _place(state, tail, head)
    state.noted[slot] = tag << 32 | number & 0xFFFFFFFF


@inner
def _place(state: Any, tail: int, head: int) -> tuple[int, int]:
    ends = join_halves(head, tail) if state.two_way and head < tail else join_halves(tail, head)
    mixed = ends * 0x2545F4914F6CDD1D
    return mixed >> 40 & (len(state.noted) - 1), mixed >> 12 & 0x7FFFFFFF
