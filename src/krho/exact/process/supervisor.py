"""Runs a search in a worker process, and enforces the limits that a solver may not keep."""

import contextlib
import logging
import signal
import time
from collections.abc import Callable
from dataclasses import replace

import psutil

from krho.errors import InvalidSolutionError
from krho.exact.backends import licence
from krho.exact.backends.solvers import choose_solver
from krho.exact.process.idle_workers import Worker, keep_worker, take_worker
from krho.exact.process.incumbent import Incumbent
from krho.graph.graph import build_graph
from krho.problem.problem import Problem, make_problem
from krho.problem.run import Options, Outcome
from krho.runtime.machine import NEVER_REFUSED_BYTES, TooLargeError, available_bytes
from krho.runtime.progress import progress_bar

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
    best, started = Incumbent(seconds + _GRACE_SECONDS), time.perf_counter()
    worker, status = take_worker(), "interrupted"
    try:
        worker.start((entry, problem, options, seconds))
        if options.solver == "gurobi":
            _await_licence(worker)
            best, started = Incumbent(seconds + _GRACE_SECONDS), time.perf_counter()
        status = _follow(worker, best, seconds)
        worker.finished.add(entry)
    except KeyboardInterrupt:
        if best.shortcuts is None:
            raise
    finally:
        searched = time.perf_counter() - started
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
    return Outcome(best.shortcuts, status, best.bound, "+".join(best.solvers) or "none"), searched


def _await_licence(worker: Worker) -> None:
    patience = None  # The worker's start and imports are not the licence server's fault.
    while worker.connection.poll(patience):
        kind, _ = worker.receive()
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
    outcome = supervise(entry, make_problem(path, 2, "n-1"), Options(solver="highs"))
    if outcome.status == "interrupted":
        raise KeyboardInterrupt


def _follow(worker: Worker, best: Incumbent, seconds: float) -> str:
    """Collect the worker's news, and return why the search ended."""
    checked, allowance = time.monotonic(), None
    with progress_bar("proving", seconds) as advance:
        # A valid solution is owed even if the limit passes before the first one.
        while best.seconds_left or best.shortcuts is None:
            if (now := time.monotonic()) - checked >= _CHECK_SECONDS:
                advance(now - checked)
                checked, used = now, _resident_bytes(worker)
                allowance = allowance or used + max(available_bytes(used), NEVER_REFUSED_BYTES)
                if used > allowance:
                    return "out_of_memory"
            if not worker.connection.poll(_CHECK_SECONDS):
                continue
            kind, value = worker.receive()
            if kind == "solution":
                best.offer(value)
            elif kind == "bound":
                best.prove(value)
            elif kind == "solver":
                best.credit(value)
            elif kind == "log":
                logging.getLogger(value[0]).log(value[1], "%s", value[2])
            else:
                return value if kind == "end" else _cause_of_death(worker)
    return "time_limit"


def _resident_bytes(worker: Worker) -> int:
    with contextlib.suppress(psutil.Error):
        return psutil.Process(worker.process.pid).memory_info().rss
    return 0


def _cause_of_death(worker: Worker) -> str:
    # The kernel answers a lack of memory with SIGKILL, and C++ an uncaught bad_alloc with SIGABRT.
    if (code := worker.process.wait()) in (-signal.SIGKILL, -signal.SIGABRT):
        _log.warning(
            "the solver process was ended by %s, which counts as out of memory but may be a crash",
            signal.Signals(-code).name,
        )
        return "out_of_memory"
    raise RuntimeError(f"the solver process ended unexpectedly, with code {code}")
