"""The table's hop counts and demands, after any mix of moves, against NetworkX."""

import pytest
from support import closest_paths, random_problem

from krho.cover import setup
from krho.cover.search import Search
from krho.cover.setup import new_state, survey
from krho.cover.tables.pairs import Layout, choose_layout


def sparse_layout(nodes, pairs, k, radius, symmetric):
    dense = choose_layout(nodes, pairs, k, radius, symmetric)
    return Layout(0, 0, 2 * pairs + 64, dense.hop_type, dense.extra_bytes)


def open_demands(problem, paths):
    total = 0
    for reached in paths.values():
        wanted = min(problem.rho, len(reached))
        radius = sorted(distance for distance, _ in reached.values())[wanted - 1] if wanted else -1
        ball = [(distance, hops) for distance, hops in reached.values() if distance <= radius]
        far = [distance for distance, hops in ball if hops > problem.k]
        excused = len(ball) - wanted if problem.ties == "any" else 0
        total += len(far) - min(excused, far.count(radius))
    return total


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("seed", range(100))
def test_open_demands_are_exact_after_every_move(monkeypatch, seed, sparse):
    if sparse:
        monkeypatch.setattr(setup, "choose_layout", sparse_layout)
    problem = random_problem(10 * seed + 1, max_nodes=20)
    measured = survey(problem, 1)
    if not measured.violated:
        assert open_demands(problem, closest_paths(problem)) == 0
        return
    search = Search(new_state(measured, not problem.one_way, seed, 1))
    moves = [
        lambda: search.grow(2, 0, lambda: True),
        lambda: search.sweep(0, 1000, lambda: True),
        lambda: search.sweep(100, 0, lambda: True),
        lambda: search.grow(1, 100, lambda: True),
        lambda: search.sweep(2**30, 0, lambda: True),
    ]
    for move in moves:
        move()
        triples = search.rows() * [1, 1, measured.scale]
        assert search.open_demands == open_demands(problem, closest_paths(problem, triples))
