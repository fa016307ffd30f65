"""Gaussian elimination modulo 2, which finds the sets of rows that give {0,½}-cuts.

An *item* is a row, by its number, or the rounding of the cluster's variable i, written `~i`. Each
has a cost in slack, and a vector with a bit for each variable of the cluster in which it is odd.
A set of items gives a cut if its vectors cancel, its right-hand side is odd, and it is cheap.
"""

from typing import NamedTuple

import numpy as np

from krho.runtime.arrays import Array, Floats, Ints
from krho.runtime.intrinsics import trailing_zeros
from krho.runtime.kernels import inner

MOST_SLACK = 0.9


class Parities(NamedTuple):
    """The rows modulo 2, on the fractional variables, each of which costs `weights` to round.

    Row i is odd in `columns[starts[i]:starts[i + 1]]`, and in its right-hand side if `odd[i]`.
    """

    starts: Ints
    columns: Array
    odd: Ints
    weights: Floats


class Cluster(NamedTuple):
    """`variables[bit_of[v]]` is v, and `bit_of` is −1 outside the cluster.

    A row's `cost` is its slack, plus the weight of its variables outside the cluster.
    """

    variables: Ints
    bit_of: Ints
    cost: Floats


class Sets(NamedTuple):
    """Set i, of `filled[0]`, has the rows `members[offsets[i]:offsets[i + 1]]`."""

    filled: Ints
    offsets: Ints
    members: Ints


@inner
def eliminate(parities: Parities, cluster: Cluster, items: Ints, pivots: Array, sets: Sets) -> None:
    """Take `items` in turn: one that depends on earlier ones closes a set with them.

    A vector has two halves: bits for variables, then bits for pivots. Its first half is always
    the sum of the items of the pivots in its second half, and of the item in hand unless that has
    become a pivot. `pivots[b]` is zero, or a vector whose lowest bit is b and then its item. The
    last line of `pivots` is the vector in hand.
    """
    vector, words = pivots[-1], pivots.shape[1] // 2
    for bit in range(len(pivots)):
        for word in range(2 * words):
            pivots[bit, word] = 0
    for item in items:
        for word in range(2 * words):
            vector[word] = 0
        if item < 0:
            vector[~item >> 6] = 1 << (~item & 63)
        else:
            for entry in range(parities.starts[item], parities.starts[item + 1]):
                bit = cluster.bit_of[parities.columns[entry]]
                if bit >= 0:
                    vector[bit >> 6] ^= 1 << (bit & 63)
        bit = _reduce(pivots, vector, words)
        if bit >= 0:
            vector[words + (bit >> 6)] ^= 1 << (bit & 63)
            vector[2 * words] = item
            for word in range(2 * words + 1):
                pivots[bit, word] = vector[word]
        elif sets.offsets[sets.filled[0]] + len(pivots) < len(sets.members):
            _close_set(parities, cluster, item, pivots, sets)


@inner
def _reduce(pivots: Array, vector: Ints, words: int) -> int:
    """Cancel the lowest variable while it has a pivot. Returns the one that has none, or −1."""
    if words == 1:  # The usual size, for which the vector stays in registers.
        variables, used = vector[0], 0
        while variables and pivots[trailing_zeros(variables), 0]:
            bit = trailing_zeros(variables)
            variables, used = variables ^ pivots[bit, 0], used ^ pivots[bit, 1]
        vector[0], vector[1] = variables, used
        return trailing_zeros(variables) if variables else -1
    for word in range(words):
        while vector[word]:
            bit = 64 * word + trailing_zeros(vector[word])
            if pivots[bit, word] == 0:
                return bit
            for other in range(2 * words):
                vector[np.uint64(other)] ^= pivots[bit, np.uint64(other)]
    return -1


@inner
def _close_set(parities: Parities, cluster: Cluster, item: int, pivots: Array, sets: Sets) -> None:
    """Add the rows among `item` and the pivots that it used, unless they are even or too dear."""
    vector, words = pivots[-1], pivots.shape[1] // 2
    filled, odd, lost, word = sets.offsets[sets.filled[0]], 0, 0.0, words
    while True:
        if item < 0:
            lost += parities.weights[cluster.variables[~item]]
        else:
            sets.members[filled], odd = item, odd ^ parities.odd[item]
            lost += cluster.cost[item]
            filled += 1
        if lost >= MOST_SLACK:
            return
        while word < 2 * words and vector[word] == 0:
            word += 1
        if word == 2 * words:
            break
        item = pivots[64 * (word - words) + trailing_zeros(vector[word]), 2 * words]
        vector[word] &= vector[word] - 1
    if odd:
        sets.filled[0] += 1
        sets.offsets[sets.filled[0]] = filled
