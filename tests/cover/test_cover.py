import itertools
import math
import threading
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from compile_kernels import warm_up_all
from numba.core import event
from support import (
    brute_force_optimum,
    is_valid,
    needs_shared,
    random_problem,
    reference_graph,
    reference_rows,
)

from krho.cover import cover as cover_module
from krho.cover import regions
from krho.cover.balls import ball_query, new_ball_scratch
from krho.cover.cover import cover
from krho.cover.method import sample_balls
from krho.cover.pairs import census, search
from krho.cover.pairs import plan as pair_plan
from krho.cover.pairs.measure import measure_problem
from krho.cover.pairs.search import PairSearch
from krho.graph.graph import build_graph
from krho.problem.problem import make_problem
from krho.problem.run import Options
from krho.problem.shortcuts import Shortcuts
from krho.problem.verifier.verdict import find_violation
from krho.runtime.machine import TooLargeError


def solve(problem, **options):
    return cover(problem, Options(**options)).shortcuts


def size(problem, **options):
    shortcuts = solve(problem, **options)
    assert find_violation(problem, shortcuts) is None
    return len(shortcuts.sources)


def measure(problem):
    return measure_problem(problem, ball_query(problem)[0], 1)


def path(nodes):
    return build_graph(nodes, range(nodes - 1), range(1, nodes))


def spider(legs, weights=None):
    knees = np.arange(1, legs + 1)
    return build_graph(2 * legs + 1, np.r_[0 * knees, knees], np.r_[knees, knees + legs], weights)


