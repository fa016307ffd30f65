"""A heuristic is a sequence of stages, each of which sees the shortcuts before it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from krho.heuristics.augment import add_arcs, both_ways, merge_directions
from krho.heuristics.search.closest_paths import new_tree
from krho.heuristics.search.ragged import Rows, collect_rows, require_room, row_owners
from krho.heuristics.search.workspace import Search, new_search
from krho.problem.problem import Problem
from krho.problem.run import Options, Outcome
from krho.problem.shortcuts import SHORTCUT_BYTES, Shortcuts
from krho.problem.verifier.verdict import verifying_bytes
from krho.runtime.arrays import Array


@dataclass(frozen=True)
class Context:
    """What a stage works on: the graph with the earlier shortcuts, and the run's resources."""

    search: Search
    nodes: int
    threads: int
    random: np.random.Generator
    shortcut_bytes: float = 0  # The least that a shortcut will take, until it has been verified.

    def over_trees(
        self,
        fill: Callable[..., Any],
        shared: tuple[Any, ...],
        count: int,
        dtype: DTypeLike,
        later_bytes: float = 0,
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
            later_bytes,
        )

    def find_shortcuts(
        self, fill: Callable[..., Any], shared: tuple[Any, ...], sources: Array | None = None
    ) -> Shortcuts:
        """Collect a row of targets and weights for each source, as `over_trees` does."""
        count = self.nodes if sources is None else len(sources)
        rows = self.over_trees(fill, shared, count, np.int64, self.shortcut_bytes)
        return self.as_shortcuts(rows, sources)

    def as_shortcuts(self, rows: Rows, sources: Array | None = None) -> Shortcuts:
        """The shortcuts whose targets and weights are row i, and whose source is `sources[i]`."""
        starts = row_owners(
            rows, np.arange(self.nodes) if sources is None else sources, self.threads
        )
        return Shortcuts(starts, rows.nodes.view(np.int32), rows.values)


Stage = Callable[[Context], Shortcuts]


def run_stages(problem: Problem, options: Options, *stages: Stage) -> Outcome:
    """Run `stages` in turn. The last must leave every node with its ball."""
    nodes, threads = problem.graph.nodes, options.threads
    require_room(fixed_bytes := verifying_bytes(problem, 0, threads))  # A search takes as much.
    shortcut_bytes = SHORTCUT_BYTES + verifying_bytes(problem, 1, threads) - fixed_bytes
    if not problem.one_way:
        shortcut_bytes /= 2  # It may be found from both ends.
    search = new_search(problem)
    random = np.random.default_rng(options.seed)
    parts: list[Shortcuts] = []
    for stage in stages:
        if parts and len(parts[-1].sources):
            added = parts[-1] if problem.one_way else both_ways(parts[-1])
            search = search._replace(augmented=add_arcs(search.augmented, added, threads))
            del added
        found = stage(Context(search, nodes, threads, random, shortcut_bytes))
        parts.append(found if problem.one_way else merge_directions(found, nodes, threads))
        del found
    if len(parts) == 1:
        return Outcome(parts[0])
    del search
    require_room(SHORTCUT_BYTES * sum(len(part.sources) for part in parts))
    return Outcome(Shortcuts(*(np.concatenate(column) for column in zip(*parts, strict=True))))
