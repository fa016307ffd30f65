"""Missing weights are told from bad ones, as a campaign leaves out only graphs without any."""

import networkx as nx
import pytest

from krho.errors import InputError, NoWeightsError
from krho.graph.convert import as_graph, to_networkit


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.edges", "1 2\n2 3\n"),
        ("a.edges", "1 2 {}\n2 3 {'year': 3}\n"),
        ("a.csv", "source,target,weight\n1,2,\n2,3,\n"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n"),
        ("a.clq", "p edge 2 1\ne 1 2\n"),
        ("a.graph", "2 1\n2\n1\n"),
        ("a.graphml", "\n".join(nx.generate_graphml(nx.path_graph(3)))),
    ],
)
def test_a_file_without_weights(read, name, content):
    with pytest.raises(NoWeightsError, match=name):
        read(content, name, weighted=True)


def test_an_object_without_weights():
    graph = as_graph(nx.path_graph(3))
    for thing in (graph, nx.path_graph(3), to_networkit(graph)):
        with pytest.raises(NoWeightsError):
            as_graph(thing, weighted=True)


@pytest.mark.parametrize("content", ["1 2 1\n2 3\n", "1 2 -1\n2 3 -1\n", "1 2 nan\n"])
def test_bad_weights_are_another_error(read, content):
    with pytest.raises(InputError) as caught:
        read(content, weighted=True)
    assert not isinstance(caught.value, NoWeightsError)
