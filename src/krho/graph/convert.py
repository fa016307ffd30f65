"""Graphs from and to other libraries. Each is imported only when it is used."""

import logging
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from krho.errors import InputError
from krho.graph.attributes.values import wants_weights
from krho.graph.edges import Edges, assemble
from krho.graph.graph import Graph, arc_tails, build_graph, edge_arrays
from krho.graph.libraries import frames, matrices, networks
from krho.graph.options import ReadOptions, parse_weight
from krho.graph.origin import Origin
from krho.graph.weights import as_numbers, floats_suffice
from krho.runtime.arrays import Array

# The name in messages, the module, its classes, and the reader.
_LIBRARIES: tuple[tuple[str, str, tuple[str, ...], Callable[..., Edges]], ...] = (
    ("NetworkX graph", "networkx", ("Graph",), networks.from_networkx),
    ("igraph graph", "igraph", ("Graph",), networks.from_igraph),
    ("rustworkx graph", "rustworkx", ("PyGraph", "PyDiGraph"), networks.from_rustworkx),
    ("NetworKit graph", "networkit", ("Graph",), networks.from_networkit),
    ("SciPy matrix", "scipy.sparse", ("sparray", "spmatrix"), matrices.from_scipy),
    ("pandas frame", "pandas", ("DataFrame",), frames.from_pandas),
    ("NumPy array", "numpy", ("ndarray",), frames.from_numpy),
)
_log = logging.getLogger(__name__)


def as_graph(thing: Any, *, weighted: bool | None = None, weight: str | None = None) -> Graph:
    """Convert another library's graph. It keeps its direction, and by default any weights."""
    weight = parse_weight(weight)
    options = ReadOptions(weighted=weight is not None or weighted, weight=weight)
    if not isinstance(thing, Graph):
        edges, name = object_edges(thing, options)
        return assemble(edges, bool(edges.directed), name)
    if wants_weights(Origin("krho.Graph"), options, thing.weighted) == thing.weighted:
        return thing
    arcs = arc_tails(thing), thing.heads
    return build_graph(thing.nodes, *arcs, directed=thing.directed, labels=thing.labels)


def object_edges(thing: Any, options: ReadOptions) -> tuple[Edges, str]:
    """The edges of another library's graph, table or matrix, and its name in messages."""
    for name, module, classes, reader in _LIBRARIES:
        library = sys.modules.get(module)  # The one that made `thing` is already imported.
        if library and isinstance(thing, tuple(getattr(library, kind) for kind in classes)):
            if (options.columns or options.format) and module not in ("pandas", "numpy"):
                raise InputError(f"{name}: format and columns apply to files, frames and arrays")
            return reader(Origin(name), thing, options), name
    raise InputError(
        "a graph must come from a file, through krho.read_graph, or from NetworkX, igraph, "
        f"rustworkx, NetworKit, scipy.sparse, pandas or NumPy, not be a {type(thing).__name__}"
    )


def _exported_weights(graph: Graph, integers: Array, as_floats: bool = False) -> Array:
    if (as_floats or graph.decimals != 0) and not floats_suffice(graph, integers):
        _log.warning(
            "some weights have more digits than a float holds and are rounded, so a shortcut may "
            "no longer tie with its path: round the input's weights, or use to_graph()"
        )
    return as_numbers(graph, integers)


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
