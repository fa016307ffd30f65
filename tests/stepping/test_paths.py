"""Radius stepping against SciPy's distances, and against the algorithm as its authors state it."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from support import closest_paths, random_problem

import krho
from krho.api import solve_problem
from krho.problem.run import Options
from krho.stepping.paths import radius_stepping


def textbook_counts(graph, radii, source):
    """(steps, substeps, most in a step, relaxations), with a scan of all nodes for each step."""
    rows = map(slice, graph.offsets, graph.offsets[1:])
    arcs = [list(zip(graph.heads[row], graph.weights[row], strict=True)) for row in rows]
    tentative, settled, rounds, relaxations = {source: 0}, set(), [], 0
    while waiting := tentative.keys() - settled:
        bound = min(tentative[node] + radii[node] for node in waiting)
        active = {node for node in waiting if tentative[node] <= bound}
        rounds.append(0)
        while active:
            before = dict(tentative)
            for tail in active:
                relaxations += len(arcs[tail])
                for head, weight in arcs[tail]:
                    tentative[head] = min(tentative.get(head, math.inf), before[tail] + weight)
            active = {v for v, d in tentative.items() if d <= bound and d != before.get(v)}
            rounds[-1] += 1
        settled = {node for node, distance in tentative.items() if distance <= bound}
    return len(rounds), sum(rounds), max(rounds), relaxations


def counts(paths):
    return paths.steps, paths.substeps, paths.max_substeps, paths.relaxations


@pytest.mark.parametrize("first_seed", range(0, 200, 50))
def test_every_mode_gives_scipys_distances_within_k_plus_2_substeps(first_seed):
    for seed in range(first_seed, first_seed + 50):
        problem = random_problem(seed, max_nodes=30)
        solution = solve_problem(problem, "dp" if seed % 2 else "cover", Options(seed))
        nearest = [sorted(d for d, _ in to.values()) for to in closest_paths(problem).values()]
        assert solution.radii.tolist() == [max(each[: problem.rho], default=0) for each in nearest]
        graph = problem.graph
        matrix = csr_array((graph.weights, graph.heads, graph.offsets), (graph.nodes,) * 2)
        for source in range(0, graph.nodes, 4):
            paths = solution.shortest_paths(source)
            expected = dijkstra(matrix, indices=source)
            assert np.array_equal(paths.distances, expected), seed
            assert paths.max_substeps <= problem.k + 2, seed
            plain = radius_stepping(graph, solution.radii, problem.k, source)
            assert np.array_equal(plain.distances, expected), seed
            if graph.weights.all():
                assert counts(plain) == textbook_counts(graph, solution.radii, source)
            if graph.weights.all() or problem.ties == "all":
                assert counts(paths) == textbook_counts(solution.to_graph(), solution.radii, source)


def test_a_chain_of_zero_weights_needs_no_shortcut_and_keeps_the_limit():
    graph = nx.path_graph(50)
    nx.set_edge_attributes(graph, 0, "weight")
    solution = krho.solve(graph, k=2, rho=2)
    paths = solution.shortest_paths(0)
    assert (len(solution), paths.max_substeps, paths.distances.tolist()) == (0, 4, [0] * 50)


def test_sources_are_labels_and_distances_are_in_the_inputs_units():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([((0, 0), "b", 0.1), ("b", "c", 0.2), ("d", "c", 7)])
    solution = krho.solve(graph, k=1, rho=2)
    assert solution.radii.tolist() == [0.3, 0.2, 0, 7]
    assert solution.shortest_paths((0, 0)).distances.tolist() == [0, 0.1, 0.3, math.inf]
    for stranger in (0, ["b"]):
        with pytest.raises(krho.InputError, match="the graph has no node"):
            solution.shortest_paths(stranger)
