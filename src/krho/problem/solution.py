"""A verified set of shortcuts, and the forms in which a user can take it away."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from krho.errors import InvalidSolutionError
from krho.graph.graph import Graph, arc_tails, build_graph
from krho.problem.shortcuts import Shortcuts


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """Shortcuts that make `graph` a (k,ρ)-graph. `len` counts them.

    `seconds` is the algorithm alone. `status` is `feasible` for a heuristic; `optimal`,
    `time_limit` or `out_of_memory` for an exact algorithm, which also gives a `lower_bound`; and
    `interrupted` for the best solution at Ctrl-C.
    """

    graph: Graph
    shortcuts: Shortcuts
    k: int
    rho: int
    one_way: bool
    ties: str
    algorithm: str
    seconds: float
    status: str = "feasible"
    lower_bound: int | None = None
    solver: str | None = None

    def __post_init__(self) -> None:
        bound = self.lower_bound
        if (bound or 0) > len(self) or (self.status == "optimal" and bound != len(self)):
            raise InvalidSolutionError(
                f"{self.algorithm} gave {len(self)} shortcuts as {self.status}, "
                f"with a lower bound of {bound}"
            )

    def __len__(self) -> int:
        return len(self.shortcuts.sources)

    def __repr__(self) -> str:
        return (
            f"Solution({len(self)} shortcuts, k={self.k}, rho={self.rho}, "
            f"algorithm={self.algorithm!r}, status={self.status!r})"
        )

    @property
    def gap(self) -> float | None:
        """(size − lower bound) / size, where there is a lower bound."""
        if self.lower_bound is None:
            return None
        return (len(self) - self.lower_bound) / max(1, len(self))

    def to_frame(self) -> Any:
        """A pandas frame with `source`, `target` and `weight`, in the input's labels and units."""
        import pandas as pd

        from krho.graph.weights import as_numbers

        sources, targets, weights = self.shortcuts
        labels, numbers = self.graph.labels, as_numbers(self.graph, weights, exact=True)
        return pd.DataFrame(
            {"source": labels[sources], "target": labels[targets], "weight": numbers}
        )

    def to_graph(self) -> Graph:
        """The weighted graph with the shortcuts added; directed if they are one-way.

        A shortcut replaces a heavier edge between the same nodes.
        """
        graph = self.graph
        return build_graph(
            graph.nodes,
            np.r_[arc_tails(graph), self.shortcuts.sources],
            np.r_[graph.heads, self.shortcuts.targets],
            np.r_[graph.weights, self.shortcuts.weights],
            directed=self.one_way,
            decimals=graph.decimals,
            labels=graph.labels,
        )

    def to_networkx(self) -> Any:
        """`to_graph()` as a NetworkX graph, with the input's labels."""
        from krho.graph.convert import to_networkx

        return to_networkx(self.to_graph())

    def to_networkit(self) -> Any:
        """`to_graph()` as a NetworKit graph, whose node i is `graph.labels[i]`."""
        from krho.graph.convert import to_networkit

        return to_networkit(self.to_graph())

    def to_scipy(self) -> Any:
        """`to_graph()` as a SciPy sparse array, whose row i is `graph.labels[i]`."""
        from krho.graph.convert import to_scipy

        return to_scipy(self.to_graph())
