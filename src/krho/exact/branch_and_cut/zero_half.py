"""{0,½}-cuts (Caprara and Fischetti, 1996): add up some rows, halve the sum, and round up.

An odd coefficient is first made even by adding x ≥ 0 or −x ≥ −1, which costs min(x, 1 − x) in
slack. If the right-hand side is then odd and all slack sums to less than 1, the cut is violated.
Any set of rows gives a valid cut, so the search for good sets cannot affect correctness.
"""

from typing import NamedTuple

import numpy as np

from krho.exact.branch_and_cut.covering_rows import Rows, halve, restrict, slack, take, transpose
from krho.runtime.arrays import Floats, Ints
from krho.runtime.bits import trailing_zeros
from krho.runtime.kernels import kernel

_FRACTIONAL = 0.02
_MOST_SLACK = 0.9
_LENGTH_PENALTY = 0.01
_CLUSTER_SIZE = 64
_WHOLE_SIZE = 1024
_Sparse = tuple[Ints, Ints, Ints]


class _Parities(NamedTuple):
    """The rows modulo 2, on the fractional variables, each of which costs `weights` to round."""

    by_row: _Sparse
    by_column: _Sparse
    odd: Ints
    excess: Floats
    weights: Floats
    penalty: Floats


def zero_half_cuts(rows: Rows, point: Floats, clusters: int, whole: bool, seed: int) -> Rows:
    """Cuts that `point` violates. Small clusters of variables give sparse cuts cheaply; with
    `whole`, one large cluster is searched too, for the cuts that span the graph."""
    weights = np.minimum(point, 1 - point)
    fractional = weights > _FRACTIONAL
    count = int(fractional.sum())
    odd_entries = restrict(rows, fractional, rows.values % 2 == 1)
    parities = _Parities(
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
def _find_sets(parities: _Parities, sizes: Ints, seed: int) -> tuple[Ints, Ints]:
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
        _eliminate(parities, cost, cluster, offsets, members)
    return np.array(offsets), np.array(members)


@kernel
def _grow_cluster(parities: _Parities, cost: Floats, size: int) -> Ints:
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


@kernel
def _eliminate(
    parities: _Parities, cost: Floats, cluster: Ints, offsets: list[int], members: list[int]
) -> None:
    """Gaussian elimination, cheapest first: what depends on earlier items closes a set with them.

    An item is a row, or the rounding of one variable. A vector holds an item's variables as bits,
    and then the pivots that were added to it.
    """
    starts, columns, _ = parities.by_row
    size, words = len(cluster), (len(cluster) + 63) // 64
    bit_of = np.full(len(parities.weights), -1)
    items, keys, count = np.empty(len(cost) + size, np.int64), np.empty(len(cost) + size), size
    for bit in range(size):
        bit_of[cluster[bit]], items[bit], keys[bit] = bit, ~bit, parities.weights[cluster[bit]]
    for row in range(len(cost)):
        if cost[row] < _MOST_SLACK / 2:
            items[count] = row
            keys[count] = cost[row] + parities.penalty[row] * (1 + np.random.random())
            count += 1
    pivots, pivot_item = np.zeros((size, 2 * words), np.int64), np.zeros(size, np.int64)
    vector = np.zeros(2 * words, np.int64)
    for index in np.argsort(keys[:count]):
        item = items[index]
        vector[:] = 0
        if item < 0:
            vector[~item >> 6] = 1 << (~item & 63)
        else:
            for entry in range(starts[item], starts[item + 1]):
                bit = bit_of[columns[entry]]
                if bit >= 0:
                    vector[bit >> 6] ^= 1 << (bit & 63)
        word = 0
        while word < words:
            if vector[word] == 0:
                word += 1
                continue
            bit = 64 * word + trailing_zeros(vector[word])
            if pivots[bit, word] == 0:
                vector[words + word] ^= 1 << (bit & 63)
                for other in range(2 * words):
                    pivots[bit, other] = vector[other]
                pivot_item[bit] = item
                break
            for other in range(2 * words):
                vector[other] ^= pivots[bit, other]
        if word < words:
            continue
        odd, lost, word = 0, 0.0, words
        while lost < _MOST_SLACK:
            if item < 0:
                lost += parities.weights[cluster[~item]]
            else:
                odd, lost = odd ^ parities.odd[item], lost + cost[item]
                members.append(item)
            while word < 2 * words and vector[word] == 0:
                word += 1
            if word == 2 * words:
                break
            item = pivot_item[64 * (word - words) + trailing_zeros(vector[word])]
            vector[word] &= vector[word] - 1
        if odd and lost < _MOST_SLACK:
            offsets.append(len(members))
        while len(members) > offsets[-1]:
            members.pop()
