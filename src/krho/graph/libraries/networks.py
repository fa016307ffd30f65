"""The graphs of NetworkX, igraph, rustworkx and NetworKit."""

import contextlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from krho.graph.attributes.values import (
    numeric_names,
    report_unweighted,
    wants_weights,
    with_values,
)
from krho.graph.edges import Edges
from krho.graph.labels import order_labels
from krho.graph.options import ReadOptions
from krho.graph.origin import Origin


def from_networkx(origin: Origin, network: Any, options: ReadOptions) -> Edges:
    """The labels are the nodes."""
    rows = list(network.edges(data=True))
    edges = edges_between(list(network), list(network), rows, network.is_directed())
    return with_attribute(origin, edges, [row[2] for row in rows], options)


def from_igraph(origin: Origin, network: Any, options: ReadOptions) -> Edges:
    """The labels are the vertices' names if those are distinct, and else their indices."""
    indices = list(range(network.vcount()))
    keys = [key for key in ("name", "_nx_name") if key in network.vs.attributes()]
    names = network.vs[keys[0]] if keys else []
    is_named = all(isinstance(name, str | int | tuple) for name in names)
    labels = names if is_named and len(set(names)) == len(indices) else indices
    edges = edges_between(indices, labels, network.get_edgelist(), network.is_directed())
    return with_attribute(origin, edges, [edge.attributes() for edge in network.es], options)


def from_rustworkx(origin: Origin, network: Any, options: ReadOptions) -> Edges:
    """The labels are the nodes' payloads if those are distinct texts, and else their indices."""
    indices, names = list(network.node_indices()), network.nodes()
    is_named = all(isinstance(name, str) for name in names) and len(set(names)) == len(names)
    rows = list(network.weighted_edge_list())
    directed = hasattr(network, "in_degree")
    edges = edges_between(indices, names if is_named else indices, rows, directed)
    return with_attribute(origin, edges, [_payload_attributes(row[2]) for row in rows], options)


def _payload_attributes(payload: Any) -> Mapping[Any, Any]:
    if isinstance(payload, Mapping):
        return payload
    if hasattr(payload, "_asdict"):
        return payload._asdict()
    is_number = isinstance(payload, float) or numeric_names({"": payload})
    return {"weight": payload} if is_number else getattr(payload, "__dict__", {})


def from_networkit(origin: Origin, network: Any, options: ReadOptions) -> Edges:
    """The labels are the node ids."""
    labels = np.sort(np.fromiter(network.iterNodes(), np.int64))  # Removed nodes leave gaps.
    rows = np.fromiter(network.iterEdgesWeights(), "i8,i8,f8")
    tails, heads = np.searchsorted(labels, rows["f0"]), np.searchsorted(labels, rows["f1"])
    edges = Edges(labels, tails, heads, directed=network.isDirected())
    for kind in (float, int) if options.weight is not None and network.hasEdgeIds() else ():
        # NetworKit cannot list its attributes, and fails in several ways on one that is absent.
        with contextlib.suppress(RuntimeError, ValueError):
            attribute = network.getEdgeAttribute(options.weight, kind)
            by_id = dict(iter(attribute))
            break
    else:
        is_weighted = wants_weights(origin, options, network.isWeighted())
        return with_values(origin, edges, rows["f2"]) if is_weighted else edges
    if len(set(network.iterEdges())) < len(rows):
        raise origin.error("the attributes of parallel edges cannot be told apart: use weights")
    values = [by_id.get(network.edgeId(*ends)) for ends in network.iterEdges()]
    return with_values(origin, edges, values)


def edges_between(
    keys: list[Any], labels: list[Any], rows: Sequence[Any], directed: bool | None
) -> Edges:
    """The edges of `rows`, which start with the `keys` of their ends. Each key has a label."""
    ordered, nodes = order_labels(labels)
    node_of = dict(zip(keys, nodes.tolist(), strict=True))
    tails, heads = (np.array([node_of[row[end]] for row in rows], np.int32) for end in (0, 1))
    return Edges(ordered, tails, heads, directed=directed)


def with_attribute(
    origin: Origin, edges: Edges, attributes: Sequence[Mapping[Any, Any]], options: ReadOptions
) -> Edges:
    """Add the weights, given the `attributes` of each edge."""
    name = options.weight or "weight"
    values = [found.get(name) for found in attributes]
    missing = sum(value is None for value in values)
    if options.weighted is False or (missing == len(values) and (values or not options.weighted)):
        examples = {key: x for found in attributes for key, x in found.items() if x is not None}
        report_unweighted(origin, options, sorted(numeric_names(examples)))
        return edges
    if missing and options.weighted is None:  # As NetworkX's own algorithms do.
        origin.warn(f"{missing} edges have no 'weight' and count as 1")
        values = [1 if value is None else value for value in values]
    return with_values(origin, edges, values)