def sparse_graph(nodes, palette=None, directed=False):
    tails, heads = np.array(nx.gnm_random_graph(nodes, 3 * nodes // 2, seed=1).edges).T
    weights = palette and np.random.default_rng(1).choice(palette, len(tails))
    return build_graph(nodes, tails, heads, weights, directed=directed)


@pytest.mark.parametrize("seed", range(150))
def test_is_valid_in_every_mode(seed):
    problem = random_problem(seed)
    assert is_valid(problem, solve(problem, seed=seed, effort=[0, 1, 4][seed % 3]))


@pytest.mark.parametrize("seed", range(40))
def test_leaves_no_redundant_shortcut(monkeypatch, seed):
    monkeypatch.setattr(census, "LEAST_SHORTCUTS", [1, 128][seed % 2])
    problem = random_problem(seed, max_nodes=10)
    shortcuts = solve(problem, effort=0)
    for left_out in range(len(shortcuts.sources)):
        assert not is_valid(problem, Shortcuts(*(np.delete(a, left_out) for a in shortcuts)))


@pytest.mark.parametrize("seed", range(30))
def test_finds_the_optimum_of_tiny_problems(seed):
    problem = random_problem(seed, max_nodes=6)
    assert size(problem, effort=4) == brute_force_optimum(problem)


@needs_shared
def test_is_within_two_percent_of_the_reference_optima():
    logs = []
    for row in reference_rows("optima.csv"):
        graph, one_way = reference_graph(row["graph"]), row["one_way"] == "true"
        found = size(make_problem(graph, int(row["k"]), int(row["rho"]), one_way, row["ties"]))
        assert found >= int(row["optimum"])
        logs.append(math.log(found / int(row["optimum"])) if found else 0)
    assert math.exp(np.mean(logs)) <= 1.02


@needs_shared
@pytest.mark.parametrize("name", ["ca-netscience", "bio-celegans", "web-polblogs"])
def test_beats_the_plain_greedy_trial(name):
    rows = reference_rows("heuristics.csv")
    (trial,) = (row for row in rows if (row["graph"], row["algorithm"]) == (name, "gain-trial"))
    problem = make_problem(reference_graph(name), 3, "n-1", one_way=True)
    assert size(problem) <= int(trial["shortcuts"])


def test_one_way_shortcuts_need_not_come_in_pairs():
    # An arc from each foot to the hub is enough, and two-way shortcuts doubled are twice that.
    assert size(make_problem(spider(200), 3, "n-1", one_way=True)) == 200


@pytest.mark.parametrize("palette", [[1, 256, 257], [1, 65_536, 2**40], [0, 256, 512, 1]])
@pytest.mark.parametrize("rho", [20, "n-1"])
def test_distances_that_agree_in_their_low_bytes_stay_apart(palette, rho):
    assert size(make_problem(sparse_graph(120, palette), 2, rho, one_way=True)) > 0


@pytest.mark.parametrize(
    ("k", "rho", "optimum"),
    [
        (253, 300, 1),
        (253, "n-1", 2),
        (300, "n-1", 1),
        (398, "n-1", 1),
    ],
)
def test_finds_the_optimum_on_a_path_at_large_k(k, rho, optimum):
    # A lone shortcut must lie within 398 − k … k + 1, and so saves at most 2k − 398 hops.
    assert size(make_problem(path(400), k, rho)) == optimum


def test_hop_counts_outgrow_a_byte_and_compiling_for_that_is_not_timed(monkeypatch):
    monkeypatch.setattr(cover_module, "suits_paths", lambda query, sample: False)
    cover_module.warm_up()
    cover_module._warm_up_matrix(254, "grow", "sweep")
    with event.install_recorder("numba:compile") as recorder:
        # Stepping stones 50 apart need at most 8 shortcuts.
        assert 2 <= size(make_problem(path(400), 254, "n-1"), effort=0) <= 8
    assert not [e for _, e in recorder.buffer if "cover" in e.data["dispatcher"].py_func.__module__]


def test_more_effort_gives_fewer_shortcuts():
    problem = make_problem(sparse_graph(300), 3, 40, one_way=True)
    assert size(problem, effort=10) < size(problem, effort=0)


@pytest.mark.parametrize("rho", [30, "n-1"])
def test_one_seed_gives_one_result_on_any_number_of_threads(monkeypatch, rho):
    monkeypatch.setattr(search, "THREADED_NODES", 0)
    problem = make_problem(sparse_graph(300), 3, rho, one_way=True)
    first, second = (np.array(solve(problem, seed=5, threads=threads)) for threads in (1, 7))
    assert np.array_equal(first, second)
    assert not np.array_equal(first, np.array(solve(problem, seed=6)))


@pytest.mark.parametrize("limit", [1e-9, 0.05])
def test_a_time_limit_ends_the_search_with_a_valid_solution(limit):
    assert size(make_problem(sparse_graph(400), 2, "n-1", one_way=True), time_limit=limit) > 0


@pytest.mark.parametrize("cap", [22, 40, 90])
def test_a_capped_ball_keeps_the_nearest_nodes_and_then_the_lowest(cap):
    graph = nx.barabasi_albert_graph(200, 2, seed=1)
    query = ball_query(make_problem(build_graph(200, *np.array(graph.edges).T), 2, 20))[0]
    query, scratch = query._replace(cap=cap), new_ball_scratch(query)
    for source in graph:
        reached = sorted((d, v) for v, d in nx.shortest_path_length(graph, source).items())
        ball = [v for d, v in reached if d <= reached[20][0]][:cap]
        inside = np.zeros(200, np.bool_)
        regions._mark_balls(query, scratch, np.int32([source]), np.empty(1, np.int64), inside)
        assert np.flatnonzero(inside).tolist() == sorted(ball)


def test_tied_legs_of_a_hub_are_not_all_kept():
    problem = make_problem(spider(5000), 2, 10, one_way=True)
    assert measure(problem).pairs < 300 * problem.graph.nodes
    assert size(problem, effort=0) == 5000  # No shortcut can serve two feet.


def test_satisfied_leaves_of_a_hub_take_no_memory_under_ties_all():
    leaves = np.arange(3, 4000)
    broom = build_graph(4000, np.r_[0, 1, 0 * leaves + 2], np.r_[1, 2, leaves])
    problem = make_problem(broom, 2, 10, one_way=True, ties="all")
    assert measure(problem).pairs < 5 * 4000
    assert size(problem) == 1


@pytest.mark.parametrize(("palette", "one_way"), [([1, 2], True), ([0, 1], False), ([0, 1], True)])
def test_capped_balls_with_weights_are_valid(palette, one_way):
    weights = np.random.default_rng(0).choice(palette, 3000)
    problem = make_problem(spider(1500, weights), 2, 20, one_way)
    assert not measure(problem).closed
    assert size(problem, effort=0.2) > 0


def test_refuses_a_table_that_cannot_fit_before_making_it(monkeypatch):
    monkeypatch.setenv("KRHO_MEMORY_MB", "500")
    tracemalloc.start()
    with pytest.raises(TooLargeError, match="GB"):
        solve(make_problem(path(100_000), 3, "n-1"))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6


def interrupt(monkeypatch, method, call):
    original, calls = getattr(PairSearch, method), itertools.count(1)

    def interrupted(*arguments):
        if next(calls) == call:
            raise KeyboardInterrupt
        return original(*arguments)

    monkeypatch.setattr(PairSearch, method, interrupted)


@pytest.mark.parametrize("call", [1, 2, 5, 20, 60])
@pytest.mark.parametrize("rho", [20, "n-1"])
def test_ctrl_c_in_the_local_search_returns_the_best_so_far(monkeypatch, call, rho):
    problem = make_problem(sparse_graph(60), 3, rho, one_way=True)
    interrupt(monkeypatch, "sweep", call)
    outcome = cover(problem, Options(effort=20))
    assert outcome.status == "interrupted"
    assert is_valid(problem, outcome.shortcuts)


def test_other_threads_finish_a_slice_when_one_is_interrupted(monkeypatch):
    def grow(*arguments, original=search.grow):
        if next(calls) == 1:
            raise KeyboardInterrupt
        original(*arguments)

    cover_module.warm_up()
    monkeypatch.setattr(search, "grow", grow)
    calls, threads = itertools.count(), threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        solve(make_problem(sparse_graph(600), 3, 300), threads=3)
    assert threading.active_count() <= threads


def test_ctrl_c_before_a_first_solution_passes_through(monkeypatch):
    interrupt(monkeypatch, "grow", 1)
    with pytest.raises(KeyboardInterrupt):
        solve(make_problem(path(20), 2, "n-1"))


def test_warm_up_leaves_nothing_to_compile(monkeypatch):
    warm_up_all()
    with event.install_recorder("numba:compile") as recorder:
        solve(make_problem(path(40), 2, "n-1"))
        monkeypatch.setattr(regions, "CORE_PAIRS", 1)
        monkeypatch.setattr(regions, "TILE_PAIRS", 1)
        for paths, matrix in ((False, True), (False, False), (True, False)):
            monkeypatch.setattr(cover_module, "suits_paths", lambda *_, paths=paths: paths)
            monkeypatch.setattr(pair_plan, "suits_matrix", lambda *_, matrix=matrix: matrix)
            for seed in range(20):
                solve(random_problem(seed))
            solve(make_problem(path(400), 2, 6), threads=2)
    assert not [e.data["dispatcher"] for _, e in recorder.buffer]


@pytest.mark.parametrize(
    ("k", "rho", "one_way"), [(3, 40, False), (3, "n-1", True), (2, 299, True)]
)
def test_the_trace_falls_from_the_first_solution_to_the_answer(k, rho, one_way):
    graph = build_graph(
        300, *np.array(nx.connected_watts_strogatz_graph(300, 4, 0.1, seed=1).edges).T
    )
    outcome = cover(make_problem(graph, k, rho, one_way), Options())
    seconds, sizes = np.array(outcome.trace).T
    assert len(sizes) > 1 and (np.diff(sizes) < 0).all() and (np.diff(seconds) > 0).all()
    assert sizes[-1] == len(outcome.shortcuts.sources) > sizes[0] / 2


def test_a_large_hub_keeps_few_of_its_tied_legs_and_gets_the_optimum(monkeypatch):
    tables, hash_region = [], pair_plan.hash_region
    monkeypatch.setattr(pair_plan, "hash_region", lambda *a: tables.append(a[0]) or hash_region(*a))
    assert size(make_problem(spider(5000), 2, 10)) == 5000  # No shortcut can serve two feet.
    assert tables[-1].pairs < 15 * 10_001


def test_a_weighted_hub_keeps_its_tied_legs_but_not_what_lies_behind_them():
    weights = np.r_[np.ones(3000, np.int64), np.full(3000, 50)]
    query = ball_query(make_problem(spider(3000, weights), 2, 10))[0]
    assert sample_balls(query).widest == 13  # A foot, its knee, the hub and ρ other knees.


@pytest.mark.parametrize(
    ("graph", "k", "rho"),
    [
        (spider(1500), 2, 10),
        (sparse_graph(2500), 2, 12),
        (sparse_graph(2500, range(1, 1000)), 2, 20),
        (sparse_graph(60, [0, 1, 2], directed=True), 2, 30),
        (path(40), 2, "n-1"),
    ],
    ids=["hub", "hashed", "paths", "matrix", "hub labels"],
)
def test_what_fresh_memory_holds_changes_nothing(monkeypatch, graph, k, rho):
    problem, found = make_problem(graph, k, rho), []
    solve(problem, effort=0)  # Kernels must be compiled with the true `np.empty`.
    for junk in range(5):
        monkeypatch.setattr(
            np, "empty", lambda shape, dtype=float, j=junk: np.full(shape, j, dtype)
        )
        found.append((sample_balls(ball_query(problem)[0]), np.array(solve(problem)).tolist()))
    assert all(each == found[0] for each in found)
