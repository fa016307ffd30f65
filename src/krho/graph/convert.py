"""Graphs from and to NetworkX, NetworKit and SciPy. Each is imported only when it is used."""

import logging
import numbers
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from krho.errors import InputError, NoWeightsError
from krho.graph.edges import Edges, assemble
from krho.graph.graph import MAX_NODES, Graph, arc_tails, build_graph, edge_arrays
from krho.graph.labels import order_labels
from krho.graph.weights import as_numbers, decimals_of, floats_suffice, usable_weights
from krho.runtime.arrays import Array

_log = logging.getLogger(__name__)


def as_graph(thing: Any, *, weighted: bool | None = None) -> Graph:
    """Convert a NetworkX, NetworKit or SciPy sparse graph. By default it keeps any weights."""
    if isinstance(thing, Graph):
        if weighted is False and thing.weighted:
            arcs = arc_tails(thing), thing.heads
            return build_graph(thing.nodes, *arcs, directed=thing.directed, labels=thing.labels)
        if weighted and not thing.weighted:
            raise NoWeightsError("the graph has no weights")
        return thing
    # The library that made `thing` is already imported.
    if (networkx := sys.modules.get("networkx")) and isinstance(thing, networkx.Graph):
        return _from_networkx(thing, weighted)
    if (networkit := sys.modules.get("networkit")) and isinstance(thing, networkit.Graph):
        return _from_networkit(thing, weighted)
    if (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(thing):
        return _from_scipy(thing, weighted)
    raise InputError(
        f"a graph must come from krho.read_graph, NetworkX, NetworKit or scipy.sparse, "
        f"not be a {type(thing).__name__}"
    )


def _assemble(edges: Edges, values: Sequence[Any] | Array | None, name: str) -> Graph:
    if values is not None:
        weights, valid = decimals_of(values)
        bad = ~(valid & usable_weights(weights)) & (edges.tails != edges.heads)
        if bad.any():
            edge = int(bad.argmax())
            tail, head = edges.labels[[edges.tails[edge], edges.heads[edge]]].tolist()
            raise InputError(
                f"the edge from {tail!r} to {head!r} has the weight {values[edge]}, "
                "but a weight must be a finite number that is not negative (0, or 1e-290 to 1e290)"
            )
        edges = replace(edges, weights=weights)
    return assemble(edges, bool(edges.directed), name)


def _from_networkx(network: Any, weighted: bool | None) -> Graph:
    labels, nodes = order_labels(list(network))
    node_of = dict(zip(network, nodes.tolist(), strict=True))
    rows = list(network.edges(data="weight"))
    tails, heads = (np.array([node_of[row[end]] for row in rows], np.int32) for end in (0, 1))
    missing, values = sum(row[2] is None for row in rows), None
    if weighted and rows and missing == len(rows):
        raise NoWeightsError("NetworkX graph: no edge has a 'weight'")
    if weighted or (weighted is None and missing < len(rows)):
        values = [1 if row[2] is None else row[2] for row in rows]
        if missing:
            _log.warning("NetworkX graph: %d edges have no 'weight' and count as 1", missing)
    elif weighted is None and (names := _numeric_attributes(network)):
        _log.warning(
            "NetworkX graph: no edge has a 'weight', so each counts as 1; ignored: %s",
            ", ".join(names),
        )
    edges = Edges(labels, tails, heads, directed=network.is_directed())
    return _assemble(edges, values, "NetworkX graph")


def _numeric_attributes(network: Any) -> list[str]:
    names = {
        name
        for *_, attributes in network.edges(data=True)
        for name, value in attributes.items()
        if isinstance(value, numbers.Number) and not isinstance(value, bool)
    }
    return sorted(map(repr, names))


def _exported_weights(graph: Graph, integers: Array, as_floats: bool = False) -> Array:
    if (as_floats or graph.decimals != 0) and not floats_suffice(graph, integers):
        _log.warning(
            "some weights have more digits than a float holds and are rounded, so a shortcut may "
            "no longer tie with its path: round the input's weights, or use to_graph()"
        )
    return as_numbers(graph, integers)


def _from_networkit(network: Any, weighted: bool | None) -> Graph:
    if weighted and not network.isWeighted():
        raise NoWeightsError("the NetworKit graph has no weights")
    labels = np.sort(np.fromiter(network.iterNodes(), np.int64))  # Removed nodes leave gaps.
    rows = np.fromiter(network.iterEdgesWeights(), "i8,i8,f8")
    tails, heads = np.searchsorted(labels, rows["f0"]), np.searchsorted(labels, rows["f1"])
    values = rows["f2"] if (network.isWeighted() if weighted is None else weighted) else None
    edges = Edges(labels, tails, heads, directed=network.isDirected())
    return _assemble(edges, values, "NetworKit graph")


def _from_scipy(matrix: Any, weighted: bool | None) -> Graph:
    """As in scipy.sparse.csgraph, a stored zero is an edge. A symmetric matrix is undirected."""
    if len(matrix.shape) != 2 or not matrix.shape[0] == matrix.shape[1] <= MAX_NODES:
        raise InputError(f"an adjacency matrix must be square, below 2^31 rows, not {matrix.shape}")
    entries = matrix.tocsr(copy=True)
    entries.sum_duplicates()
    if matrix.format in ("bsr", "dia"):  # These pad their blocks and diagonals with zeros.
        entries.eliminate_zeros()
    entries = entries.tocoo()
    kept = entries.row != entries.col
    tails, heads, values = entries.row[kept], entries.col[kept], entries.data[kept]
    if weighted is None:
        weighted = bool((values != 1).any())
    mirror = np.argsort(heads, kind="stable")
    symmetric = np.array_equal(heads[mirror], tails) and np.array_equal(tails[mirror], heads)
    directed = not symmetric or (weighted and not np.array_equal(values[mirror], values))
    kept = slice(None) if directed else tails < heads
    labels = np.arange(matrix.shape[0], dtype=np.int64)
    edges = Edges(labels, tails[kept], heads[kept], directed=directed)
    return _assemble(edges, values[kept] if weighted else None, "SciPy matrix")


def to_networkx(graph: Graph) -> Any:
    """A Graph or DiGraph on the labels, with the attribute `weight` if the graph is weighted."""
    import networkx

    network = networkx.DiGraph() if graph.directed else networkx.Graph()
    network.add_nodes_from(graph.labels.tolist())
    tails, heads, weights = edge_arrays(graph)
    ends = graph.labels[tails].tolist(), graph.labels[heads].tolist()
    if graph.weighted:
        values = _exported_weights(graph, weights).tolist()
        network.add_weighted_edges_from(zip(*ends, values, strict=True))
    else:
        network.add_edges_from(zip(*ends, strict=True))
    return network


def to_networkit(graph: Graph) -> Any:
    """A NetworKit graph whose node u is `graph.labels[u]`."""
    import networkit

    network = networkit.Graph(graph.nodes, weighted=graph.weighted, directed=graph.directed)
    tails, heads, weights = edge_arrays(graph)
    values = _exported_weights(graph, weights, as_floats=True).tolist()
    for tail, head, weight in zip(tails.tolist(), heads.tolist(), values, strict=True):
        network.addEdge(tail, head, weight)
    return network


def to_scipy(graph: Graph) -> Any:
    """A CSR array whose row u is `graph.labels[u]`. An edge of weight zero is a stored zero."""
    from scipy.sparse import csr_array

    # Older csgraph routines take 32-bit indices only.
    offsets = graph.offsets.astype(np.int32 if len(graph.heads) < 2**31 else np.int64)
    arrays = _exported_weights(graph, graph.weights), graph.heads.copy(), offsets
    matrix = csr_array(arrays, shape=(graph.nodes, graph.nodes))
    matrix.sort_indices()
    return matrix
