"""Connected components. Direction is ignored."""

from dataclasses import replace

import numpy as np

from krho.graph.graph import Graph, arc_tails
from krho.runtime.arrays import Flags, Nodes
from krho.runtime.kernels import borrowing


def spanning_forest(nodes: int, tails: Nodes, heads: Nodes) -> tuple[Nodes, Flags]:
    """The first node of each node's component, and the edges that joined two components."""
    roots, joined = np.arange(nodes, dtype=np.int32), np.zeros(len(tails), np.bool_)
    _join(np.array(tails, np.int32), np.array(heads, np.int32), roots, joined)
    return roots, joined


@borrowing
def _join(tails: Nodes, heads: Nodes, parents: Nodes, joined: Flags) -> None:
    for edge in range(len(tails)):
        u, v = tails[edge], heads[edge]
        while parents[u] != u:
            parents[u] = parents[parents[u]]
            u = parents[u]
        while parents[v] != v:
            parents[v] = parents[parents[v]]
            v = parents[v]
        joined[edge] = u != v
        if u < v:
            parents[v] = u
        else:
            parents[u] = v
    for node in range(len(parents)):  # A parent precedes its child, so one pass finds the roots.
        parents[node] = parents[parents[node]]


def largest_component(graph: Graph) -> Graph:
    """The component with the most nodes, then the most edges, then the first node.

    Labels and node order are kept. A graph without edges gives the graph without nodes.
    """
    tails = arc_tails(graph)
    kept = np.zeros(graph.nodes, np.bool_)
    if graph.edges:
        roots = spanning_forest(graph.nodes, tails, graph.heads)[0]
        sizes = np.bincount(roots, minlength=graph.nodes)
        if sizes[0] == graph.nodes:
            return graph
        arcs = np.bincount(roots[tails], minlength=graph.nodes)
        kept = roots == np.argmax(np.where(sizes == sizes.max(), arcs, -1))
    new_index, kept_arcs = np.cumsum(kept, dtype=np.int32) - 1, kept[tails]
    return replace(
        graph,
        offsets=np.r_[0, np.cumsum(np.diff(graph.offsets)[kept])].astype(np.int64),
        heads=new_index[graph.heads[kept_arcs]],
        weights=graph.weights[kept_arcs],
        labels=graph.labels[kept],
    )
