"""The `cover` heuristic: greedy insertion by exact gain, pruning, and local search."""

import logging
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from krho.arrays import Ints
from krho.cover.improve import Best, Budget, improve
from krho.cover.search import Search
from krho.cover.setup import Survey, new_state, survey
from krho.cover.state import HEAD, LENGTH, TAIL
from krho.graph.graph import build_graph
from krho.problem.problem import Problem
from krho.problem.run import Options, Outcome
from krho.problem.shortcuts import Shortcuts, no_shortcuts
from krho.progress import progress_bar

_SAMPLES = 4
# At effort 1 the local search gets the construction's work again, and this much on top.
_WORK_PER_PAIR = 15
_WORK_PER_NODE = 3_000
_LEAST_WORK = 1_500_000
# A mirrored search that is long enough, on a small enough table, spends its second half unmirrored.
_UNMIRRORED_EFFORT = 4
_UNMIRRORED_PAIRS = 2**22

_log = logging.getLogger(__name__)


def cover(problem: Problem, options: Options) -> Outcome:
    """Find few shortcuts; docs/cover.md explains how.

    The local search ends when its effort or the time limit is spent. With neither, effort is 1.
    """
    deadline = time.monotonic() + (options.time_limit or math.inf)
    if problem.rho == 0 or not (measured := survey(problem, options.threads)).violated:
        return Outcome(no_shortcuts())
    effort = options.effort
    if effort is None:
        effort = math.inf if options.time_limit else 1
    # Two-way shortcuts, each then doubled, do as well on a symmetric problem for half the work.
    mirrored = problem.one_way and measured.symmetric
    search = _start(measured, mirrored or not problem.one_way, options)
    _construct(search, deadline)
    best, status = Best(search.rows()), "feasible"
    unit = search.work + _WORK_PER_PAIR * measured.pairs + _WORK_PER_NODE * problem.graph.nodes
    budget = Budget(effort * (unit + _LEAST_WORK), deadline)
    forced = problem.k == 1 and (problem.one_way or measured.symmetric)
    try:
        if (
            mirrored
            and not forced
            and effort >= _UNMIRRORED_EFFORT
            and measured.pairs <= _UNMIRRORED_PAIRS
        ):
            budget = Budget(budget.work / 2, deadline)
            _improve(search, best, Budget(budget.work, (time.monotonic() + deadline) / 2), options)
            best, mirrored = Best(_doubled(best.rows)), False
            search = _start(measured, False, options)
            search.load(best.rows)
        if not forced:
            _improve(search, best, budget, options)
    except KeyboardInterrupt:
        status = "interrupted"
    del search
    rows = _doubled(best.rows) if mirrored else best.rows
    if not measured.closed:
        rows = _recounted(measured, rows, options)
    rows = rows[np.lexsort((rows[:, HEAD], rows[:, TAIL]))]
    tails, heads = rows[:, TAIL].astype(np.int32), rows[:, HEAD].astype(np.int32)
    return Outcome(Shortcuts(tails, heads, rows[:, LENGTH] * measured.scale), status)


def warm_up() -> None:
    """Compile or load every kernel."""
    path = build_graph(6, range(5), range(1, 6))
    cover(Problem(path, 2, 5, True, "any"), Options(effort=0))
    measured = survey(Problem(path, 2, 5, True, "any"), 1)
    _start(measured, False, Options()).load(np.array([[0, 2, 2]]))


def _start(measured: Survey, two_way: bool, options: Options) -> Search:
    return Search(new_state(measured, two_way, options.seed, options.threads))


def _construct(search: Search, deadline: float) -> None:
    """Reach a valid solution, in haste once the deadline has passed."""
    demands = search.open_demands
    with _progress("covering") as report:

        def show() -> bool:
            # Open demands fall about geometrically with time.
            report(1 - math.log1p(search.open_demands) / math.log1p(demands))
            return True

        if not search.grow(_SAMPLES, 0, lambda: show() and time.monotonic() < deadline):
            _log.warning("the time limit passed before a first solution: finishing that one")
            search.grow(1, 0, show)


def _improve(search: Search, best: Best, budget: Budget, options: Options) -> None:
    with _progress("improving") as report:
        improve(search, best, budget, int(options.seed), report)


def _recounted(measured: Survey, rows: Ints, options: Options) -> Ints:
    """Count hops afresh and add what is missing.

    A removal can overlook a pair whose subpaths were capped away. Insertions alone never claim
    too much.
    """
    search = _start(measured, not measured.problem.one_way, options)
    search.load(rows)
    search.grow(_SAMPLES, 0, lambda: True)
    return search.rows()


def _doubled(rows: Ints) -> Ints:
    return np.concatenate((rows, np.ascontiguousarray(rows[:, [HEAD, TAIL, LENGTH]])))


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
