import numpy as np
import pytest
from scipy.sparse import csr_array

from krho.exact.branch_and_cut.elimination import MOST_SLACK, Parities, cheapest_items, eliminate


def random_input(seed, size):
    rng, width, height = np.random.default_rng(seed), size + 5, 3 * size
    matrix = csr_array(rng.random((height, width)) < 2.5 / width)
    by_row = tuple(part.astype(np.int64) for part in (matrix.indptr, matrix.indices, matrix.data))
    cost, weights = rng.random(height) ** 4 * 0.6, rng.uniform(0.02, 0.5, width)
    odd, penalty = rng.integers(2, size=height), rng.random(height) / 50
    return (
        Parities(by_row, by_row, odd, cost, weights, penalty),
        cost,
        rng.permutation(width)[:size],
    )


def odd_variables(parities, cluster, item):
    starts, columns, _ = parities.by_row
    return (
        {cluster[~item]} if item < 0 else {*columns[starts[item] : starts[item + 1]]} & {*cluster}
    )


def plain_sets(parities, cost, cluster, items):
    """An item depends on the independent ones before it in one way only, whatever the pivots."""
    basis = {}
    for item in items:
        variables, summed = odd_variables(parities, cluster, item), {item}
        while variables and max(variables) in basis:
            other_variables, other_summed = basis[max(variables)]
            variables, summed = variables ^ other_variables, summed ^ other_summed
        if variables:
            basis[max(variables)] = variables, summed
            continue
        rows = sorted(each for each in summed if each >= 0)
        rounded = [cluster[~each] for each in summed if each < 0]
        lost = cost[rows].sum() + parities.weights[rounded].sum()
        if parities.odd[rows].sum() % 2 and lost < MOST_SLACK:
            yield rows


@pytest.mark.parametrize("size", [1, 7, 63, 64, 65, 130])
def test_the_sets_are_those_of_the_plain_twin(size):
    found = 0
    for seed in range(20):
        parities, cost, cluster = random_input(seed, size)
        items = cheapest_items(parities, cost, cluster)
        sizes, members = eliminate(parities, cost, cluster, items)
        sets = [sorted(rows) for rows in np.split(members, np.cumsum(sizes, dtype=int))[:-1]]
        assert sets == list(plain_sets(parities, cost, cluster, items.tolist())), seed
        found += len(sets)
    assert found > 5 * size


def test_items_are_all_roundings_and_the_cheap_rows_by_cost():
    parities, cost, cluster = random_input(0, 40)
    items = cheapest_items(parities, cost, cluster).tolist()
    assert sorted(items) == [*range(-40, 0), *np.flatnonzero(cost < MOST_SLACK / 2)]
    least = [
        parities.weights[cluster[~i]] if i < 0 else cost[i] + parities.penalty[i] for i in items
    ]
    most = np.add(least, [0 if item < 0 else parities.penalty[item] for item in items])
    assert (np.maximum.accumulate(least) <= most).all()
