"""Gaussian elimination modulo 2, which finds the sets of rows that give {0,½}-cuts.

An *item* is a row, by its number, or the rounding of the cluster's variable i, written `~i`. Each
has a cost in slack, and a vector with a bit for each variable of the cluster in which it is odd.
A set of items gives a cut if its vectors cancel, its right-hand side is odd, and it is cheap.
"""

from typing import NamedTuple

import numpy as np

from krho.runtime.arrays import Array, Floats, Ints
from krho.runtime.bits import trailing_zeros
from krho.runtime.kernels import inner, kernel

MOST_SLACK = 0.9
_Sparse = tuple[Ints, Ints, Ints]


class Parities(NamedTuple):
    """The rows modulo 2, on the fractional variables, each of which costs `weights` to round."""

    by_row: _Sparse
    by_column: _Sparse
    odd: Ints
    excess: Floats
    weights: Floats
    penalty: Floats


@kernel
def cheapest_items(parities: Parities, cost: Floats, cluster: Ints) -> Ints:
    """The roundings and the rows of little `cost`, cheapest first. Long rows count as dearer."""
    count = len(cluster)
    items, keys = np.empty(len(cost) + count, np.int64), np.empty(len(cost) + count)
    for bit in range(count):
        items[bit], keys[bit] = ~bit, parities.weights[cluster[bit]]
    for row in range(len(cost)):
        if cost[row] < MOST_SLACK / 2:
            items[count] = row
            keys[count] = cost[row] + parities.penalty[row] * (1 + np.random.random())
            count += 1
    order = np.argsort(keys[:count])
    for index in range(count):
        order[index] = items[order[index]]
    return order


@kernel
def eliminate(
    parities: Parities, cost: Floats, cluster: Ints, items: Ints
) -> tuple[list[int], list[int]]:
    """Take `items` in turn: one that depends on earlier ones closes a set with them.

    Returns the number of rows in each set that gives a cut, and those rows, set after set.

    A vector has two halves: bits for variables, then bits for pivots. Its first half is always
    the sum of the items `pivot_item[b]` for the bits b of its second half, and of the item in hand
    unless that has become a pivot. `pivots[b]` is zero, or a vector whose lowest bit is b.
    """
    size, words = len(cluster), (len(cluster) + 63) // 64
    bit_of = np.full(len(parities.weights), -1)
    for bit in range(size):
        bit_of[cluster[bit]] = bit
    pivots, pivot_item = np.zeros((size, 2 * words), np.int64), np.zeros(size, np.int64)
    vector, rows = np.zeros(2 * words, np.int64), np.zeros(size + 1, np.int64)
    sizes, members = [0 for _ in range(0)], [0 for _ in range(0)]
    for item in items:
        _load(parities.by_row, bit_of, item, vector)
        bit = _reduce(pivots, vector)
        if bit >= 0:
            vector[words + (bit >> 6)] ^= 1 << (bit & 63)
            for word in range(2 * words):
                pivots[bit, word] = vector[word]
            pivot_item[bit] = item
            continue
        count = _close_set(parities, cost, cluster, item, pivot_item, vector[words:], rows)
        if count:
            sizes.append(count)
            for index in range(count):
                members.append(rows[index])
    return sizes, members


@inner
def _load(by_row: _Sparse, bit_of: Ints, item: int, vector: Ints) -> None:
    """Make `vector` that of `item` alone."""
    starts, columns, _ = by_row
    vector[:] = 0
    if item < 0:
        vector[~item >> 6] = 1 << (~item & 63)
        return
    for entry in range(starts[item], starts[item + 1]):
        bit = bit_of[columns[entry]]
        if bit >= 0:
            vector[bit >> 6] ^= 1 << (bit & 63)


@inner
def _reduce(pivots: Array, vector: Ints) -> int:
    """Cancel the lowest variable while it has a pivot. Returns the one that has none, or −1."""
    for word in range(len(vector) // 2):
        while vector[word]:
            bit = 64 * word + trailing_zeros(vector[word])
            if pivots[bit, word] == 0:
                return bit
            for other in range(len(vector)):
                vector[other] ^= pivots[bit, other]
    return -1


@inner
def _close_set(
    parities: Parities,
    cost: Floats,
    cluster: Ints,
    item: int,
    pivot_item: Ints,
    used_pivots: Ints,
    rows: Ints,
) -> int:
    """Put in `rows` those among `item` and the items of `used_pivots`, whose bits it clears.

    Returns their number, or 0 if the set is even or too dear.
    """
    count, odd, lost, word = 0, 0, 0.0, 0
    while True:
        if item < 0:
            lost += parities.weights[cluster[~item]]
        else:
            rows[count], odd, lost = item, odd ^ parities.odd[item], lost + cost[item]
            count += 1
        if lost >= MOST_SLACK:
            return 0
        while word < len(used_pivots) and used_pivots[word] == 0:
            word += 1
        if word == len(used_pivots):
            return count * odd
        item = pivot_item[64 * word + trailing_zeros(used_pivots[word])]
        used_pivots[word] &= used_pivots[word] - 1
