"""The `cover` heuristic: greedy insertion by exact gain, pruning, and local search."""

import functools
import logging
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from krho.cover.effort import Budget, careful_work, chosen_effort, search_work, worth_unmirroring
from krho.cover.improvement.improve import Best, improve
from krho.cover.improvement.search import PairSearch
from krho.cover.setup import MeasuredProblem, measure_problem, new_state
from krho.cover.tables.state import HEAD, LENGTH, TAIL
from krho.graph.graph import build_graph
from krho.problem.problem import Problem
from krho.problem.run import Options, Outcome
from krho.problem.shortcuts import Shortcuts, no_shortcuts
from krho.runtime.arrays import Ints
from krho.runtime.progress import progress_bar

# Demands drawn for each insertion: at first, once it has grown costly, and past the deadline.
_CAREFUL_SAMPLES, _BRISK_SAMPLES, _HASTY_SAMPLES = 4, 2, 1

_log = logging.getLogger(__name__)


def cover(problem: Problem, options: Options) -> Outcome:
    """Find few shortcuts; docs/cover.md explains how.

    The local search ends when its effort or the time limit is spent. With neither, effort is 1.
    """
    deadline = time.monotonic() + (options.time_limit or math.inf)
    if problem.rho == 0 or not (measured := measure_problem(problem, options.threads)).violated:
        return Outcome(no_shortcuts())
    rows, status = _search(measured, options, deadline)
    if not measured.closed:
        rows = _recounted(measured, rows, options)
    rows = rows[np.lexsort((rows[:, HEAD], rows[:, TAIL]))]
    tails, heads = rows[:, TAIL].astype(np.int32), rows[:, HEAD].astype(np.int32)
    return Outcome(Shortcuts(tails, heads, rows[:, LENGTH] * measured.scale), status)


@functools.cache
def warm_up() -> None:
    """Compile or load every kernel."""
    path = build_graph(6, range(5), range(1, 6))
    search = _start(measure_problem(Problem(path, 2, 5, True, "any"), 1), False, Options())
    search.load(np.array([[0, 2, 2]]))
    search.grow(1, 0, lambda: True)
    search.sweep(0, 0, lambda: True)


def _search(measured: MeasuredProblem, options: Options, deadline: float) -> tuple[Ints, str]:
    """Construct and improve. Return the best (tail, head, length) rows, and the status."""
    problem, effort = measured.problem, chosen_effort(options)
    # On a symmetric problem, two-way shortcuts that are then doubled take half the work.
    mirrored = problem.one_way and measured.symmetric
    search = _start(measured, mirrored or not problem.one_way, options)
    _construct(search, Budget(careful_work(measured, effort), deadline))
    best, work = Best(search.rows(), mirrored), search_work(measured, effort, search.work)
    if problem.k == 1 and (problem.one_way or measured.symmetric):
        return best.answer(), "feasible"  # Each demand takes a shortcut of its own.
    try:
        # Doubling can waste an arc per node. Where that matters, a one-way search competes.
        afresh = search.size <= problem.graph.nodes
        if mirrored and (afresh or worth_unmirroring(measured, effort)):
            work /= 2
            _improve(search, best, Budget(work, (time.monotonic() + deadline) / 2), options)
            best = Best(best.answer())
            del search  # Two tables need not fit at once.
            search = _start(measured, False, options)
            if not afresh:
                search.load(best.rows)
            if not search.grow(_BRISK_SAMPLES, 0, lambda: time.monotonic() < deadline):
                return best.answer(), "feasible"
        _improve(search, best, Budget(work, deadline), options)
    except KeyboardInterrupt:
        return best.answer(), "interrupted"
    return best.answer(), "feasible"


def _start(measured: MeasuredProblem, two_way: bool, options: Options) -> PairSearch:
    return PairSearch(new_state(measured, two_way, options.seed, options.threads))


def _construct(search: PairSearch, careful: Budget) -> None:
    """Reach a valid solution, with less care once the budget is spent."""
    demands = search.open_demands
    with _progress("covering") as report:

        def go_on(budget: Budget) -> bool:
            # Open demands fall about geometrically with time.
            report(1 - math.log1p(search.open_demands) / math.log1p(demands))
            return search.work < budget.work and time.monotonic() < budget.deadline

        if search.grow(_CAREFUL_SAMPLES, 0, lambda: go_on(careful)):
            return
        if search.grow(_BRISK_SAMPLES, 0, lambda: go_on(Budget(math.inf, careful.deadline))):
            return
        _log.warning("the time limit passed before there was a solution: finishing the first one")
        search.grow(_HASTY_SAMPLES, 0, lambda: go_on(Budget(math.inf, math.inf)))


def _improve(search: PairSearch, best: Best, budget: Budget, options: Options) -> None:
    with _progress("improving") as report:
        improve(search, best, budget, int(options.seed), report)


def _recounted(measured: MeasuredProblem, rows: Ints, options: Options) -> Ints:
    """Count hops afresh and add what is missing.

    A removal can overlook a pair whose subpaths were capped away. Insertions alone never claim
    too much.
    """
    search = _start(measured, not measured.problem.one_way, options)
    search.load(rows)
    search.grow(_CAREFUL_SAMPLES, 0, lambda: True)
    return search.rows()


@contextmanager
def _progress(description: str) -> Iterator[Callable[[float], None]]:
    """A bar that is told the share done."""
    shown = 0.0
    with progress_bar(description, 1) as advance:

        def report(share: float) -> None:
            nonlocal shown
            advance(max(0.0, share - shown))
            shown = max(shown, share)

        yield report
