"""The immutable graph."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from krho.arrays import Array, Ints, Nodes
from krho.errors import InputError

# No shortest path is longer, so the sum of a few path lengths still fits in int64.
MAX_PATH_LENGTH = 2**60


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A simple graph on the nodes 0 … n−1, in compressed sparse rows.

    The arcs of node u are `offsets[u]:offsets[u + 1]`, sorted by (weight, head). An undirected
    edge is two arcs. A weight w stands for w / 10**decimals, so that equal path lengths compare
    equal; an unweighted graph has weights of 1. `labels[u]` is u's name in the input.
    """

    offsets: Ints
    heads: Nodes
    weights: Ints
    labels: Array
    directed: bool
    weighted: bool
    decimals: int = 0

    def __post_init__(self) -> None:
        for array in (self.offsets, self.heads, self.weights, self.labels):
            array.flags.writeable = False

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return len(self.offsets) - 1

    @property
    def edges(self) -> int:
        """The number of edges; an undirected edge counts once."""
        return len(self.heads) if self.directed else len(self.heads) // 2

    def __repr__(self) -> str:
        return (
            f"Graph(nodes={self.nodes}, edges={self.edges}, "
            f"directed={self.directed}, weighted={self.weighted})"
        )


def arc_tails(graph: Graph) -> Nodes:
    """The start of each arc, beside `graph.heads`."""
    return np.repeat(np.arange(graph.nodes, dtype=np.int32), np.diff(graph.offsets))


def build_graph(
    nodes: int,
    tails: ArrayLike,
    heads: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    directed: bool = False,
    decimals: int = 0,
    labels: Array | None = None,
) -> Graph:
    """Build a graph from node indices and integer weights.

    Loops are dropped, and of repeated edges the lightest stays.
    """
    starts, ends = np.asarray(tails, np.int64), np.asarray(heads, np.int64)
    lengths = np.ones(len(starts), np.int64) if weights is None else np.asarray(weights, np.int64)
    if len(lengths) and lengths.min() < 0:
        raise InputError("weights must not be negative")
    kept = starts != ends
    starts, ends, lengths = starts[kept], ends[kept], lengths[kept]
    if not directed:
        starts, ends, lengths = np.r_[starts, ends], np.r_[ends, starts], np.r_[lengths, lengths]
    order = np.lexsort((ends, lengths, starts))
    first = np.sort(np.unique((starts * nodes + ends)[order], return_index=True)[1])
    order = order[first]
    return Graph(
        offsets=np.r_[0, np.cumsum(np.bincount(starts[order], minlength=nodes))].astype(np.int64),
        heads=ends[order].astype(np.int32),
        weights=lengths[order],
        labels=np.arange(nodes, dtype=np.int64) if labels is None else labels,
        directed=directed,
        weighted=weights is not None,
        decimals=decimals,
    )
