"""Gain and removal on the table of pairs, against plain Python twins that count from scratch."""

import random
from functools import partial

import numba
import numpy as np
import pytest
from support import closest_paths, possible_shortcuts, random_problem

from krho.cover.balls import ball_query
from krho.cover.interface import Care
from krho.cover.pairs import census, removal
from krho.cover.pairs import gain as gains
from krho.cover.pairs.hashed_search import HashedSearch
from krho.cover.pairs.hashing import hash_region
from krho.cover.pairs.measure import measure_problem
from krho.cover.pairs.search import PairSearch
from krho.cover.pairs.votes import vote
from krho.cover.regions import Regions
from krho.cover.tally import BASE_WEIGHT, BOUND, NO_LIMIT
from krho.problem.run import Options


@numba.njit
def gain(state, tail, head, length):
    return gains.gain(state, tail, head, length)


@numba.njit
def take_out(state, tail, head, length, limit):
    return removal.take_out(state, tail, head, length, limit)


@numba.njit
def put_back(state, tail, head, length):
    removal.put_back(state, tail, head, length)


def open_demands(problem, triples, unordered=False):
    """The nodes that sources still want, by NetworkX.

    If pairs are `unordered`, one that either end requires counts once, and as no tie.
    """
    required, ties = set(), []
    for source, reached in closest_paths(problem, triples).items():
        wanted = min(problem.rho, len(reached))
        radius = sorted(distance for distance, _ in reached.values())[wanted - 1] if wanted else -1
        radius -= problem.ties == "none" and wanted == problem.rho
        ball = {node: path for node, path in reached.items() if path[0] <= radius}
        excused = len(ball) - wanted if problem.ties == "any" else 0
        name = frozenset if unordered else tuple
        far = {name((source, node)): d for node, (d, hops) in ball.items() if hops > problem.k}
        tied = {pair for pair, distance in far.items() if excused and distance == radius}
        required |= far.keys() - tied
        ties.append((tied, excused))
    return len(required) + sum(max(len(tied - required) - excused, 0) for tied, excused in ties)


def stored_hops(table, nodes):
    """{(source, node): hops} of a table's forward side."""
    return {
        (source, cell - first if table.stride else table.targets[cell]): int(table.hops[cell])
        for source, first in enumerate(table.rows[:nodes])
        for cell in range(first, table.rows[source + 1])
        if 0 < table.hops[cell] < table.absent
    }


@pytest.fixture(params=["matrix", "hashed"])
def layout(request):
    return request.param


def searches(layout, count):
    """Violated random problems, each with a search that has no shortcuts yet, and its twin."""
    for seed in range(count):
        problem = random_problem(10 * seed + 1, max_nodes=20)
        query, scale = ball_query(problem)
        measured = measure_problem(problem, query, 1)
        assert measured.violated == (open_demands(problem, []) > 0)
        if not measured.violated:
            continue
        if layout == "matrix":
            search = PairSearch(measured, not problem.one_way, Options(seed))
        else:
            region = hash_region(measured, Regions(problem.graph, query, 0, 1), 0)
            search = HashedSearch(measured, region, (seed,), 1)
            search.load, search.state = search.load_fixed, search._threads[0]
        unordered = layout == "hashed" and not problem.one_way
        yield problem, scale, search, partial(open_demands, problem, unordered=unordered)


def load_some(problem, scale, search):
    """Insert a random few of the possible shortcuts. Return those, and a few others."""
    possible = possible_shortcuts(problem)
    random.Random(len(possible)).shuffle(possible)
    placed = possible[: len(possible) // 10 + 1]
    search.load(np.array(placed) // [1, 1, scale])
    return placed, possible[len(placed) :][:8]


def test_gain_counts_the_demands_that_a_shortcut_meets(layout):
    found_gains = []
    for problem, scale, search, twin in searches(layout, 50):
        placed, others = load_some(problem, scale, search)
        before, state = twin(placed), search.state
        copies = 1 + (state.table.stride > 0 == state.table.transposed)  # A symmetric matrix.
        for tail, head, weight in others:
            found_gains.append(before - twin([*placed, (tail, head, weight)]))
            found = copies * gain(state, tail, head, weight // scale) / BASE_WEIGHT
            # Over a zero weight, both arcs of a shortcut can meet one pair, which counts twice.
            assert found == found_gains[-1] or (
                weight == 0 and not problem.one_way and found > found_gains[-1]
            )
    assert max(found_gains) > 8


def test_removal_raises_exactly_the_hop_counts_that_rested_on_a_shortcut(layout):
    risen = 0
    for problem, scale, search, twin in searches(layout, 50):
        placed, _ = load_some(problem, scale, search)
        state = search.state
        before = stored_hops(state.table, problem.graph.nodes)
        for index, (tail, head, weight) in enumerate(placed[:4]):
            rest = placed[:index] + placed[index + 1 :]
            paths, arc = closest_paths(problem, rest), (tail, head, weight // scale)
            loss = take_out(state, *arc, NO_LIMIT)
            after = stored_hops(state.table, problem.graph.nodes)
            assert after == {(s, t): min(paths[s][t][1], problem.k + 1) for s, t in before}
            assert (loss > 0) == (twin(rest) > twin(placed))
            risen += after != before
            put_back(state, *arc)
            assert (take_out(state, *arc, 0) > 0) == (loss > 0)  # This one stops early.
            put_back(state, *arc)
            assert stored_hops(state.table, problem.graph.nodes) == before
    assert risen > 50


def test_a_census_never_overstates_a_loss_and_mostly_finds_it(layout, monkeypatch):
    monkeypatch.setattr(census, "_SYMMETRIC_STEP", 1)
    exact = []
    for _, scale, search, twin in searches(layout, 40):
        search.grow(Care.BRISK, lambda: True)
        state, rows = search.state, np.pad(search.rows(), ((0, 0), (0, 2)))
        census.bound_losses(state, rows, 1)
        copies = 1 + (state.table.stride > 0 == state.table.transposed)
        for index, bound in enumerate(rows[:5, BOUND]):
            loss = twin(np.delete(search.rows(), index, axis=0) * [1, 1, scale])
            assert copies * bound <= loss * BASE_WEIGHT
            exact += [copies * bound == loss * BASE_WEIGHT] * (loss > 0)
    assert np.mean(exact) > 0.7


def test_open_demands_are_exact_after_every_move(layout):
    for _, scale, search, twin in searches(layout, 60):
        for move, arguments in [
            (search.grow, (Care.BRISK,)),
            (search.sweep, (0, 1000)),
            (search.sweep, (100, 0)),
            (search.grow, (Care.HASTY,)),
            (search.sweep, (2**30, 0)),
        ]:
            move(*arguments, lambda: True)
            assert search.open_demands == twin(search.rows() * [1, 1, scale])


def test_if_all_demands_vote_the_votes_are_the_gains():
    checked = 0
    for problem, scale, search, twin in searches("hashed", 120):
        if problem.ties == "any" or not problem.graph.weights.all():
            continue
        placed, others = load_some(problem, scale, search)
        search._pass(vote, 1.0)
        table, nodes = search.state.table, problem.graph.nodes
        owners = np.repeat(np.arange(len(table.rows) - 1), np.diff(table.rows))
        votes, targets = search._poll.votes[: len(owners)], table.targets[: len(owners)]
        for tail, head, weight in others:
            backward = (owners == head + nodes * problem.one_way) & (targets == tail)
            found = votes[(owners == tail) & (targets == head) | backward].sum() / BASE_WEIGHT
            assert found == twin(placed) - twin([*placed, (tail, head, weight)])
            checked += found > 0
    assert checked > 20
