"""The immutable graph."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from krho.errors import InputError
from krho.runtime.arrays import Array, Flags, Ints, Nodes
from krho.runtime.machine import require_memory

# No shortest path is longer, so the sum of a few path lengths still fits in int64.
MAX_PATH_LENGTH = 2**60
MAX_NODES = 2**31 - 1
# The peak of `build_graph`, beside its input.
_UNWEIGHTED_ARC_BYTES, _WEIGHTED_ARC_BYTES, _NODE_BYTES = 30, 50, 24
_RANKING_BYTES = 72  # For each arc, where weights are too long to be packed with it.


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An immutable simple graph on the nodes 0 … n−1, in compressed sparse rows.

    `read_graph` and `generate` make one. An undirected edge is stored as two arcs. Weights are
    integers on one decimal grid, so that equal path lengths compare equal.

    Parameters
    ----------
    offsets : ndarray of int64
        The arcs of node u are `offsets[u]:offsets[u + 1]`, sorted by (weight, head).
    heads : ndarray of int32
        The node at which each arc ends.
    weights : ndarray of int64
        The weight of each arc; w stands for w / 10**decimals. All are 1 in an unweighted graph.
    labels : ndarray
        `labels[u]` is the name that node u has in the input.
    directed, weighted : bool
        Whether the edges have a direction, and weights of their own.
    decimals : int, default 0
        The decimal places of the weights' grid.

    Attributes
    ----------
    nodes, edges : int
        The size of the graph. An undirected edge counts once.

    Examples
    --------
    >>> import krho, pathlib
    >>> _ = pathlib.Path("towns.csv").write_text("from,to,km\\nUlm,Bonn,1.5\\nBonn,Kiel,2\\n")
    >>> graph = krho.read_graph("towns.csv", weighted=True)
    >>> graph.nodes, graph.edges, graph.labels.tolist()
    (3, 2, ['Ulm', 'Bonn', 'Kiel'])
    >>> arcs = slice(graph.offsets[1], graph.offsets[2])
    >>> graph.heads[arcs].tolist(), graph.weights[arcs].tolist(), graph.decimals
    ([0, 2], [15, 20], 1)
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


def edge_arrays(graph: Graph) -> tuple[Nodes, Nodes, Ints]:
    """Tails, heads and weights, with an undirected edge once, from its lower node."""
    tails = arc_tails(graph)
    kept = slice(None) if graph.directed else tails < graph.heads
    return tails[kept], graph.heads[kept], graph.weights[kept]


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
    if nodes > MAX_NODES:
        raise InputError(f"a graph may have up to {MAX_NODES:,} nodes, not {nodes:,}")
    if len(starts) and (
        min(starts.min(), ends.min()) < 0 or max(starts.max(), ends.max()) >= nodes
    ):
        raise InputError(f"node indices must lie between 0 and {nodes - 1}")
    arc_bytes = _UNWEIGHTED_ARC_BYTES if weights is None else _WEIGHTED_ARC_BYTES
    needed = arc_bytes * len(starts) * (1 if directed else 2) + _NODE_BYTES * nodes
    require_memory(needed, "building the graph", "use a machine with more")
    # An arc is one integer, tail above head, as sorting values is far faster than sorting indices.
    bits, kept = int(nodes).bit_length(), starts != ends
    arcs = (starts << bits | ends)[kept]
    if not directed:
        arcs = np.concatenate((arcs, (ends << bits | starts)[kept]))
    if weights is None:
        arcs.sort()
        arcs = arcs[_differs_from_previous(arcs)]
        lengths = np.ones(len(arcs), np.int64)
    else:
        lengths = np.asarray(weights, np.int64)
        if len(lengths) and lengths.min() < 0:
            raise InputError("weights must not be negative")
        arcs, lengths = _lightest_arcs(arcs, np.tile(lengths[kept], 1 if directed else 2), bits)
    return Graph(
        offsets=np.r_[0, np.cumsum(np.bincount(arcs >> bits, minlength=nodes))].astype(np.int64),
        heads=(arcs & (1 << bits) - 1).astype(np.int32),
        weights=lengths,
        labels=np.arange(nodes, dtype=np.int64) if labels is None else labels,
        directed=directed,
        weighted=weights is not None,
        decimals=decimals,
    )


def _differs_from_previous(values: Ints) -> Flags:
    differs = np.ones(len(values), np.bool_)
    np.not_equal(values[1:], values[:-1], out=differs[1:])
    return differs


def _lightest_arcs(arcs: Ints, lengths: Ints, bits: int) -> tuple[Ints, Ints]:
    """The lightest copy of each arc, sorted by (tail, weight, head)."""
    length_bits = int(lengths.max(initial=0)).bit_length()
    if 2 * bits + length_bits > 63:
        require_memory(_RANKING_BYTES * len(arcs), "building the graph", "use a machine with more")
        order = np.argsort(arcs)
        first = np.flatnonzero(_differs_from_previous(arcs[order]))
        arcs, lengths = arcs[order[first]], np.minimum.reduceat(lengths[order], first)
        ranks = np.unique(lengths, return_inverse=True)[1]
        order = np.argsort((arcs >> bits) * len(arcs) + ranks, kind="stable")
        return arcs[order], lengths[order]
    head_mask, length_mask = (1 << bits) - 1, (1 << length_bits) - 1
    keys = np.sort(arcs << length_bits | lengths)
    keys = keys[_differs_from_previous(keys >> length_bits)]
    arcs, lengths = keys >> length_bits, keys & length_mask
    keys = np.sort((arcs & ~head_mask) << length_bits | lengths << bits | arcs & head_mask)
    return keys >> length_bits & ~head_mask | keys & head_mask, keys >> bits & length_mask
