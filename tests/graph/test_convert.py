import networkx as nx
import pytest
import scipy.sparse as sp

from krho.graph.convert import as_graph, to_networkit, to_networkx, to_scipy


@pytest.mark.parametrize("format", ["bsr", "dia", "csr"])
def test_padding_is_no_edge(format):
    grid = nx.to_scipy_sparse_array(nx.grid_2d_graph(8, 4))
    graph = as_graph(
        sp.bsr_array(grid, blocksize=(4, 4)) if format == "bsr" else grid.asformat(format)
    )
    assert (graph.edges, graph.weighted, graph.directed) == (8 * 3 + 7 * 4, False, False)


def test_an_ignored_numeric_attribute_is_named(caplog):
    as_graph(nx.Graph([(1, 2, {"name": "A1"})]))
    assert not caplog.text
    assert not as_graph(nx.Graph([(1, 2, {"length": 2.5})])).weighted
    assert "'length'" in caplog.text


@pytest.mark.parametrize("export", [to_networkx, to_networkit, to_scipy])
@pytest.mark.parametrize("weight", ["0.30000000000000004", "0.30000000000000003"])
def test_an_export_warns_if_it_rounds(export, weight, read, caplog):
    export(read(f"1 2 {weight}\n", weighted=True))
    assert ("to_graph()" in caplog.text) == (repr(float(weight)) != weight)
