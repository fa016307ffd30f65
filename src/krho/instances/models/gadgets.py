"""The pitchfork, and the lower-bound construction that is built from it.

A γ-pitchfork hangs on a host node: host – handle – base, and γ leaves on the base. With ρ = γ, a
node within k hops of the leaves has its ball, and one at k + 1 hops lacks it.
"""

import numpy as np
from numpy.typing import ArrayLike

from krho.errors import whole_number
from krho.graph.graph import Graph, build_graph
from krho.instances.models.parameters import require_size
from krho.runtime.arrays import Array, Ints


class Builder:
    """Collects nodes and edges. Nodes are numbered in the order in which they are added."""

    def __init__(self) -> None:
        self._nodes = 0
        self._tails: list[Ints] = []
        self._heads: list[Ints] = []

    def add_nodes(self, *shape: int) -> Ints:
        """New nodes, as an array of that shape."""
        start, self._nodes = self._nodes, self._nodes + int(np.prod(shape))
        return np.arange(start, self._nodes, dtype=np.int64).reshape(shape)

    def join(self, tails: ArrayLike, heads: ArrayLike) -> None:
        """Add edges. The two arrays are broadcast against each other."""
        starts, ends = np.broadcast_arrays(tails, heads)
        self._tails.append(starts.ravel())
        self._heads.append(ends.ravel())

    def add_paths(self, *columns: Array) -> None:
        """Join the nodes of each row of the columns, from left to right."""
        paths = np.column_stack(columns)
        self.join(paths[:, :-1], paths[:, 1:])

    def add_pitchforks(self, hosts: Ints, gamma: int) -> Ints:
        """Hang a pitchfork on each host. Return a row for each: handle, base, leaves."""
        forks = self.add_nodes(len(hosts), gamma + 2)
        self.add_paths(hosts, forks[:, :2])
        self.join(forks[:, 1:2], forks[:, 2:])
        return forks

    def graph(self) -> Graph:
        """The graph so far."""
        return build_graph(self._nodes, np.concatenate(self._tails), np.concatenate(self._heads))


def pitchfork_leaves(vertices: int, k: int) -> int:
    """γ for a construction on so many vertices: the paper's 7|V| + 6, or more for a large k.

    Up to 4|V| + 2k − 8 nodes lie within k hops of an edge node, and fewer than |V| shortcuts that
    bring one node each must not fill its ball.
    """
    return max(7 * vertices + 6, 5 * vertices + 2 * k - 8)


def lower_bound_graph(size: int, k: int) -> tuple[Graph, int]:
    """A star on `size` nodes with arms of k − 2 edges and a pitchfork on its centre, and its ρ.

    Only the satellites lack a ball, and one shortcut from the centre to the base serves them all.
    """
    size, k = whole_number("n", size, 2), whole_number("k", k, 3)
    gamma = pitchfork_leaves(size, k)
    nodes = 1 + (size - 1) * (k - 2) + gamma + 2
    require_size(nodes, nodes)
    builder = Builder()
    centre = builder.add_nodes(1)
    # Leaves come before the arms, so that they win the ties at distance k + 1.
    builder.add_pitchforks(centre, gamma)
    builder.add_paths(centre.repeat(size - 1), builder.add_nodes(size - 1, k - 2))
    return builder.graph(), gamma
