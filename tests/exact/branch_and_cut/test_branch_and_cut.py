"""Reductions, cuts, bounds and the branching, against enumeration and a plain MIP solve."""

import itertools

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from krho.exact import prove_by_clauses
from krho.exact.branch_and_cut import branch_and_cut as search_module
from krho.exact.branch_and_cut.branching import Brancher
from krho.exact.branch_and_cut.relaxation import Cutting
from krho.exact.models import two_hop
from krho.exact.models.clause_walk import improve
from krho.exact.models.clauses import is_solution, is_symmetric, keep_terms, make_clauses
from krho.exact.models.reduction import independent_parts, reduce_clauses
from krho.exact.process.incumbent import Incumbent
from krho.exact.prove_by_clauses import clause_steps, start_part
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


def with_mirror_images(clauses):
    demand, first, second = clauses.demand, clauses.first, clauses.second
    both = np.r_[demand, -1 - demand], np.r_[first, first ^ 1], np.r_[second, second ^ 1]
    return make_clauses(*both)[0]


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
    for seed in range(40):
        clauses, rng = random_clauses(seed, 13, 40, fewest_terms=2), np.random.default_rng(seed)
        solutions, node = all_solutions(clauses), start_part(clauses, Options()).root
        least = solutions.sum(axis=1).min()
        minimum = solutions[solutions.sum(axis=1) == least]
        for steps in (1, 5, 50, 200, 3, 200, 200):
            node.solve(steps, least + 1e-3)
            node.separate(two_hop.TwoHop(clauses), node.retired, Cutting(3, whole=True), rng)
            assert node.bound <= least + 1e-9
            assert (node.lower <= minimum).all() and (minimum <= node.upper).all()
            assert (solutions @ dense(node.rows, clauses.variables).T >= node.rows.needs).all()
        cuts += (node.rows.needs > 1).sum()
    assert cuts > 40


def test_local_search_finds_small_optima():
    for seed in range(40):
        clauses = random_clauses(seed, 12, 25)
        chosen = improve(clauses, np.zeros(clauses.variables, bool), 10**5, seed)
        assert is_solution(clauses, chosen)
        assert chosen.sum() == all_solutions(clauses).sum(axis=1).min()


@pytest.fixture
def no_local_search(monkeypatch):
    """A wrong prune goes unnoticed if the optimum was found before it."""
    for module in (two_hop, prove_by_clauses):
        monkeypatch.setattr(module, "improve", lambda c, *_: np.ones(c.variables, bool))


@pytest.mark.parametrize("open_bytes", [0.1, 1e8], ids=["depth first", "best first"])
def test_branching_alone_finds_and_proves_the_optimum(no_local_search, monkeypatch, open_bytes):
    monkeypatch.setattr(search_module, "_OPEN_BYTES", open_bytes)
    nodes = 0
    for seed in range(6):
        clauses = random_clauses(seed, 28, 90, fewest_terms=3)
        if seed >= 2:
            clauses = with_mirror_images(random_clauses(seed, 28, 45, fewest_terms=3))
        assert (two_hop.TwoHop(clauses).mirror[0] == 1) == (seed >= 2)
        expected, search = optimum_by_mip(clauses), start_part(clauses, Options(seed, 1 + seed % 2))
        for _ in search.branch():
            assert search.bound <= expected
        assert search.size == search.bound == expected
        assert is_solution(clauses, search.best)
        nodes += search.nodes
    assert nodes > 16


def test_merged_copies_of_the_root_keep_every_solution(no_local_search, monkeypatch):
    monkeypatch.setattr(search_module, "_MOST_MERGES", 2)
    for seed in range(4):
        clauses = with_mirror_images(random_clauses(seed, 14, 25, fewest_terms=2))
        solutions, search = all_solutions(clauses), start_part(clauses, Options(seed, 1 + seed))
        search.root.solve(100, search.cutoff)
        first = search.root.bound
        assert len(list(search.cut_deeper())) == 2
        rows = search.root.rows
        assert (solutions @ dense(rows, clauses.variables).T >= rows.needs).all()
        assert first < search.root.bound <= solutions.sum(axis=1).min() + 1e-6


def test_the_root_is_cut_alike_on_one_thread_and_two(no_local_search):
    def course(threads):
        search = start_part(random_clauses(0, 80, 400, fewest_terms=3), Options(threads=threads))
        return [search.root.bound for _ in itertools.islice(search.cut_deeper(), 2)]

    assert course(1) == course(2) != []


def test_symmetry_is_found_exactly_where_the_demands_have_it():
    def demands(clauses, names):
        terms = np.column_stack((names[clauses.first], names[clauses.second])).tolist()
        spans = itertools.pairwise(clauses.offsets)
        return sorted(sorted(map(sorted, terms[start:stop])) for start, stop in spans)

    answers = set()
    for seed in range(100):
        clauses = with_mirror_images(random_clauses(seed, 8, 12))
        if seed % 2:
            clauses = keep_terms(clauses, np.arange(len(clauses.first)) != seed % 20)[0]
        same = np.arange(clauses.variables)
        if clauses.variables % 2 == 0:
            expected = demands(clauses, same) == demands(clauses, same ^ 1)
            assert is_symmetric(clauses, same ^ 1) == expected
            answers.add(expected)
    assert answers == {False, True}


def test_the_whole_search_on_either_back_end(no_local_search, solver):
    ran = set()
    for seed in range(4):
        clauses, best = random_clauses(seed, 28, 80, fewest_terms=2 + seed % 2), Incumbent(600)
        list(clause_steps(clauses, lambda v: Shortcuts(v, v, v), Options(solver=solver), best))
        assert best.size == best.bound == optimum_by_mip(clauses)
        assert is_solution(clauses, np.isin(np.arange(clauses.variables), best.shortcuts.sources))
        ran.update(best.solvers)
    assert ran == {solver} - {"highs"}


def test_the_search_does_not_depend_on_the_timing_of_its_threads():
    def course():
        search = start_part(random_clauses(0, 80, 400, fewest_terms=3), Options(threads=3))
        return [(search.bound, *search.best) for _ in itertools.islice(search.branch(), 5)]

    assert course() == course()


def test_nodes_that_the_deadline_cuts_off_stay_open(no_local_search):
    search = start_part(random_clauses(0, 28, 90, fewest_terms=3), Options())
    next(search.branch(deadline=0))
    assert (search.nodes, search.bound) == (0, 1)


def test_the_children_hold_each_solution_or_its_mirror_image():
    for seed in range(10):
        clauses = with_mirror_images(random_clauses(seed, 10, 12, fewest_terms=2))
        search, solutions = start_part(clauses, Options()), all_solutions(clauses)
        mirror, nodes = search.problem.mirror, [search.root]
        for _ in range(3):
            splits = [Brancher(mirror).split(node, np.inf) for node in nodes]
            nodes = [child for split in splits for child in split.children]
        held = sum(((n.lower <= solutions) & (solutions <= n.upper)).all(axis=1) for n in nodes)
        held = solutions[held > 0]
        assert len(held) < len(solutions)
        assert {*map(tuple, held), *map(tuple, held[:, mirror])} == {*map(tuple, solutions)}
