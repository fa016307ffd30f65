"""Visits to the sources, which turn a fractional solution into the rows that it violates."""

import math
import time
from typing import NamedTuple

import numpy as np

from krho.bounds.certificate import Labellings, join_labellings
from krho.bounds.jumps.candidates import CandidateLabellings, new_candidates
from krho.bounds.jumps.columns import Columns
from krho.bounds.jumps.labelling import Interval, new_interval
from krho.bounds.jumps.output import FoundRows, Output, new_output, take_batch
from krho.bounds.jumps.shortest_paths import EDGE, BallPaths, ValuedArcs, new_ball
from krho.bounds.jumps.visit import MET, REACH, VisitPlan, visit_sources
from krho.bounds.lp.covering_rows import CoveringRows
from krho.graph.graph import arc_tails
from krho.problem.problem import Problem
from krho.runtime.arrays import Flags, Floats, Ints
from krho.runtime.parallel import map_ranges

_NEGLIGIBLE = 1e-3
_MOST_ROOM = 2**20
_PAIRS_PER_CALL = 4096

_Scratch = tuple[BallPaths, Interval, CandidateLabellings, Output]


class Quota(NamedTuple):
    """Per source, try about `targets` and write at most `rows`. No further source is visited once
    the rows have `jumps` coefficients, or after the `deadline`. A row counts as violated if the
    point's value in it is `below` that number."""

    targets: int
    rows: int
    seed: int = 0
    threads: int = 1
    jumps: float = math.inf
    deadline: float = math.inf
    below: float = 0.99


class Found(NamedTuple):
    """Violated rows with their labellings. Per source: whether it was visited, whether the wholly
    bought shortcuts meet its demands, and up to what distance it demands every node."""

    rows: CoveringRows
    labellings: Labellings
    visited: Flags
    met: Flags
    reach: Ints


class Separator:
    """Finds violated rows. `columns` numbers the shortcuts that they hold.

    The caller may note in `reach` what visits found, which spares work on two-way pairs.
    """

    def __init__(self, problem: Problem) -> None:
        graph = problem.graph
        self.problem, self.columns = problem, Columns(problem)
        self.reach = np.full(graph.nodes, -1)
        self._arcs = graph.offsets.copy(), graph.heads.astype(np.uint32), graph.weights.copy()
        self._edges = np.column_stack((arc_tails(graph), graph.heads, graph.weights))
        self._room = min(_MOST_ROOM, 4 * graph.nodes**3 + 1)

    def separate(self, point: Floats, sources: Ints, quota: Quota) -> Found:
        """Visit `sources` in order, for rows that `point` violates."""
        problem, network = self.problem, self._network(point)
        nodes, arcs = problem.graph.nodes + 1, len(network.in_tails)
        report = np.full((nodes, 2), -1)
        jumps: list[int] = []
        any_ties, no_ties = problem.ties == "any", problem.ties == "none"
        mode = problem.k, problem.rho, problem.one_way, any_ties, no_ties
        limits = quota.targets, quota.rows, quota.below, quota.seed
        plan = VisitPlan(*mode, *limits, self.reach, report)

        def new_scratch() -> _Scratch:
            found, out = new_candidates(nodes, arcs, self._room), new_output(self._room)
            return new_ball(network), new_interval(nodes, problem.k), found, out

        def work(scratch: _Scratch, start: int, stop: int) -> list[FoundRows]:
            batches: list[FoundRows] = []
            while start < stop:
                if start and (sum(jumps) >= quota.jumps or time.monotonic() > quota.deadline):
                    break
                start += visit_sources(network, plan, *scratch, sources[start:stop])
                batches.append(take_batch(scratch[-1]))
                jumps.append(len(batches[-1].jumps))
            return batches

        least = 1 + _PAIRS_PER_CALL // (16 + nodes)  # With its ties, a ball may hold every node.
        ranges = map_ranges(work, len(sources), quota.threads, new_scratch, "finding rows", least)
        batches = [take_batch(new_output(0)), *(batch for some in ranges for batch in some)]
        labellings, *parts = zip(*batches, strict=True)
        rows = self.columns.rows_of(*map(np.concatenate, parts))
        met, reach = report[sources, MET], report[sources, REACH]
        return Found(rows, join_labellings(labellings), met >= 0, met > 0, reach)

    def _network(self, point: Floats) -> ValuedArcs:
        bought, weights = np.flatnonzero(point > _NEGLIGIBLE), self._arcs[2]
        shortcuts = [self.columns.shortcuts[bought]]
        if not self.problem.one_way:
            shortcuts.append(shortcuts[0][:, [1, 0, 2]])
        tails, heads, lengths = np.concatenate((self._edges, *shortcuts)).T
        values = np.concatenate((np.full(len(weights), EDGE), *[point[bought]] * len(shortcuts)))
        order = np.sort(heads << 32 | np.arange(len(heads))) & 0xFFFFFFFF
        counts = np.bincount(heads + 1, minlength=self.problem.graph.nodes + 1)
        lightest = weights.min(initial=2**62)
        return ValuedArcs(
            *self._arcs,
            counts.cumsum().astype(np.uint32),
            tails[order].astype(np.uint32),
            lengths[order],
            values[order].astype(np.float32),
            uniform=bool(lightest == weights.max(initial=0)),
            has_zeros=bool(lightest == 0),
        )
