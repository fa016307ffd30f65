"""Reductions, cuts, bounds and the branching, against enumeration and a plain MIP solve."""

import itertools

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, linprog, milp
from scipy.sparse import csr_array

from krho.exact.branch_and_cut import branch_and_cut as search_module
from krho.exact.branch_and_cut.branch_and_cut import BranchAndCut
from krho.exact.branch_and_cut.local_search import improve
from krho.exact.branch_and_cut.relaxation import root_relaxation
from krho.exact.models.clauses import is_solution, make_clauses
from krho.exact.models.reduction import independent_parts, reduce_clauses
from krho.exact.process.incumbent import Incumbent
from krho.exact.two_hop import solve_clauses
from krho.problem.run import Options
from krho.problem.shortcuts import Shortcuts


def random_clauses(seed, variables, demands, fewest_terms=1):
    rng, terms = np.random.default_rng(seed), []
    for demand in range(demands):
        unused = rng.permutation(variables).tolist()
        for _ in range(rng.integers(fewest_terms, 4)):
            first = unused.pop()
            terms.append((demand, first, unused.pop() if rng.random() < 0.25 else first))
    return make_clauses(*np.array(terms).T)[0]


def all_solutions(clauses):
    sets = np.array(list(itertools.product([False, True], repeat=clauses.variables)))
    holds = sets[:, clauses.first] & sets[:, clauses.second]
    return sets[np.logical_or.reduceat(holds, clauses.offsets[:-1], axis=1).all(axis=1)]


def optimum_by_mip(clauses):
    """One row for each way to pick a half of each term."""
    rows = []
    for start, stop in itertools.pairwise(clauses.offsets):
        terms = zip(clauses.first[start:stop], clauses.second[start:stop], strict=True)
        for halves in itertools.product(*map(set, terms)):
            rows.append(np.bincount(halves, minlength=clauses.variables))
    ones = np.ones(clauses.variables)
    result = milp(
        ones, integrality=ones, bounds=Bounds(0, 1), constraints=LinearConstraint(rows, 1)
    )
    return round(result.fun)


def dense(rows, width):
    shape = len(rows.needs), width
    return csr_array((rows.values, rows.columns, rows.offsets), shape=shape).toarray()


def test_reduction_and_parts_keep_the_optimum():
    shrunk = 0
    for seed in range(400):
        clauses = random_clauses(seed, 11, 3 + seed % 16, fewest_terms=1 + seed % 2)
        reduced, names, forced = reduce_clauses(clauses)
        chosen, parts = np.zeros(clauses.variables, bool), independent_parts(reduced)
        chosen[forced] = True
        for part, own in parts:
            chosen[names[own]] = min(all_solutions(part), key=np.count_nonzero)
        assert is_solution(clauses, chosen), seed
        assert chosen.sum() == all_solutions(clauses).sum(axis=1).min(), seed
        shrunk += 0 < reduced.variables < clauses.variables
    assert shrunk > 50


def test_the_optima_of_parts_add_up():
    split = 0
    for seed in range(100):
        clauses = random_clauses(seed, 13, 4)
        parts = independent_parts(clauses)
        assert sorted(np.concatenate([own for _, own in parts])) == list(range(clauses.variables))
        optima = [all_solutions(part).sum(axis=1).min() for part, _ in parts]
        assert sum(optima) == all_solutions(clauses).sum(axis=1).min()
        split += len(parts) > 1
    assert split > 20


def test_no_row_bound_or_fixing_loses_a_solution():
    cuts = 0
    for seed in range(60):
        clauses, rng = random_clauses(seed, 13, 40, fewest_terms=2), np.random.default_rng(seed)
        solutions, node = all_solutions(clauses), root_relaxation(clauses)
        least = solutions.sum(axis=1).min()
        minimum = solutions[solutions.sum(axis=1) == least]
        for steps in (1, 5, 50, 200, 3, 200, 200):
            node.solve(steps, least + 1e-3)
            node.separate(clauses, rng, clusters=3, whole=True)
            assert node.bound <= least + 1e-9
            assert (node.lower <= minimum).all() and (minimum <= node.upper).all()
            assert (solutions @ dense(node.rows, clauses.variables).T >= node.rows.needs).all()
        cuts += (node.rows.needs > 1).sum()
    assert cuts > 60


def test_the_bound_approaches_the_lp_optimum_from_below():
    for seed in range(5):
        clauses = random_clauses(seed, 60, 200, fewest_terms=2)
        node = root_relaxation(clauses)
        matrix = dense(node.rows, clauses.variables)
        value = linprog(np.ones(clauses.variables), -matrix, -node.rows.needs, bounds=(0, 1)).fun
        node.solve(3000, np.inf)
        assert value - 0.02 < node.bound <= value + 1e-7


def test_local_search_finds_small_optima():
    for seed in range(40):
        clauses = random_clauses(seed, 12, 25)
        chosen = improve(clauses, np.zeros(clauses.variables, bool), 10**5, seed)
        assert is_solution(clauses, chosen)
        assert chosen.sum() == all_solutions(clauses).sum(axis=1).min()


@pytest.fixture
def no_local_search(monkeypatch):
    """A wrong prune goes unnoticed if the optimum was found before it."""
    monkeypatch.setattr(search_module, "improve", lambda c, *_: np.ones(c.variables, bool))


@pytest.mark.parametrize("open_bytes", [0.1, 1e8], ids=["depth first", "best first"])
def test_branching_alone_finds_and_proves_the_optimum(no_local_search, monkeypatch, open_bytes):
    monkeypatch.setattr(search_module, "_OPEN_BYTES", open_bytes)
    nodes = 0
    for seed in range(8):
        clauses = random_clauses(seed, 28, 90, fewest_terms=3)
        expected, search = optimum_by_mip(clauses), BranchAndCut(clauses, seed)
        for _ in search.branch():
            assert search.bound <= expected
        assert search.size == search.bound == expected
        assert is_solution(clauses, search.best)
        nodes += search.nodes
    assert nodes > 16


def test_the_whole_search_on_either_back_end(no_local_search, solver):
    ran = set()
    for seed in range(8):
        clauses, best = random_clauses(seed, 28, 80, fewest_terms=2 + seed % 2), Incumbent(600)
        solve_clauses(clauses, lambda v: Shortcuts(v, v, v), Options(solver=solver), best)
        assert best.size == best.bound == optimum_by_mip(clauses)
        assert is_solution(clauses, np.isin(np.arange(clauses.variables), best.shortcuts.sources))
        ran.add("+".join(best.solvers))
    assert max(ran) == {"highs": "branch-and-cut", "gurobi": "branch-and-cut+gurobi"}[solver]
