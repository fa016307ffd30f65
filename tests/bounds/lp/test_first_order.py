"""The first-order method and its bounds, against the simplex method."""

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csr_array

from krho.bounds.lp.covering_rows import CoveringRows
from krho.bounds.lp.first_order import Start, iterate, iterate_lanes
from krho.bounds.lp.multipliers import price, without_overloads

WIDTH = 60


def random_lp(seed):
    rng = np.random.default_rng(seed)
    dense = np.array([rng.permutation([1, 1, 1, 2] + [0] * (WIDTH - 4)) for _ in range(150)])
    matrix, needs = csr_array(dense.astype(np.int32)), rng.integers(1, 3, 150)
    entries = matrix.indptr.astype(np.int64), matrix.indices.astype(np.uint32), matrix.data
    start = Start(np.zeros(WIDTH), np.zeros(150), np.ones(WIDTH, bool))
    return dense, CoveringRows(*entries, needs), start


def optimum(dense, rows, bounds=(0, 1)):
    return linprog(np.ones(WIDTH), -dense, -rows.needs, bounds=bounds).fun


def test_bounds_approach_the_optimum_from_below():
    for seed in range(4):
        dense, rows, start = random_lp(seed)
        value = optimum(dense, rows)
        for steps in (1, 10, 3000):
            _, duals = iterate(rows, start, steps)
            prices = price(rows, duals, WIDTH)
            fitted = without_overloads(rows, duals, prices)
            assert fitted.min() >= 0 and (fitted @ dense).max() <= 1 + 1e-9
            assert max(prices.bound(), fitted @ rows.needs) <= value + 1e-7
        assert prices.bound() > value - 0.02


def test_each_lane_solves_its_own_lp():
    dense, rows, start = random_lp(0)
    lower, upper = np.eye(WIDTH, 32, dtype=bool), ~np.eye(WIDTH, 32, -1, dtype=bool)
    lanes = iterate_lanes(rows, start, lower, upper, 1500)
    for lane in (0, 13, 31):
        value = optimum(dense, rows, np.column_stack((lower[:, lane], upper[:, lane])))
        bound = price(rows, lanes.pick(start, lane)[1], WIDTH).bound(lower[:, lane], upper[:, lane])
        assert value - 0.05 < bound <= value + 1e-7
        assert lanes.estimates[lane] == pytest.approx(value, abs=0.05)
