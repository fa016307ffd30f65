"""Measures every ball of a problem, to size the table of pairs."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from krho.cover.balls import BallFacts, BallQuery, measure_balls, new_ball_scratch
from krho.graph.graph import MAX_PATH_LENGTH
from krho.problem.problem import Problem
from krho.runtime.arrays import Ints
from krho.runtime.parallel import map_ranges


@dataclass(frozen=True)
class MeasuredProblem:
    """A problem with its balls measured."""

    problem: Problem
    query: BallQuery
    balls: BallFacts

    @property
    def violated(self) -> bool:
        """Whether any shortcut is needed."""
        return bool(self.balls.needed.any())

    @property
    def symmetric(self) -> bool:
        """Whether every pair is demanded in both directions."""
        graph = self.problem.graph
        return (
            not graph.directed
            and bool((self.balls.sizes == graph.nodes).all())
            and (self.problem.rho == graph.nodes - 1 or self.problem.ties == "all")
        )

    @cached_property
    def closed(self) -> bool:
        """Whether every subpath of a pair is a pair: a cap can break that on weighted graphs.

        A removal can then overlook a pair. Insertions alone never claim too much.
        """
        cap = self.query.cap
        return self.query.unit or cap == len(self.balls.sizes) or self.balls.sizes.max() < cap

    @cached_property
    def pairs(self) -> int:
        """The number of pairs that the table holds."""
        return int(self.row_sizes.sum())

    @cached_property
    def row_sizes(self) -> Ints:
        """The number of those pairs from each node."""
        return np.where(self.balls.needed, self.balls.sizes, 1)

    @cached_property
    def radius(self) -> int:
        """The longest distance among them."""
        return int(self.balls.radii[self.balls.needed].max())

    @cached_property
    def usual_length(self) -> int:
        """What a shortcut counts as long against. Few, long ones are right where k is large."""
        arcs = max(1, self.query.k - 2, (self.query.k - 2) ** 2 // 8)
        return min(arcs * max(1, int(np.median(self.query.lengths))), MAX_PATH_LENGTH)


def measure_problem(problem: Problem, query: BallQuery, threads: int) -> MeasuredProblem:
    """Measure every ball."""
    nodes = problem.graph.nodes
    counts = np.zeros((5, nodes), np.int64)
    balls = BallFacts(counts[0], counts[1], counts[2], counts[3], counts[4], np.zeros(nodes, bool))
    work = partial(measure_balls, query, balls)
    map_ranges(work, nodes, threads, partial(new_ball_scratch, query), "measuring balls")
    return MeasuredProblem(problem, query, balls)
