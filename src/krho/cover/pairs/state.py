"""Everything that the search changes, bundled for its kernels."""

from typing import Any, NamedTuple

from krho.cover.pairs.table import PairTable, distance_at, is_symmetric
from krho.runtime.arrays import Array, Flags, Ints, Nodes
from krho.runtime.kernels import fused, inner


class OpenDemands(NamedTuple):
    """What each source still wants, as in `BallFacts`. Violated ones are `listed` in `pending`.

    In a symmetric table, a pair that either end requires is `missing` at both, and is no tie.
    """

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


class PairState(NamedTuple):
    """The table with the first `tally.size` of `shortcuts` in place.

    The arcs are the pairs of one hop, and `degrees[side, node]` is about their number at a node.
    `candidates` is a heap of shortcuts to add, and `noted` a lossy hash table of shortcuts seen
    lately. `log` lists the pairs whose hop count rose in the latest removal. A shortcut counts as
    long against `usual_length`. A move needs one end of its shortcut among the nodes `first:stop`,
    and touches only the rows of the nodes in `reach[tally.tile]`.
    """

    table: PairTable
    degrees: Ints
    demands: OpenDemands
    cones: Cones
    two_way: bool
    usual_length: int
    candidates: Ints
    proposals: Ints
    log: Ints
    reach: Flags
    first: int
    stop: int
    shortcuts: Ints
    noted: Ints
    tally: Any


@inner
def is_violated(demands: OpenDemands, source: int) -> bool:
    """Whether `source` still wants a node."""
    return (demands.missing[source] > 0) | (demands.lacking[source] > 0)


@fused
def is_required(
    table: PairTable, demands: OpenDemands, source: int, target: int, cell: int
) -> bool:
    """Whether a pair is a demand that no other pair can stand in for."""
    distance = distance_at(table, cell)
    return distance < demands.tied_from[source] or (
        is_symmetric(table) and distance < demands.tied_from[target]
    )


@fused
def lacks_tie(table: PairTable, demands: OpenDemands, node: int, cell: int) -> bool:
    """Whether a pair that is not required is a tie of its end `node`, which lacks some."""
    return (distance_at(table, cell) == demands.tied_from[node]) & (demands.lacking[node] > 0)


@inner
def may_move(state: PairState, tail: int, head: int) -> bool:
    """Whether a shortcut has an end among the nodes that this state works on."""
    return state.first <= tail < state.stop or state.first <= head < state.stop
