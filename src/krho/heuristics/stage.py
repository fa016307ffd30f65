"""A heuristic is a sequence of stages, each of which sees the shortcuts before it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from krho.heuristics.augment import add_arcs, both_ways, merge_directions
from krho.heuristics.search.closest_paths import new_tree
from krho.heuristics.search.ragged import Rows, collect_rows, row_owners
from krho.heuristics.search.workspace import Search, new_search
from krho.problem.problem import Problem
from krho.problem.run import Options, Outcome
from krho.problem.shortcuts import Shortcuts
from krho.runtime.arrays import Array


@dataclass(frozen=True)
class Context:
    """What a stage works on: the graph with the earlier shortcuts, and the run's resources."""

    search: Search
    nodes: int
    threads: int
    random: np.random.Generator

    def over_trees(
        self, fill: Callable[..., Any], shared: tuple[Any, ...], count: int, dtype: DTypeLike
    ) -> Rows:
        """Collect rows by `fill(search, *shared, tree, slab, start, stop)`."""
        return collect_rows(
            fill,
            (self.search, *shared),
            lambda: new_tree(self.search),
            count,
            dtype,
            self.threads,
            "searching",
        )

    def as_shortcuts(self, rows: Rows, sources: Array | None = None) -> Shortcuts:
        """The shortcuts whose targets and weights are row i, and whose source is `sources[i]`."""
        starts = row_owners(
            rows, np.arange(self.nodes) if sources is None else sources, self.threads
        )
        return Shortcuts(starts, rows.nodes.view(np.int32), rows.values)


Stage = Callable[[Context], Shortcuts]


def run_stages(problem: Problem, options: Options, *stages: Stage) -> Outcome:
    """Run `stages` in turn. The last must leave every node with its ball."""
    search, nodes, threads = new_search(problem), problem.graph.nodes, options.threads
    random = np.random.default_rng(options.seed)
    parts: list[Shortcuts] = []
    for stage in stages:
        if parts and len(parts[-1].sources):
            added = parts[-1] if problem.one_way else both_ways(parts[-1])
            search = search._replace(augmented=add_arcs(search.augmented, added, threads))
        found = stage(Context(search, nodes, threads, random))
        parts.append(found if problem.one_way else merge_directions(found, nodes, threads))
    if len(parts) == 1:
        return Outcome(parts[0])
    return Outcome(Shortcuts(*(np.concatenate(column) for column in zip(*parts, strict=True))))
