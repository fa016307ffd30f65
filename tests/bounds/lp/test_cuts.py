"""The elimination against a plain twin, and the cuts against enumeration."""

import itertools

import numpy as np
import pytest
from scipy.sparse import csr_array

from krho.bounds.lp import clusters
from krho.bounds.lp.covering_rows import CoveringRows, slack
from krho.bounds.lp.elimination import MOST_SLACK, Parities
from krho.bounds.lp.zero_half import zero_half_cuts


def plain_sets(matrix, parities, cost, cluster, items):
    """An item depends on the independent ones before it in one way only, whatever the pivots."""
    basis = {}
    for item in items:
        variables = {cluster[~item]} if item < 0 else {*np.flatnonzero(matrix[item])} & {*cluster}
        summed = {item}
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
def test_the_sets_are_those_of_the_plain_twin(size, monkeypatch):
    calls, search, found = [], clusters._search, 0
    monkeypatch.setattr(clusters, "_search", lambda *given: calls.append(given) or search(*given))
    for seed in range(12):
        rng, width, height = np.random.default_rng(seed), size + 5, 3 * size
        matrix = rng.random((height, width)) < 2.5 / width
        by_row, by_column = (
            (lines.indptr.astype(np.int64), lines.indices.astype(np.uint32))
            for lines in (csr_array(matrix), csr_array(matrix.T))
        )
        excess, weights = rng.random(height) ** 4 * 0.6, rng.uniform(0.02, 0.5, width)
        parities = Parities(*by_row, rng.integers(2, size=height), weights)
        index = clusters.RowIndex(*by_column, excess + matrix @ weights, np.zeros(height))
        sizes, members = clusters.find_sets(parities, index, size, 1, seed)
        cluster, listed = calls[-1][2].variables, calls[-1][3].items.tolist()
        cost = excess + np.delete(matrix, cluster, 1) @ np.delete(weights, cluster)
        cheap = np.flatnonzero(matrix[:, cluster].any(axis=1) & (cost < MOST_SLACK / 2))
        items = [*cheap.tolist(), *range(-size, 0)]
        items.sort(key=lambda item: weights[cluster[~item]] if item < 0 else cost[item])
        assert sorted(listed[: len(items)]) == sorted(items)
        sets = [sorted(rows) for rows in np.split(members, np.cumsum(sizes))[:-1]]
        assert sets == list(plain_sets(matrix, parities, cost, cluster, listed[: len(items)])), seed
        found += len(sets)
    assert found >= size // 2


@pytest.mark.parametrize("lowering", [False, True])
def test_cuts_are_violated_and_keep_every_solution(lowering):
    corners, found = np.array(list(itertools.product([0, 1], repeat=10))), 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        matrix = csr_array(rng.choice([0, 0, 0, 0, 0, 1, 1, 2], (25, 10)).astype(np.int32))
        point = rng.uniform(0.1, 0.9, 10)
        entries = matrix.indptr.astype(np.int64), matrix.indices.astype(np.uint32), matrix.data
        rows = CoveringRows(*entries, (matrix @ point).astype(np.int64))
        cuts = zero_half_cuts(rows, point, (point > 0.5) & lowering, 3, True, seed).rows
        solutions = corners[(corners @ matrix.T >= rows.needs).all(axis=1)]
        dense = csr_array(cuts[2::-1], shape=(len(cuts.needs), 10)).toarray()
        assert (slack(cuts, point) < 0).all() and (solutions @ dense.T >= cuts.needs).all()
        found += len(cuts.needs)
    assert found > 10
