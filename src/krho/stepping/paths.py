"""Shortest paths from one source, and what finding them took."""

from dataclasses import dataclass, field

import numpy as np

from krho.graph.graph import Graph
from krho.graph.weights import as_numbers
from krho.runtime.arrays import Floats, Ints
from krho.stepping.kernel import UNREACHED, new_search, search


@dataclass(frozen=True, eq=False)
class ShortestPaths:
    """The result of radius stepping, as `Solution.shortest_paths` returns it.

    Parameters
    ----------
    graph : Graph
        The graph that was searched, with its shortcuts.
    lengths : ndarray of int64
        The exact distances in the graph's integers, with −1 for a node that is not reached.
    steps : int
        How often the search set a new bound.
    substeps : int
        The rounds of relaxations in all steps: the depth of the parallel algorithm.
    max_substeps : int
        The most substeps in one step. It is at most k + 2 on a (k,ρ)-graph.
    relaxations : int
        The arcs that were read: the work of the parallel algorithm.

    Attributes
    ----------
    distances : ndarray of float64
        In node order and the input's units, with `inf` for a node that is not reached.

    Examples
    --------
    >>> import krho, networkx as nx
    >>> krho.solve(nx.path_graph(5), k=1, rho="n-1").shortest_paths(0)
    ShortestPaths(steps=1, substeps=2, max_substeps=2, relaxations=20)
    """

    graph: Graph = field(repr=False)
    lengths: Ints = field(repr=False)
    steps: int
    substeps: int
    max_substeps: int
    relaxations: int

    @property
    def distances(self) -> Floats:
        """In node order and the input's units, with `inf` for a node that is not reached."""
        return np.where(self.lengths < 0, np.inf, as_numbers(self.graph, self.lengths.clip(0)))


def path_counts(paths: ShortestPaths) -> dict[str, int]:
    """What the search took, by name."""
    names = ("steps", "substeps", "max_substeps", "relaxations")
    return {name: getattr(paths, name) for name in names}


def radius_stepping(graph: Graph, radii: Ints, k: int, source: int) -> ShortestPaths:
    """Search from the node number `source`. The distances are right on any graph."""
    state, frontier = new_search(graph.offsets, graph.heads, graph.weights)
    counts = search(state, frontier, radii, k, source)
    return ShortestPaths(graph, np.where(state.distance == UNREACHED, -1, state.distance), *counts)
