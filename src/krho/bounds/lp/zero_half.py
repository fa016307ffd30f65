"""{0,½}-cuts (Caprara and Fischetti, 1996): add up some rows, halve the sum, and round up.

An odd coefficient is first made even by adding x ≥ 0 or −x ≥ −1, which costs x or 1 − x in
slack. If the right-hand side is then odd and all slack sums to less than 1, the cut is violated.
Any set of rows gives a valid cut, so the search for good sets cannot affect correctness.
"""

from typing import NamedTuple

import numpy as np

from krho.bounds.lp.clusters import RowIndex, find_sets
from krho.bounds.lp.covering_rows import (
    CoveringRows,
    distinct,
    merge_repeats,
    slack,
    take,
    transpose,
)
from krho.bounds.lp.elimination import Parities
from krho.runtime.arrays import Flags, Floats, Ints
from krho.runtime.ragged import members_of, offsets_of

_FRACTIONAL = 0.02
_LENGTH_PENALTY = 0.01
_CLUSTER_SIZE = 64
_WHOLE_SIZE = 1024
_MOST_NEED = 2**12  # Far below what would overflow a coefficient.
_MOST_ENTRIES = 2**23


class Cuts(NamedTuple):
    """Cut i is half the sum of the next `sizes[i]` rows in `parents`."""

    rows: CoveringRows
    sizes: Ints
    parents: Ints


def zero_half_cuts(
    rows: CoveringRows,
    point: Floats,
    lowered: Flags,
    clusters: int,
    whole: bool,
    seed: int,
    per_cluster: int = 10,
) -> Cuts:
    """The deepest cuts found that `point` violates. Only `lowered` variables are rounded down.

    Small clusters of variables give sparse cuts cheaply; with `whole`, one large cluster is
    searched too, for the cuts that span the graph. At most `per_cluster` times `clusters` are kept.
    """
    parities, index = _modulo_two(rows, point, lowered)
    count = len(parities.weights)
    tries = clusters if count > _CLUSTER_SIZE else min(clusters, 4)
    found = [find_sets(parities, index, min(_CLUSTER_SIZE, count), tries, seed)]
    if whole:
        found.append(find_sets(parities, index, min(_WHOLE_SIZE, count), 1, seed + 1))
    sizes, parents = map(np.concatenate, zip(*found, strict=True))
    offsets = offsets_of(sizes)
    offsets = offsets[offsets_of(np.diff(rows.offsets)[parents])[offsets] <= _MOST_ENTRIES]
    cuts = merge_repeats(take(rows, parents[: offsets[-1]]), offsets, 2, lowered)
    squares = slack(cuts._replace(values=cuts.values**2), np.ones(len(point))) + cuts.needs
    depth = -slack(cuts, point) / np.sqrt(np.abs(squares) + 1)
    order = distinct(cuts, len(point))
    order = order[(depth[order] > 1e-3) & (cuts.needs[order] <= _MOST_NEED)]
    deepest = order[np.argsort(-depth[order])[: per_cluster * clusters]]
    return Cuts(take(cuts, deepest), sizes[deepest], parents[members_of(offsets, deepest)])


def _modulo_two(rows: CoveringRows, point: Floats, lowered: Flags) -> tuple[Parities, RowIndex]:
    weights = np.where(lowered, 1 - point, point)
    fractional = weights > _FRACTIONAL
    weights = weights[fractional]
    within = take(rows, np.arange(len(rows.needs)), fractional)
    odd = np.flatnonzero(within.values & 1)
    starts, nothing = np.searchsorted(odd, within.offsets), np.zeros_like(rows.needs)
    by_row = CoveringRows(starts, within.columns[odd], np.ones(len(odd), np.int32), nothing)
    # The parity of the right-hand side, once the lowered variables are complemented.
    parity = slack(rows, lowered.astype(float)).astype(np.int64) & 1
    alone = np.maximum(slack(rows, point), 0) + slack(by_row, weights)
    penalty = np.diff(rows.offsets) * _LENGTH_PENALTY
    index = RowIndex(*transpose(by_row, len(weights))[:2], alone, penalty)
    return Parities(starts, by_row.columns, parity, weights), index
