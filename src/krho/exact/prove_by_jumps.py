"""The proof at any k: the search of `krho bound` until it stalls, and then branch and cut."""

import contextlib
import itertools
from collections.abc import Iterator

import numpy as np

from krho.bounds.search import BoundSearch
from krho.exact.backends.request import round_up
from krho.exact.branch_and_cut.branch_and_cut import BranchAndCut, cut_and_branch
from krho.exact.branch_and_cut.enumeration import LARGEST_SIZE, Enumeration, OutOfStepsError
from krho.exact.branch_and_cut.relaxation import root_relaxation
from krho.exact.models.any_hops import AnyHops
from krho.exact.models.balls import needed_balls
from krho.exact.process.incumbent import Incumbent
from krho.problem.problem import Problem
from krho.problem.run import Options

_STALL_ROUNDS, _STALL_GAIN = 6, 0.3


def jump_steps(problem: Problem, options: Options, best: Incumbent) -> Iterator[None]:
    """Tell `best`, which has a solution, about each advance, and yield after each step."""
    search = BoundSearch(problem, options.seed, options.threads)
    history = search.history
    while len(history) < _STALL_ROUNDS or search.bound - history[-_STALL_ROUNDS] > _STALL_GAIN:
        search.advance(best.deadline)
        best.prove(round_up(search.bound))
        yield
    balls, columns = needed_balls(problem), search.separator.columns
    # Branching must be able to name every shortcut, also those that no row has held yet.
    columns.number(np.column_stack((balls.sources, balls.targets, balls.distances))[balls.hops > 1])
    assert best.shortcuts is not None
    chosen = columns.number(np.column_stack(best.shortcuts).astype(np.int64))
    columns.closed = True
    point, first = np.zeros(len(columns)), np.zeros(len(columns), bool)
    point[: len(search.point)], first[chosen] = search.point, True
    root = root_relaxation(search.rows, point, search.duals)
    formulation = AnyHops(search)
    part = BranchAndCut(formulation, root, first, options.seed, options.threads)
    steps = itertools.chain(_enumerate(part, formulation), cut_and_branch([part], best.deadline))
    for _ in steps:
        if part.size < best.size:
            best.offer(columns.as_shortcuts(part.best))
        best.prove(part.bound)
        yield


def _enumerate(part: BranchAndCut, formulation: AnyHops) -> Iterator[None]:
    if part.size > LARGEST_SIZE:
        return
    enumeration = Enumeration(formulation)
    with contextlib.suppress(OutOfStepsError):
        while (smaller := enumeration.solution_below(part.size)) is not None:
            part.offer(smaller)
            yield
        part.prove(np.inf)
        yield
