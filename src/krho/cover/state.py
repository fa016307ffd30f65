"""Everything that the search changes, bundled for its kernels."""

from typing import Any, NamedTuple

import numpy as np

from krho.arrays import Array, Flags, Ints, Nodes
from krho.cover.arcs import Arcs
from krho.cover.jit import inner
from krho.cover.table import Table

# `work` counts array accesses, roughly: it stands in for time wherever results must repeat.
TALLY = np.dtype(
    [
        (name, np.int64)
        for name in ("size", "pending", "work", "random", "walks", "logged", "sweep", "epoch")
    ]
)
# The columns of `State.shortcuts`. LOSS is a lower bound from the last attempt to drop it.
TAIL, HEAD, LENGTH, LOSS = 0, 1, 2, 3


class Demands(NamedTuple):
    """What each source still wants, as in `Balls`. Violated sources are `listed` in `pending`."""

    tied_from: Ints
    lacking: Ints
    missing: Ints
    pending: Nodes
    listed: Flags


class Cones(NamedTuple):
    """Per side, nodes in order of hops: those at h hops are `levels[side, h]:levels[side, h + 1]`.

    The other arrays are scratch.
    """

    nodes: Ints
    distances: Ints
    levels: Ints
    rose: Array
    found: Ints
    marks: Ints


class State(NamedTuple):
    """The table with the first `tally.size` of `shortcuts` in place."""

    table: Table
    arcs: Arcs
    demands: Demands
    cones: Cones
    two_way: bool
    shortcuts: Ints
    candidates: Ints
    scored: Ints
    log: Ints
    tally: Any


@inner
def random_below(tally: Any, bound: int) -> int:
    """Draw from 0 … bound − 1, by a 64-bit linear congruential generator's high bits."""
    tally.random = tally.random * 6364136223846793005 + 1442695040888963407
    return (tally.random >> 33 & 0x7FFFFFFF) * bound >> 31


@inner
def is_violated(demands: Demands, source: int) -> bool:
    """Whether `source` still wants a node."""
    return (demands.missing[source] > 0) | (demands.lacking[source] > 0)
