"""The ways to cut a pair's shortest paths in two at a midpoint."""

from typing import NamedTuple

import numpy as np

from krho.exact.models.balls import Balls
from krho.runtime.arrays import Flags, Ints
from krho.runtime.kernels import kernel
from krho.runtime.machine import require_memory
from krho.runtime.ragged import offsets_of

_BYTES_PER_SPLIT = 64


class Splits(NamedTuple):
    """Pair indices of (s,t), (s,m) and (m,t) with d(s,m) + d(m,t) = d(s,t) and m ≠ s, t.

    They are sorted by (whole, left). Those of pair p are `offsets[p]:offsets[p + 1]`.
    """

    offsets: Ints
    whole: Ints
    left: Ints
    right: Ints


def find_splits(balls: Balls, wanted: Flags) -> Splits:
    """All splits of the `wanted` pairs."""
    counts, nothing = np.zeros(len(wanted), np.int64), np.empty(0, np.int64)
    _scan(balls, wanted, counts, nothing, nothing)
    offsets = offsets_of(counts)
    require_memory(offsets[-1] * _BYTES_PER_SPLIT, "the table of midpoints")
    left, right = np.empty((2, offsets[-1]), np.int64)
    _scan(balls, wanted, offsets[:-1].copy(), left, right)
    return Splits(offsets, np.repeat(np.arange(len(wanted)), counts), left, right)


@kernel
def _scan(balls: Balls, wanted: Flags, slot: Ints, left: Ints, right: Ints) -> None:
    """Advance `slot[whole]` for each split, and store the halves there if there is room."""
    offsets, _, targets, distances, _ = balls
    pair_of = np.full(len(offsets), -1)
    for source in range(len(offsets) - 1):
        first, stop, reach = offsets[source], offsets[source + 1], -1
        for pair in range(first, stop):
            if wanted[pair]:
                pair_of[targets[pair]], reach = pair, distances[pair]
        for near in range(first, stop):
            middle = targets[near]
            for far in range(offsets[middle], offsets[middle + 1]):
                length = distances[near] + distances[far]
                if length > reach:
                    break
                whole = pair_of[targets[far]]
                if whole >= first and distances[whole] == length:
                    if len(left):
                        left[slot[whole]], right[slot[whole]] = near, far
                    slot[whole] += 1
