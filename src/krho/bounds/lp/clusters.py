"""Grows clusters of variables that many rows fit in, and looks for odd sets of rows in each."""

from typing import NamedTuple

import numpy as np

from krho.bounds.lp.elimination import MOST_SLACK, Cluster, Parities, Sets, eliminate
from krho.runtime.arrays import Array, Floats, Ints
from krho.runtime.kernels import borrowing, inner
from krho.runtime.randomness import random_share
from krho.runtime.sorting import sort_items

_MEMBERS_PER_VARIABLE = 64


class RowIndex(NamedTuple):
    """Variable v is odd in the rows `holders[starts[v]:starts[v + 1]]`.

    `alone` is each row's cost with no cluster, and `penalty` makes a long row count as dearer.
    """

    starts: Ints
    holders: Array
    alone: Floats
    penalty: Floats


class GrowingCluster(NamedTuple):
    """`held` counts each row's variables in the cluster, and is 0 between clusters."""

    held: Ints
    frontier: Ints
    items: Ints
    keys: Floats
    random: Array


def find_sets(
    parities: Parities, index: RowIndex, size: int, clusters: int, seed: int
) -> tuple[Ints, Ints]:
    """The sizes of the sets that `clusters` clusters of `size` variables give, and their rows."""
    rows, words = len(index.alone), (size + 63) // 64
    cluster = Cluster(np.empty(size, np.int64), np.full(len(parities.weights), -1), +index.alone)
    held, frontier, items = np.zeros((3, rows + size), np.int64)
    growth = GrowingCluster(
        held, frontier, items, np.empty(rows + size), np.array([seed], np.uint64)
    )
    offsets, members = np.empty((2, (size + 1) * clusters * _MEMBERS_PER_VARIABLE), np.int64)
    sets, offsets[0] = Sets(np.zeros(1, np.int64), offsets, members), 0
    pivots = np.empty((size + 1, 2 * words + 1), np.int64)
    _search(parities, index, cluster, growth, pivots, sets, clusters)
    return np.diff(offsets[: sets.filled[0] + 1]), members[: offsets[sets.filled[0]]]


@borrowing
def _search(
    parities: Parities,
    index: RowIndex,
    cluster: Cluster,
    growth: GrowingCluster,
    pivots: Array,
    sets: Sets,
    clusters: int,
) -> None:
    """Eliminate the roundings and the rows of little cost, the cheapest first."""
    items, keys = growth.items, growth.keys
    for _ in range(clusters):
        touched = _grow(parities, index, cluster, growth)
        count = 0
        for position in range(touched):
            row = items[position]
            growth.held[row] = 0
            if cluster.cost[row] < MOST_SLACK / 2:
                items[count] = row
                noise = 1 + random_share(growth.random)
                keys[count] = cluster.cost[row] + index.penalty[row] * noise
                count += 1
        for bit in range(len(cluster.variables)):
            items[count], keys[count] = ~bit, parities.weights[cluster.variables[bit]]
            count += 1
        sort_items(items, keys, count)
        eliminate(parities, cluster, items[:count], pivots, sets)
        for variable in cluster.variables:
            cluster.bit_of[variable] = -1


@inner
def _grow(parities: Parities, index: RowIndex, cluster: Cluster, growth: GrowingCluster) -> int:
    """From a random variable, keep adding the variables of the row that is nearest to fitting in.

    Lists in `items` the rows that the cluster touches, sets their cost, and returns their number.
    """
    starts, columns, _, weights = parities
    held, frontier, bit_of, cost = growth.held, growth.frontier, cluster.bit_of, cluster.cost
    waiting, touched, row = 0, 0, -1
    for bit in range(len(cluster.variables)):
        if row < 0 or held[row] == starts[row + 1] - starts[row]:
            row, least, position = -1, np.inf, 0
            while position < waiting:
                other = np.uint32(frontier[np.uint32(position)])
                if cost[other] < least * held[other]:
                    if held[other] == starts[other + 1] - starts[other]:
                        waiting -= 1
                        frontier[position] = frontier[waiting]
                        continue
                    row, least = frontier[position], cost[other] / held[other]
                position += 1
        if row < 0:
            variable = int(random_share(growth.random) * len(bit_of))
            while bit_of[variable] >= 0:
                variable = (variable + 1) % len(bit_of)
        else:
            entry = starts[row]
            while bit_of[columns[entry]] >= 0:
                entry += 1
            variable = np.int64(columns[entry]).item()
        cluster.variables[bit], bit_of[variable] = variable, bit
        for entry in range(index.starts[variable], index.starts[variable + 1]):
            other = index.holders[entry]
            if held[other] == 0:
                frontier[waiting] = growth.items[touched] = other
                waiting, touched, cost[other] = waiting + 1, touched + 1, index.alone[other]
            cost[other] -= weights[variable]
            held[other] += 1
    return touched
