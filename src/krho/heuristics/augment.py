"""Adds a stage's shortcuts to the graph that the next stage searches."""

import threading
from collections.abc import Callable

import numpy as np

from krho.problem.problem import Problem
from krho.problem.shortcuts import SHORTCUT_BYTES, Shortcuts
from krho.runtime.arrays import Array, Flags, Ints, Nodes
from krho.runtime.kernels import kernel
from krho.runtime.machine import fits_in_memory
from krho.runtime.parallel import even_parts, for_each
from krho.runtime.ragged import span
from krho.trees.closest_paths import Tree, new_tree
from krho.trees.grove import LEAST_SHARE, NO_LANE, grove_bytes, grove_levels
from krho.trees.links import arc_keys
from krho.trees.rows import Groups, Rows, copying_threads, group_by, require_room
from krho.trees.workspace import Search, new_search


class AugmentedGraph:
    """A problem's graph with the shortcuts so far. `search` is the graph without them.

    Groves of so many `levels`, if any, read its sorted `keys`. Single searches read it by tail,
    and that form is brought up to date only for them.
    """

    def __init__(self, problem: Problem, threads: int) -> None:
        search = self.search = new_search(problem.graph, problem.k, problem.rho, problem.ties)
        self.has_shortcuts, self.levels, self.keys = False, 0, np.empty(0, np.int64)
        self._problem, self._threads, self._lock = problem, threads, threading.Lock()
        self._by_tail, self._arc_room = search.arcs, 0
        self._trees: list[Tree] = []
        self._waiting: list[Shortcuts] = []
        self._batched = search.unit_weights and problem.balls_hold(LEAST_SHARE)
        if self._batched:
            offsets, heads, weights = search.arcs
            tails = np.repeat(np.arange(problem.graph.nodes), np.diff(offsets))
            self._add_keys(tails, heads[: len(tails)], weights)

    def add(self, shortcuts: Shortcuts) -> None:
        """Between two stages."""
        self.has_shortcuts = True
        self._waiting.append(shortcuts)
        if self._batched:
            self._add_keys(*self._arcs_of(shortcuts))

    def single_search(self) -> Search:
        """`search` with the shortcuts. Threads may ask at once."""
        with self._lock:
            while self._waiting:
                added = self._arcs_of(self._waiting.pop(0))
                self._by_tail = _add_arcs(self._by_tail, added, self._threads)
        return self.search._replace(augmented=self._by_tail)

    def scratch(self) -> Callable[[], Tree]:
        """Hands a stage's threads their scratch. New groves take long to page in, so those stay."""
        idle = self._trees.copy()

        def take() -> Tree:
            with self._lock:
                if idle:
                    idle[-1].grove.lane_of[:] = NO_LANE
                    return idle.pop()
                tree = new_tree(self.search, self.levels, self._arc_room)
                self._trees += [tree] if self.levels else []
                return tree

        return take

    def _arcs_of(self, shortcuts: Shortcuts) -> Shortcuts:
        if self._problem.one_way:
            return shortcuts
        sources, targets, weights = shortcuts
        require_room(2 * SHORTCUT_BYTES * len(sources))
        return Shortcuts(np.r_[sources, targets], np.r_[targets, sources], np.r_[weights, weights])

    def _add_keys(self, tails: Array, heads: Array, weights: Ints) -> None:
        nodes, known = self._problem.graph.nodes, len(self.keys)
        levels = grove_levels(self.search, self._problem.mean_ball, self.has_shortcuts)
        if known + len(tails) > self._arc_room or levels != self.levels:
            self.levels, self._arc_room, self._trees = levels, 2 * (known + len(tails)), []
            self._batched = fits_in_memory(grove_bytes(nodes, self._arc_room, self._threads))
        if not self._batched:
            self.levels, self.keys = 0, np.empty(0, np.int64)
            return
        self.keys.resize(known + len(tails), refcheck=False)  # A copy would take longer to page in.
        self.keys[known:] = arc_keys(tails, heads, weights)
        self.keys[known:].sort()
        self.keys.sort(kind="stable")  # It merges the two runs.


def merge_directions(shortcuts: Shortcuts, nodes: int, threads: int) -> Shortcuts:
    """As two-way shortcuts, u→v and v→u are one."""
    require_room((SHORTCUT_BYTES + 9) * len(shortcuts.sources))  # The result, both ends and a flag.
    low = np.minimum(shortcuts.sources, shortcuts.targets)
    high = np.maximum(shortcuts.sources, shortcuts.targets)
    first = _first_of_each_pair(group_by(low, nodes, threads), high)
    return Shortcuts(low[first], high[first], shortcuts.weights[first])


@kernel
def _first_of_each_pair(by_low: Groups, high: Nodes) -> Flags:
    first = np.empty(len(high), np.bool_)
    last_low = np.full(len(by_low.offsets), -1, np.int64)
    for low in range(len(by_low.offsets) - 1):
        for index in span(by_low.offsets, low):
            entry = by_low.members[index]
            first[entry] = last_low[high[entry]] != low
            last_low[high[entry]] = low
    return first


def _add_arcs(arcs: Rows, added: Shortcuts, threads: int) -> Rows:
    """Merge `added` into the rows of `arcs`, which stay sorted by weight."""
    nodes = len(arcs.offsets) - 1
    by_source = group_by(added.sources, nodes, threads)
    offsets = arcs.offsets + by_source.offsets
    require_room(12 * offsets[-1])
    merged = Rows(offsets, np.empty(offsets[-1], np.uint32), np.empty(offsets[-1], np.int64))
    parts = even_parts(nodes, copying_threads(int(offsets[-1]), threads))
    for_each(lambda part: _merge(arcs, added, by_source, merged, *part), parts, threads)
    return merged


@kernel
def _merge(
    arcs: Rows, added: Shortcuts, by_source: Groups, merged: Rows, start: int, stop: int
) -> None:
    for node in range(start, stop):
        new = by_source.members[by_source.offsets[node] : by_source.offsets[node + 1]]
        for index in range(1, len(new)):  # Stages mostly give them in order already.
            if added.weights[new[index - 1]] > added.weights[new[index]]:
                new = new[np.argsort(added.weights[new])]
                break
        old, old_end, taken = arcs.offsets[node], arcs.offsets[node + 1], 0
        for at in span(merged.offsets, node):
            if taken == len(new) or (
                old < old_end and arcs.values[old] <= added.weights[new[taken]]
            ):
                merged.nodes[at], merged.values[at] = arcs.nodes[old], arcs.values[old]
                old += 1
            else:
                merged.nodes[at] = added.targets[new[taken]]
                merged.values[at] = added.weights[new[taken]]
                taken += 1
