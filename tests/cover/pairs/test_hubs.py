import networkx as nx
import numpy as np
import pytest
from support import is_valid, needs_shared, reference_graph, reference_rows

from krho.cover.balls import ball_query
from krho.cover.cover import cover
from krho.cover.pairs.measure import measure_problem
from krho.cover.pairs.search import PairSearch
from krho.graph.graph import build_graph
from krho.problem.problem import make_problem
from krho.problem.run import Options
from krho.problem.shortcuts import Shortcuts


def halving(nodes):
    """The shortcuts on a path when its middle is a hub, and so on in both halves."""
    left, right = nodes // 2, (nodes - 1) // 2
    return nodes - 3 + halving(left) + halving(right) if nodes > 3 else 0


@pytest.mark.parametrize(("nodes", "one_way"), [(63, False), (100, True), (300, False)])
def test_a_path_takes_no_more_than_halving_it(nodes, one_way):
    path = build_graph(nodes, range(nodes - 1), range(1, nodes))
    found = cover(make_problem(path, 2, "n-1", one_way), Options(effort=0)).shortcuts
    assert len(found.sources) <= (1 + one_way) * halving(nodes)


@pytest.mark.parametrize("options", [Options(), Options(time_limit=0.1)])
def test_the_smaller_of_the_labelling_and_the_search_is_returned(options):
    cube = nx.convert_node_labels_to_integers(nx.hypercube_graph(6))
    problem = make_problem(build_graph(64, *np.array(cube.edges).T), 2, "n-1")
    search = PairSearch(measure_problem(problem, ball_query(problem)[0], 1), True, Options())
    assert search.place_hubs(lambda: True)
    found = cover(problem, options).shortcuts
    assert is_valid(problem, found)
    assert len(found.sources) < search.size


@pytest.mark.parametrize("palette", [[1], [0, 1, 2], [1, 255, 256, 257], [1, 256, 65_536, 2**40]])
def test_hubs_alone_meet_every_demand(palette):
    tails, heads = np.array(nx.connected_watts_strogatz_graph(70, 4, 0.1, seed=1).edges).T
    graph = build_graph(70, tails, heads, np.random.default_rng(0).choice(palette, len(tails)))
    problem = make_problem(graph, 2, "n-1")
    search = PairSearch(measure_problem(problem, ball_query(problem)[0], 1), True, Options())
    assert search.place_hubs(lambda: True)
    assert is_valid(problem, Shortcuts(*search.rows().T))


@needs_shared
def test_is_no_larger_than_the_reference_hub_labellings():
    for row in reference_rows("hub-labels.csv"):
        if int(row["rho"]) < 580 and int(row["hub_labels"]) < int(row["cover"]):
            problem = make_problem(reference_graph(row["graph"]), 2, "n-1")
            assert len(cover(problem, Options()).shortcuts.sources) <= int(row["hub_labels"])
