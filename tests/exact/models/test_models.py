"""Each formulation by itself, with no heuristic to hide a fault."""

from dataclasses import replace

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from support import closest_paths, has_balls, possible_shortcuts, random_problem

from krho.exact.models.balls import find_balls, find_demands, needed_balls
from krho.exact.models.clauses import is_solution, two_hop_clauses
from krho.exact.models.flow_model import flow_model


def random_choices(problem, balls, pairs, seed):
    """Random sets of shortcuts: which variables each sets, and whether it is a solution."""
    rng, possible = np.random.default_rng(seed), possible_shortcuts(problem)
    ends = list(zip(balls.sources[pairs], balls.targets[pairs], strict=True))
    for density in (0.3, 0.6, 0.9):
        triples = [triple for triple in possible if rng.random() < density]
        joined = {(u, v) for u, v, _ in triples}
        joined |= set() if problem.one_way else {(v, u) for u, v in joined}
        valid = has_balls(problem, closest_paths(problem, triples))
        yield np.array([pair in joined for pair in ends], bool), valid


def allows(model, chosen):
    lower, upper = np.zeros(model.matrix.shape[1]), np.ones(model.matrix.shape[1])
    lower[: model.shortcuts] = upper[: model.shortcuts] = chosen
    return milp(
        model.costs,
        integrality=np.arange(len(lower)) < model.integers,
        bounds=Bounds(lower, upper),
        constraints=LinearConstraint(model.matrix, model.lower, model.upper),
    ).success


def test_the_flow_model_allows_exactly_the_solutions():
    verdicts = []
    for seed in range(120):
        problem = random_problem(seed, 11)
        needed, full = needed_balls(problem), find_balls(problem)
        demands = find_demands(problem, needed)
        if not demands.are_open:
            assert has_balls(problem, closest_paths(problem))
            continue
        model, pairs = flow_model(problem, full)
        for chosen, valid in random_choices(problem, full, pairs, seed):
            assert allows(model, chosen) == valid, seed
            verdicts.append(valid)
    assert 0.2 < np.mean(verdicts) < 0.8


def test_clauses_allow_exactly_the_solutions():
    verdicts = []
    for seed in range(200):
        problem = replace(random_problem(seed), k=2)
        balls = needed_balls(problem)
        demands = find_demands(problem, balls)
        if demands.required.any() and not demands.optional.any():
            clauses, pairs = two_hop_clauses(problem, balls, demands.required)
            for chosen, valid in random_choices(problem, balls, pairs, seed):
                assert is_solution(clauses, chosen) == valid, seed
                verdicts.append(valid)
    assert 0.2 < np.mean(verdicts) < 0.8
