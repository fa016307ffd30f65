"""Runs a search in a worker process, and enforces the limits that a solver may not keep."""

import logging
import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from krho.errors import InvalidSolutionError
from krho.exact.backends import licence
from krho.exact.backends.solvers import choose_solver
from krho.exact.process.idle_workers import Solver, keep_worker, take_worker
from krho.exact.process.incumbent import Incumbent
from krho.graph.graph import build_graph
from krho.problem.problem import Problem, make_problem
from krho.problem.run import Options, Outcome
from krho.runtime.children import Ending
from krho.runtime.clock import Clock
from krho.runtime.compile_progress import progress
from krho.runtime.compiling import processes_allowed
from krho.runtime.machine import NEVER_REFUSED_BYTES, TooLargeError, available_bytes
from krho.runtime.processes import held_bytes
from krho.runtime.progress import progress_bar, show_progress

DEFAULT_TIME_LIMIT = 1800.0
_GRACE_SECONDS = 1.0
_CHECK_SECONDS = 0.25

_log = logging.getLogger(__name__)


def supervise(
    entry: str, problem: Problem, options: Options, warm_up: Callable[[], None] = lambda: None
) -> Outcome:
    """Run `module:function`, a function of (Problem, Options, Incumbent), within the limits.

    The time limit starts once Gurobi has its licence. A run that loses it starts again. All time
    but that of the last run's search is reported as `waited`.
    """
    started = time.perf_counter()
    options = replace(options, solver=choose_solver(options.solver))

    def with_gurobi() -> tuple[Outcome, float]:
        warm_up()  # A silent server may have cost the last attempt its worker.
        return _run(entry, problem, options)

    if options.solver == "gurobi":
        outcome, searched = licence.patiently(with_gurobi)
    else:
        outcome, searched = _run(entry, problem, options)
    return replace(outcome, waited=time.perf_counter() - started - searched)


def _run(entry: str, problem: Problem, options: Options) -> tuple[Outcome, float]:
    """One attempt, and the seconds that its search took."""
    seconds = float(options.time_limit or DEFAULT_TIME_LIMIT)
    worker, status, best, clock = take_worker(), "interrupted", Incumbent(0), Clock()
    try:
        worker.send((entry, problem, options, seconds))
        if options.solver == "gurobi":
            _await_licence(worker)
        with clock:
            best = Incumbent(seconds + _GRACE_SECONDS)
            status = _follow(worker, best, seconds)
        worker.finished.add(entry)
    except KeyboardInterrupt:
        if best.shortcuts is None:
            raise
    finally:
        progress.hide()
        if worker.becomes_idle(licence.ANSWER_SECONDS) and status != "out_of_memory":
            keep_worker(worker)
        else:
            worker.stop()
    if best.shortcuts is None:
        raise TooLargeError("memory ran out before any solution was found: lower rho")
    if best.bound > best.size:
        raise InvalidSolutionError(f"{best.size} shortcuts beat the lower bound of {best.bound}")
    if best.bound == best.size and status != "interrupted":
        status = "optimal"
    solver = "+".join(best.solvers) or "none"
    outcome = Outcome(best.shortcuts, status, best.bound, solver, trace=best.trace.points)
    return outcome, clock.seconds


def _await_licence(worker: Solver) -> None:
    patience = math.inf  # The worker's start and imports are not the licence server's fault.
    while (kind := worker.receive(patience)[0]) != "silent":
        if kind == "licensed":
            licence.note_granted()
            return
        if kind != "asking":
            raise RuntimeError("the solver process ended while it asked for a Gurobi licence")
        patience = licence.ANSWER_SECONDS
    raise licence.no_answer()


def warm_up_worker(entry: str) -> None:
    """Leave an idle worker that has run `entry` on a small problem. Cheap if there is one."""
    keep_worker(worker := take_worker())
    if entry in worker.finished:
        return
    path = build_graph(7, range(6), range(1, 7))
    options = Options(threads=processes_allowed.get() or 1, solver="highs")
    with show_progress(False):
        outcome = supervise(entry, make_problem(path, 2, "n-1"), options)
    if outcome.status == "interrupted":
        raise KeyboardInterrupt


def _follow(worker: Solver, best: Incumbent, seconds: float) -> str:
    """Collect the worker's news, and return why the search ended."""
    checked, allowance = time.monotonic(), None
    news: dict[str, Callable[[Any], None]] = {
        "solution": best.offer,
        "bound": best.prove,
        "solver": best.credit,
        "excused": best.excuse,
        "compiled": lambda _: progress.count(),
    }
    with progress_bar("proving", seconds) as advance:
        # A valid solution is owed even if the limit passes before the first one.
        while best.seconds_left or best.shortcuts is None:
            if (now := time.monotonic()) - checked >= _CHECK_SECONDS:
                advance(now - checked)
                checked, used = now, held_bytes([worker.pid])
                allowance = allowance or used + max(available_bytes(used), NEVER_REFUSED_BYTES)
                if used > allowance:
                    return "out_of_memory"
            kind, value = worker.receive(_CHECK_SECONDS)
            if kind in news:
                news[kind](value)
            elif kind == "log":
                logging.getLogger(value[0]).log(value[1], "%s", value[2])
            elif kind != "silent":
                return value if kind == "end" else _cause_of_death(value)
    return "time_limit"


def _cause_of_death(ending: Ending) -> str:
    if not ending.lacked_memory:
        raise RuntimeError(f"the solver process {ending}")
    _log.warning("out of memory, it seems: the solver process %s", ending)
    return "out_of_memory"
