"""Everything that the search changes, bundled for its kernels."""

from typing import Any, NamedTuple

import numpy as np

from krho.cover.tables.arcs import ArcLists
from krho.cover.tables.pairs import PairTable
from krho.runtime.arrays import Array, Flags, Ints, Nodes
from krho.runtime.kernels import inner

TALLY = np.dtype(
    [
        ("size", np.int64),  # Rows in use of `State.shortcuts`.
        ("pending", np.int64),  # Entries in use of `OpenDemands.pending`.
        ("logged", np.int64),  # Rows in use of `State.log`.
        ("sweep", np.int64),  # Shortcuts that the current sweep has yet to visit.
        ("stressed", np.int64),  # While this is 0, no stress need be read.
        ("work", np.int64),  # The clock of `work.py`.
        ("random", np.int64),  # The generator's state.
        ("walks", np.int64),  # This and the next two are stamps, which spare clearing an array.
        ("gains", np.int64),
        ("age", np.int64),
    ]
)
# A demand weighs this, plus its stress.
BASE_WEIGHT = 16
# The columns of `State.shortcuts`. LOSS is an estimate from the last attempt to take it out.
TAIL, HEAD, LENGTH, LOSS = 0, 1, 2, 3


class OpenDemands(NamedTuple):
    """What each source still wants, as in `BallFacts`. Violated ones are `listed` in `pending`."""

    tied_from: Ints
    lacking: Ints
    missing: Ints
    tie_stress: Array
    pending: Nodes
    listed: Flags


class Cones(NamedTuple):
    """Per side, nodes in order of hops: those at h hops are `levels[side, h]:levels[side, h + 1]`.

    The rest is scratch for one search, removal or gain.
    """

    nodes: Ints
    distances: Ints
    levels: Ints
    risen: Ints
    found: Ints
    blocks: Ints
    claims: Ints
    marks: Ints


class State(NamedTuple):
    """The table with the first `tally.size` of `shortcuts` in place.

    `candidates` is a heap of shortcuts to add, and `noted` a lossy hash table of shortcuts seen
    lately. `log` lists the pairs whose hop count rose in the latest removal. A shortcut counts as
    long against `usual_length`.
    """

    table: PairTable
    arcs: ArcLists
    demands: OpenDemands
    cones: Cones
    two_way: bool
    usual_length: int
    shortcuts: Ints
    candidates: Ints
    proposals: Ints
    noted: Ints
    log: Ints
    tally: Any


@inner
def random_below(tally: Any, bound: int) -> int:
    """Draw from 0 … bound − 1, by a 64-bit linear congruential generator's high bits."""
    tally.random = tally.random * 6364136223846793005 + 1442695040888963407
    return (tally.random >> 33 & 0x7FFFFFFF) * bound >> 31


@inner
def is_violated(demands: OpenDemands, source: int) -> bool:
    """Whether `source` still wants a node."""
    return (demands.missing[source] > 0) | (demands.lacking[source] > 0)
