"""Gain and removal on the table of pairs, against plain Python twins that count from scratch."""

import random

import numpy as np
import pytest
from support import closest_paths, possible_shortcuts, random_problem

from krho.cover.balls import ball_query
from krho.cover.interface import Care
from krho.cover.pairs import setup
from krho.cover.pairs.gain import gain
from krho.cover.pairs.measure import measure_problem
from krho.cover.pairs.removal import put_back, take_out
from krho.cover.pairs.search import PairSearch
from krho.cover.pairs.setup import new_state
from krho.cover.pairs.table import Layout, choose_layout
from krho.cover.tally import BASE_WEIGHT, NO_LIMIT


def hashed_layout(nodes, pairs, k, radius, symmetric):
    dense = choose_layout(nodes, pairs, k, radius, symmetric)
    return Layout(0, 0, 2 * pairs + 64, dense.hop_type, dense.extra_bytes)


def open_demands(problem, triples):
    """The nodes that sources still want, by NetworkX."""
    total = 0
    for reached in closest_paths(problem, triples).values():
        wanted = min(problem.rho, len(reached))
        radius = sorted(distance for distance, _ in reached.values())[wanted - 1] if wanted else -1
        ball = [(distance, hops) for distance, hops in reached.values() if distance <= radius]
        far = [distance for distance, hops in ball if hops > problem.k]
        excused = len(ball) - wanted if problem.ties == "any" else 0
        total += len(far) - min(excused, far.count(radius))
    return total


def stored_hops(table):
    """{(source, node): hops} of a table's forward side."""
    return {
        (source, cell - first if table.stride else table.targets[cell]): int(table.hops[cell])
        for source, first in enumerate(table.rows[:-1])
        for cell in range(first, table.rows[source + 1])
        if 0 < table.hops[cell] < table.absent
    }


@pytest.fixture(params=["matrix", "hashed"])
def layout(request, monkeypatch):
    if request.param == "hashed":
        monkeypatch.setattr(setup, "choose_layout", hashed_layout)


def searches(count):
    """Violated random problems, each with a search that has no shortcuts yet."""
    for seed in range(count):
        problem = random_problem(10 * seed + 1, max_nodes=20)
        query, scale = ball_query(problem)
        measured = measure_problem(problem, query, 1)
        assert measured.violated == (open_demands(problem, []) > 0)
        if measured.violated:
            yield (
                problem,
                scale,
                PairSearch(new_state(measured, not problem.one_way, seed, 1)),
            )


def load_some(problem, scale, search):
    """Insert a random few of the possible shortcuts. Return those, and a few others."""
    possible = possible_shortcuts(problem)
    random.Random(len(possible)).shuffle(possible)
    placed = possible[: len(possible) // 10 + 1]
    search.load(np.array(placed) // [1, 1, scale])
    return placed, possible[len(placed) :][:8]


def test_gain_counts_the_demands_that_a_shortcut_meets(layout):
    gains = []
    for problem, scale, search in searches(50):
        placed, others = load_some(problem, scale, search)
        before, state = open_demands(problem, placed), search._state
        copies = 1 + (state.table.stride > 0 == state.table.transposed)  # A symmetric matrix.
        for tail, head, weight in others:
            gains.append(before - open_demands(problem, [*placed, (tail, head, weight)]))
            found = copies * gain(state, tail, head, weight // scale) / BASE_WEIGHT
            # Over a zero weight, both arcs of a shortcut can meet one pair, which counts twice.
            assert found == gains[-1] or (weight == 0 and not problem.one_way and found > gains[-1])
    assert max(gains) > 10


def test_removal_raises_exactly_the_hop_counts_that_rested_on_a_shortcut(layout):
    risen = 0
    for problem, scale, search in searches(50):
        placed, _ = load_some(problem, scale, search)
        state = search._state
        before = stored_hops(state.table)
        for index, (tail, head, weight) in enumerate(placed[:4]):
            rest = placed[:index] + placed[index + 1 :]
            paths, arc = closest_paths(problem, rest), (tail, head, weight // scale)
            loss = take_out(state, *arc, NO_LIMIT)
            after = stored_hops(state.table)
            assert after == {(s, t): min(paths[s][t][1], problem.k + 1) for s, t in before}
            assert (loss > 0) == (open_demands(problem, rest) > open_demands(problem, placed))
            risen += after != before
            put_back(state, *arc)
            assert (take_out(state, *arc, 0) > 0) == (loss > 0)  # This one stops early.
            put_back(state, *arc)
            assert stored_hops(state.table) == before
    assert risen > 50


def test_open_demands_are_exact_after_every_move(layout):
    for problem, scale, search in searches(60):
        for move, arguments in [
            (search.grow, (Care.BRISK,)),
            (search.sweep, (0, 1000)),
            (search.sweep, (100, 0)),
            (search.grow, (Care.HASTY,)),
            (search.sweep, (2**30, 0)),
        ]:
            move(*arguments, lambda: True)
            assert search.open_demands == open_demands(problem, search.rows() * [1, 1, scale])
