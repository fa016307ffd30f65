"""{0,½}-cuts (Caprara and Fischetti, 1996): add up some rows, halve the sum, and round up.

An odd coefficient is first made even by adding x ≥ 0 or −x ≥ −1, which costs min(x, 1 − x) in
slack. If the right-hand side is then odd and all slack sums to less than 1, the cut is violated.
Any set of rows gives a valid cut, so the search for good sets cannot affect correctness.
"""

import numpy as np

from krho.exact.branch_and_cut.covering_rows import (
    CoveringRows,
    halve,
    restrict,
    slack,
    take,
    transpose,
)
from krho.exact.branch_and_cut.elimination import Parities, cheapest_items, eliminate
from krho.runtime.arrays import Floats, Ints
from krho.runtime.kernels import kernel

_FRACTIONAL = 0.02
_LENGTH_PENALTY = 0.01
_CLUSTER_SIZE = 64
_WHOLE_SIZE = 1024


def zero_half_cuts(
    rows: CoveringRows, point: Floats, clusters: int, whole: bool, seed: int
) -> CoveringRows:
    """Cuts that `point` violates. Small clusters of variables give sparse cuts cheaply; with
    `whole`, one large cluster is searched too, for the cuts that span the graph."""
    weights = np.minimum(point, 1 - point)
    fractional = weights > _FRACTIONAL
    count = int(fractional.sum())
    odd_entries = restrict(rows, fractional, rows.values % 2 == 1)
    parities = Parities(
        odd_entries[:3],
        transpose(odd_entries, count)[:3],
        # The parity of the right-hand side, once the variables above ½ are complemented.
        slack(rows, (point > 0.5).astype(float)).astype(np.int64) % 2,
        np.maximum(slack(rows, point), 0),
        weights[fractional],
        np.diff(rows.offsets) * _LENGTH_PENALTY,
    )
    sizes = np.minimum([_CLUSTER_SIZE] * clusters + [_WHOLE_SIZE] * whole, count)
    offsets, members = _find_sets(parities, sizes[:4] if count <= _CLUSTER_SIZE else sizes, seed)
    summands = take(rows, members)
    return halve(summands, offsets, point > 0.5)


@kernel
def _find_sets(parities: Parities, sizes: Ints, seed: int) -> tuple[Ints, Ints]:
    np.random.seed(seed)
    offsets, members = [0], [0 for _ in range(0)]
    starts, columns, _ = parities.by_row
    alone = parities.excess.copy()
    for row in range(len(alone)):
        for entry in range(starts[row], starts[row + 1]):
            alone[row] += parities.weights[columns[entry]]
    for size in sizes:
        cost = alone.copy()
        cluster = _grow_cluster(parities, cost, size)
        lengths, rows = eliminate(parities, cost, cluster, cheapest_items(parities, cost, cluster))
        for length in lengths:
            offsets.append(offsets[-1] + length)
        for row in rows:
            members.append(row)
    return np.array(offsets), np.array(members)


@kernel
def _grow_cluster(parities: Parities, cost: Floats, size: int) -> Ints:
    """From a random variable, keep adding the variables of the row that is nearest to fitting in.

    `cost` ends as each row's slack, plus the weight of its variables outside the cluster.
    """
    (starts, columns, _), (column_starts, holders, _) = parities.by_row, parities.by_column
    inside = np.zeros(len(parities.weights), np.bool_)
    held = np.zeros(len(cost), np.int64)
    cluster, frontier = np.empty(size, np.int64), np.empty(len(cost), np.int64)
    waiting, row = 0, -1
    for filled in range(size):
        if row < 0 or held[row] == starts[row + 1] - starts[row]:
            row, least, index = -1, np.inf, 0
            while index < waiting:
                other = frontier[index]
                if held[other] == starts[other + 1] - starts[other]:
                    waiting -= 1
                    frontier[index] = frontier[waiting]
                    continue
                if cost[other] < least * held[other]:
                    row, least = other, cost[other] / held[other]
                index += 1
        if row < 0:
            column = np.random.randint(len(inside))
            while inside[column]:
                column = (column + 1) % len(inside)
        else:
            entry = starts[row]
            while inside[columns[entry]]:
                entry += 1
            column = columns[entry]
        cluster[filled], inside[column] = column, True
        for entry in range(column_starts[column], column_starts[column + 1]):
            other = holders[entry]
            cost[other] -= parities.weights[column]
            held[other] += 1
            if held[other] == 1:
                frontier[waiting] = other
                waiting += 1
    return cluster
