"""A user's function, through `krho.solve`."""

import networkx as nx
import numpy as np
import pytest
from support import is_valid, possible_shortcuts, random_problem

import krho


def test_the_weights_are_the_distances_in_every_mode():
    for seed in range(60):
        problem = random_problem(seed)
        everything = possible_shortcuts(problem)
        solution = krho.solve(
            problem.graph,
            problem.k,
            max(1, problem.rho),
            lambda problem, seed, rows=everything: (row[:2] for row in rows),
            one_way=problem.one_way,
            ties=problem.ties,
        )
        assert sorted(zip(*(part.tolist() for part in solution.shortcuts), strict=True)) == sorted(
            everything
        )
        assert is_valid(problem, solution.shortcuts)


def test_the_function_sees_numbers_and_the_user_gets_labels():
    def mine(problem, seed):
        assert (problem.graph.labels.tolist(), problem.k, problem.rho, seed) == ([0, 1, 2], 1, 2, 7)
        return np.array([[0, 2], [2, 0], [0, 2]], np.uint8)

    graph = nx.Graph([("a", "b", {"weight": 0.1}), ("b", "c", {"weight": 0.2})])
    solution = krho.solve(graph, 1, 2, mine, seed=7)
    assert solution.algorithm == "mine"
    assert solution.to_frame().to_numpy().tolist() == [["a", "c", 0.3]]


@pytest.mark.parametrize(
    ("answer", "error", "words"),
    [
        (None, krho.InputError, "None, not an iterable"),
        ([(0, 2, 2)], krho.InputError, r"\(0, 2, 2\), which is not a pair"),
        ([(0.0, 2.0)], krho.InputError, "not a pair"),
        ([("0", "2")], krho.InputError, "not a pair"),
        ([(0, 2**70)], krho.InputError, "outside 0 … 4"),
        (np.array([[0, -1]]), krho.InputError, "outside 0 … 4"),
        ([], krho.InvalidSolutionError, "needs 3 hops"),
        ([(0, 2), (0, 1)], krho.InvalidSolutionError, "already an edge"),
        ([(0, 2), (1, 1)], krho.InvalidSolutionError, "is a loop"),
        ([(0, 2), (0, 4)], krho.InvalidSolutionError, "no path joins"),
    ],
)
def test_a_bad_answer_is_refused_by_its_fault(answer, error, words):
    graph = nx.path_graph(4)
    graph.add_node(4)
    with pytest.raises(error, match=words):
        krho.solve(graph, 2, 3, lambda problem, seed: answer)


def test_a_generator_returns_its_statistics():
    def mine(problem, seed):
        yield 0, 2
        return {"rounds": 3}

    assert krho.solve(nx.path_graph(3), 1, 2, mine).stats == {"rounds": 3}


def test_a_solution_is_an_answer_if_its_shortcuts_are_of_the_same_kind():
    def mine(problem, seed):
        return krho.solve(problem.graph, problem.k, problem.rho, "dp")

    assert len(krho.solve(nx.path_graph("abcd"), 1, 3, mine)) == 3
    with pytest.raises(krho.InputError, match=r"pass one_way=problem\.one_way"):
        krho.solve(nx.path_graph(4), 1, 3, mine, one_way=True)
