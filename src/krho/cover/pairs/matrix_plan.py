"""Solves a problem on a matrix of pairs."""

import math
import time
from collections.abc import Iterator
from functools import partial

import numpy as np

from krho.cover.balls import path_problem
from krho.cover.improve import Best, improve
from krho.cover.interface import Care
from krho.cover.method import sample_balls
from krho.cover.pairs.census import bound_losses
from krho.cover.pairs.effort import (
    HUB_TIME_SHARE,
    careful_work,
    hub_search_work,
    search_work,
    worth_unmirroring,
)
from krho.cover.pairs.measure import MeasuredProblem, measure_problem
from krho.cover.pairs.search import PairSearch
from krho.cover.stages import Budget, construct, progress, warn_late
from krho.cover.task import Task
from krho.problem.run import Options
from krho.runtime.arrays import Ints

# Improving a hub labelling that is near the best solution seldom saves more than this factor.
_HUB_HANDICAP = 1.05


def against_hubs(task: Task, measured: MeasuredProblem, others: Iterator[Best]) -> Iterator[Best]:
    """Yield a hub labelling if the problem has one in time, and then the `others`.

    The labelling is improved briefly: afterwards, and only if it can win, unless the others will
    search for as long as there is time.
    """
    began, effort, deadline, options = time.monotonic(), task.effort, task.deadline, task.options
    hubs, work = _hub_labelling(task, measured)
    if hubs is None:
        yield from others
        return
    yield hubs
    if effort < math.inf:
        for rival in others:
            yield rival
        if hubs.size > _HUB_HANDICAP * rival.size:
            return
    else:
        deadline = began + (deadline - began) * HUB_TIME_SHARE
    search = PairSearch(measured, True, options)
    search.load(hubs.rows)
    _improve(search, hubs, Budget(hub_search_work(effort, work), deadline), options)
    del search  # Two tables need not fit at once.
    yield from others


def _hub_labelling(task: Task, measured: MeasuredProblem) -> tuple[Best | None, int]:
    """The labelling if there is one, and the work that it took."""
    if measured.symmetric and measured.violated:
        search = PairSearch(measured, True, task.options)
        if search.place_hubs(lambda: time.monotonic() < task.deadline):
            return Best(search.rows(), mirrored=measured.problem.one_way), search.work
    return None, 0


def solutions(task: Task, measured: MeasuredProblem) -> Iterator[Best]:
    """Yield a solution, which is then improved in place, and perhaps a better one after it."""
    problem, options, start = task.problem, task.options, task.start
    effort, deadline = task.effort, task.deadline
    # On a symmetric problem, two-way shortcuts that are then doubled take half the work.
    mirrored = problem.one_way and measured.symmetric and not len(start)
    search = PairSearch(measured, mirrored or not problem.one_way, options)
    if len(start):
        search.adopt(start)
    with progress("covering") as report:
        if not construct(search, Budget(careful_work(measured, effort), deadline), report):
            warn_late()
    work, best = search_work(measured, effort, search.work), Best(search.rows(), mirrored=mirrored)
    if not measured.closed:
        best.as_arcs, best.certain = partial(_recounted, measured, options), False
    yield best
    if problem.k == 1 and (problem.one_way or measured.symmetric) and not len(start):
        return  # Each demand takes a shortcut of its own.
    # Doubling can waste an arc per node. Where that matters, a one-way search competes.
    afresh = search.size <= problem.graph.nodes
    if mirrored and (afresh or worth_unmirroring(measured, effort)):
        work /= 2
        _improve(search, best, Budget(work, (time.monotonic() + deadline) / 2), options)
        yield (best := Best(best.answer()))
        del search  # Two tables need not fit at once.
        search = PairSearch(measured, False, options)
        if not afresh:
            search.load(best.rows)
        if not search.grow(Care.BRISK, lambda: time.monotonic() < deadline):
            return
    _improve(search, best, Budget(work, deadline), options)


def warm_up(step: str, k: int) -> None:
    """Reach the kernels of one step: to `grow`, to `sweep`, to `load` rows, or to place `hubs`."""
    problem, query = path_problem(k)
    search = PairSearch(measure_problem(problem, query, 1), True, Options())
    if step == "hubs":
        search.place_hubs(lambda: True)
    elif step == "sweep":
        search.sweep(0, 0, lambda: True)
        bound_losses(search.state, search.state.shortcuts[:0], 1)
    elif step == "load":
        search.adopt(np.array([[0, 2, 2]]))
    else:
        search.grow(Care.HASTY, lambda: True)
        sample_balls(query)


def _improve(search: PairSearch, best: Best, budget: Budget, options: Options) -> None:
    with progress("improving") as report:
        improve(search, best, budget, int(options.seed), report)


def _recounted(measured: MeasuredProblem, options: Options, rows: Ints) -> Ints:
    """Count hops afresh and add what is missing, for a table that is not `closed`."""
    search = PairSearch(measured, not measured.problem.one_way, options)
    search.load(rows)
    search.grow(Care.CAREFUL, lambda: True)
    return search.rows()
