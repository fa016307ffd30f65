import networkx as nx
import pytest

from krho.errors import InputError


@pytest.mark.parametrize("data", [True, False])
@pytest.mark.parametrize("network", [nx.grid_2d_graph(10, 10), nx.davis_southern_women_graph()])
def test_labels_with_spaces_need_tabs(network, data, read):
    with pytest.raises(InputError, match="--columns"):
        read("\n".join(nx.generate_edgelist(network, data=data)))
    graph = read("\n".join(nx.generate_edgelist(network, "\t", data=data)))
    assert (graph.nodes, graph.edges) == (len(network), network.size())


@pytest.mark.parametrize("names", ["abcd", "1234"])
@pytest.mark.parametrize("link", ["->", "--", "pp"])
def test_a_word_between_the_ends_is_no_node(names, link, read):
    text = "".join(f"{names[at]} {link} {names[at + 1]}\n" for at in range(3))
    with pytest.raises(InputError, match="--columns"):
        read(text)
    assert read(text, columns="1,3").nodes == 4


@pytest.mark.parametrize(
    "text", ["5 2 road\n2 3 rail\n", "a b 2020-01-01\nb c 2020-01-02\n", "a,b,road\nb,c,rail\n"]
)
def test_an_attribute_column_still_reads(text, read):
    assert read(text).nodes == 3
