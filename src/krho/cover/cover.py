"""The `cover` heuristic: greedy insertion by exact gain, pruning, and local search."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import chain

import numpy as np

from krho.cover.balls import ball_query
from krho.cover.improve import Best
from krho.cover.method import sample_balls, suits_hubs, suits_paths
from krho.cover.pairs import matrix_plan
from krho.cover.pairs import plan as pair_plan
from krho.cover.pairs.table import BYTE_K
from krho.cover.paths import plan as path_plan
from krho.cover.regions import NotLocalError, warm_up_regions
from krho.cover.rivals import as_rows, warm_up_rivals, with_rivals
from krho.cover.tally import HEAD, LENGTH, TAIL
from krho.cover.task import Task
from krho.graph.graph import Graph
from krho.problem.problem import Problem
from krho.problem.run import Options, Outcome, Trace
from krho.problem.shortcuts import Shortcuts, no_shortcuts
from krho.runtime.arrays import Ints
from krho.runtime.compiling import side_by_side
from krho.runtime.machine import require_memory

_BYTES_PER_NODE, _SCRATCH_BYTES_PER_NODE, _BYTES_PER_ARC = 60, 20, 24
_SORTING_BYTES = 32  # For each shortcut.


def cover(problem: Problem, options: Options) -> Outcome:
    """Find few shortcuts; docs/algorithms.md explains how.

    The local search ends when its effort or the time limit is spent. With neither, effort is 1.
    """
    started, trace = time.monotonic(), Trace()
    if problem.rho == 0:
        trace.note(0)
        return Outcome(no_shortcuts(), trace=trace.points)
    _require_room_to_measure(problem.graph, options.threads)
    query, scale = ball_query(problem)
    start = as_rows(options.start.shortcuts if options.start else no_shortcuts(), scale)
    deadline = started + (options.time_limit or math.inf)
    task = Task(problem, query, sample_balls(query), options, start, deadline)
    warm_up_table = partial(_warm_up_table, problem, suits_paths(query, task.sample))
    task = task.after(lambda: side_by_side(warm_up_table, processes=options.threads))
    solutions: Iterator[Best]
    if options.start:  # Nothing competes with it, so that the result is the user's own, improved.
        # A table may lack the paths that a valid start takes.
        solutions = chain([Best(start)] * options.start.valid, _solutions(task))
    else:
        solutions = with_rivals(task, _solutions, scale)
    rows, status = _fewest(solutions, trace)
    trace.note(len(rows))
    require_memory(_SORTING_BYTES * len(rows), "cover's solution", "raise k or lower rho")
    order = np.argsort(rows[:, TAIL] << 32 | rows[:, HEAD])
    tails, heads = (rows[:, end].astype(np.int32)[order] for end in (TAIL, HEAD))
    shortcuts = Shortcuts(tails, heads, rows[order, LENGTH] * scale)
    return Outcome(shortcuts, status, trace=trace.points)


def _require_room_to_measure(graph: Graph, threads: int) -> None:
    """Refuse a graph that is too large even to find out how large its table will be."""
    per_node = _BYTES_PER_NODE + _SCRATCH_BYTES_PER_NODE * threads
    needed = per_node * graph.nodes + _BYTES_PER_ARC * len(graph.heads)
    require_memory(needed, "measuring the balls", "use a machine with more")


def _fewest(solutions: Iterator[Best], trace: Trace) -> tuple[Ints, str]:
    """The smallest answer when the search ends or is interrupted, and the status."""
    found, status = [], "feasible"
    try:
        for best in solutions:
            found.append(best)
            best.trace = trace
            trace.note(best.size)
    except KeyboardInterrupt:
        if not found:
            raise
        status = "interrupted"
    return min((best.answer() for best in found), key=len), status


def _solutions(task: Task) -> Iterator[Best]:
    """A plan yields a solution of the whole problem as soon as it has one, and then improves it."""
    if suits_hubs(task.problem) and not len(task.start):
        return matrix_plan.against_hubs(task, pair_plan.measure(task), _by_gain(task))
    return _by_gain(task)


def _by_gain(task: Task) -> Iterator[Best]:
    if suits_paths(task.query, task.sample):
        with suppress(NotLocalError):
            yield from path_plan.solutions(task)
            return
    yield from pair_plan.solutions(task)


def warm_up() -> None:
    """Compile or load the kernels that most runs need. A run gets the others itself, untimed."""
    side_by_side(partial(_warm_up_matrix, 2, "grow", "sweep", "load"), warm_up_rivals)


def _warm_up_table(problem: Problem, on_paths: bool) -> None:
    if on_paths:
        _warm_up_paths()
    if problem.k > BYTE_K:  # Hop counts of two bytes need kernels of their own.
        _warm_up_matrix(BYTE_K + 1, "grow", "sweep", "load")
    elif suits_hubs(problem):
        _warm_up_matrix(2, "hubs")


@cache
def _warm_up_matrix(k: int, *steps: str) -> None:
    side_by_side(*(partial(matrix_plan.warm_up, step, k) for step in steps))


@cache
def _warm_up_paths() -> None:
    side_by_side(*(partial(path_plan.warm_up, step) for step in ("grow", "sweep")), warm_up_regions)
