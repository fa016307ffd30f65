"""Everything that the search changes, bundled for its kernels."""

from typing import Any, NamedTuple

from krho.cover.pairs.arcs import ArcLists
from krho.cover.pairs.table import PairTable
from krho.runtime.arrays import Array, Flags, Ints, Nodes
from krho.runtime.kernels import inner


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


class PairState(NamedTuple):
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
def is_violated(demands: OpenDemands, source: int) -> bool:
    """Whether `source` still wants a node."""
    return (demands.missing[source] > 0) | (demands.lacking[source] > 0)
