"""A heuristic is a sequence of stages, each of which sees the shortcuts before it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from krho.algorithms import PAPER_CONSTANTS
from krho.heuristics.augment import AugmentedGraph, merge_directions
from krho.problem.problem import Problem
from krho.problem.run import Options, Outcome
from krho.problem.shortcuts import SHORTCUT_BYTES, Shortcuts, without_repeats
from krho.problem.verifier.verdict import verifying_bytes
from krho.runtime.arrays import Array, Ints
from krho.runtime.simd import LANES
from krho.trees.closest_paths import Tree
from krho.trees.grove import NO_LANE, Grove, find_balls, list_members
from krho.trees.links import find_links, list_parents
from krho.trees.rows import (
    Blocks,
    Fill,
    RowMaker,
    Rows,
    Slab,
    collect_rows,
    require_room,
    row_owners,
)
from krho.trees.workspace import Search

# Sets the `marks` of a grove, whose sources it is given, to the nodes that get a shortcut.
Mark = Callable[[Grove, Ints], None]


@dataclass(frozen=True)
class Context:
    """What a stage works on: the graph with the earlier shortcuts, and the run's resources."""

    graph: AugmentedGraph
    nodes: int
    threads: int
    random: np.random.Generator
    shortcut_bytes: float = 0  # The least that a shortcut will take, until it has been verified.
    constants: Mapping[str, Any] = field(default_factory=PAPER_CONSTANTS.copy)

    @property
    def search(self) -> Search:
        """The problem, without the shortcuts."""
        return self.graph.search

    def over_trees(
        self,
        fill: Fill,
        given: Any,
        dtype: DTypeLike,
        sources: Ints | None = None,
        later_bytes: float = 0,
        mark: Mark | None = None,
    ) -> Rows:
        """Collect a row for each source by `fill(search, given, tree, slab, start, stop)`."""
        sources = np.arange(self.nodes) if sources is None else sources
        graph = self.graph

        def write(tree: Tree, slab: Slab, start: int, stop: int) -> Any:
            planted = graph.levels and NO_LANE not in tree.grove.lane_of[sources[start:stop]]
            search = graph.search if planted else graph.single_search()
            return fill(search, given, tree, slab, start, stop)

        blocks = self._batches(sources, mark) if graph.levels else None
        maker = RowMaker(write, graph.scratch(), dtype, later_bytes, blocks)
        return collect_rows(maker, len(sources), self.threads, "searching")

    def find_shortcuts(self, fill: Fill, given: Any, mark: Mark | None, sources: Ints) -> Shortcuts:
        """The shortcuts from `sources`, by a kernel of `ends_by`."""
        task = sources, mark is not None, given
        rows = self.over_trees(fill, task, np.int64, sources, self.shortcut_bytes, mark)
        return self.as_shortcuts(rows, sources)

    def as_shortcuts(self, rows: Rows, sources: Array | None = None) -> Shortcuts:
        """The shortcuts whose targets and weights are row i, and whose source is `sources[i]`."""
        sources = np.arange(self.nodes) if sources is None else sources
        starts = row_owners(rows, sources, self.threads)
        return Shortcuts(starts, rows.nodes.view(np.int32), rows.values)

    def _batches(self, sources: Ints, mark: Mark | None) -> Blocks:
        """Without `mark`, a grove gets whole trees."""
        search, too_deep = self.search, False

        def plant(tree: Tree, start: int, stop: int) -> None:
            nonlocal too_deep
            grove, batch = tree.grove, sources[start:stop]
            if too_deep or not find_balls(search, batch, grove):
                # Without shortcuts, single searches are too quick to try again.
                too_deep = not self.graph.has_shortcuts
                return
            if mark:
                mark(grove, batch)
            else:
                find_links(search, self.graph.keys, batch, grove)
                list_parents(grove)
            list_members(grove)

        return Blocks(LANES, self.nodes, plant)


Stage = Callable[[Context], Shortcuts]


def run_stages(problem: Problem, options: Options, *stages: Stage) -> Outcome:
    """Run `stages` in turn, after any start. The last must leave every node with its ball."""
    if options.start and options.start.valid:  # It may have chosen other ties than the trees do.
        return Outcome(options.start.shortcuts)
    nodes, threads = problem.graph.nodes, options.threads
    require_room(fixed_bytes := verifying_bytes(problem, 0, threads))  # A search takes as much.
    shortcut_bytes = SHORTCUT_BYTES + verifying_bytes(problem, 1, threads) - fixed_bytes
    if not problem.one_way:
        shortcut_bytes /= 2  # It may be found from both ends.
    graph, random = AugmentedGraph(problem, threads), np.random.default_rng(options.seed)
    constants = {**PAPER_CONSTANTS, **options.parameters}
    parts = [options.start.shortcuts] if options.start else []
    context = Context(graph, nodes, threads, random, shortcut_bytes, constants)
    for stage in stages:
        if parts and len(parts[-1].sources):
            graph.add(parts[-1])
        found = stage(context)
        parts.append(found if problem.one_way else merge_directions(found, nodes, threads))
        del found
    if len(parts) == 1:
        return Outcome(parts[0])
    zero_weights = graph.search.zero_weights
    del graph, context
    require_room(SHORTCUT_BYTES * sum(len(part.sources) for part in parts))
    joined = Shortcuts(*(np.concatenate(column) for column in zip(*parts, strict=True)))
    # A shortcut beyond `most_ties` can be found again.
    return Outcome(without_repeats(joined, problem.one_way) if zero_weights else joined)
