"""Runs one algorithm on one problem, and says what it gave and what it used."""

import contextlib
import copy
import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from krho.api import solve_external, solve_problem
from krho.campaign.config.contenders import DEFAULT_TIME_LIMIT, Contender
from krho.campaign.store.records import Record
from krho.errors import InvalidSolutionError
from krho.external.failure import GRACE_SECONDS, RunFailedError
from krho.external.function import run_function
from krho.external.locate import load_function
from krho.external.program import run_program
from krho.graph.graph import build_graph
from krho.loading import prepared
from krho.problem.problem import Problem
from krho.problem.run import Options
from krho.problem.solution import Solution
from krho.runtime.children import Ending
from krho.runtime.meter import Meter

_MOST_POINTS = 200
_WARM_UP_NODES = 9

_loaded = functools.cache(load_function)


@dataclass
class Measurement:
    """One run. `record` fills as it goes, so that one that fails still tells what it printed.

    `alarm` takes the seconds after which this process is to be ended, or None. `keep_in` is for
    the files of a program.
    """

    contender: Contender
    options: Options
    alarm: Callable[[float | None], None]
    keep_in: Path | None = None
    record: Record = field(default_factory=dict)
    _program_seconds: float = 0

    def run(self, problem: Problem) -> Any:
        """The verified `Solution`, or the checked `Bound`."""
        meter, traits = self._meter(), self.contender.traits
        if self.contender.command:
            answer = self._by_program(problem)
        elif self.contender.function:
            run = functools.partial(run_function, self.function(), clock=meter)
            answer = solve_external(problem, self.contender.name, run, self.options)
        elif traits.solves:
            answer = solve_problem(problem, self.contender.algorithm, self.options, meter)
        else:
            bound: Any = prepared(self.contender.algorithm)
            answer = bound(problem, self.options, meter)
        if answer.status == "interrupted":
            raise KeyboardInterrupt  # The best answer so far is no result.
        if not self.contender.command:
            self._note_use(meter)
        self.record |= {"seconds": round(answer.seconds, 6), "lower_bound": answer.lower_bound}
        self.record |= self._columns(answer) if traits.solves else {"status": traits.kind}
        return answer

    def function(self) -> Any:
        """The user's function, with a copy of its parameters that it may change."""
        self.alarm(DEFAULT_TIME_LIMIT)  # An import is not timed, but it can hang as well.
        try:
            function, parameters = _loaded(self.contender.function), self.contender.parameters
        finally:
            self.alarm(None)
        try:
            with contextlib.suppress(ValueError):  # A compiled function may have no signature.
                inspect.signature(function, follow_wrapped=False).bind(None, 0, **parameters)
        except TypeError as error:
            cause = f"{self.contender.function} cannot take problem, seed and its parameters"
            raise RunFailedError("crashed", f"{cause}: {error}") from None
        return functools.partial(function, **copy.deepcopy(parameters))

    def warm_up(self, like: Problem) -> None:
        """Call the function on a short path, for it to import and compile what it needs."""
        ends, directed = range(_WARM_UP_NODES), like.graph.directed
        tails, heads = [*ends[:-1], *ends[1:]], [*ends[1:], *ends[:-1]]
        weights = [1] * len(tails) if like.graph.weighted else None
        path = build_graph(len(ends), tails, heads, weights, directed=directed)
        problem = Problem(path, min(like.k, len(ends)), ends[-1], like.one_way, like.ties)
        run_function(self.function(), problem, self.options, self._meter())

    def _meter(self) -> Meter:
        """The exact algorithms and the bound end their own searches."""
        limit = self.options.time_limit
        is_watched = self.contender.traits.kind in ("heuristic", "search")
        return Meter(limit + GRACE_SECONDS if limit and is_watched else None, self.alarm)

    def _by_program(self, problem: Problem) -> Solution:
        def on_end(ending: Ending) -> None:
            self._note_use(ending)
            self._program_seconds, self.record["output"] = ending.seconds, ending.output

        command, limit = self.contender.program, self.options.time_limit
        run = functools.partial(run_program, command, on_end=on_end, keep_in=self.keep_in)
        try:
            return solve_external(problem, self.contender.name, run, self.options)
        except (RunFailedError, InvalidSolutionError) as error:
            if not limit or self._program_seconds < limit:
                raise
            cause = f"no valid answer within the limit of {limit:g} s: {error}"
            raise RunFailedError("timed_out", cause) from None

    def _note_use(self, used: Meter | Ending) -> None:
        self.record["cpu_seconds"] = round(used.cpu_seconds, 6)
        self.record["peak_mb"] = round(used.peak_bytes / 1e6, 1)

    def _columns(self, solution: Solution) -> Record:
        limit, status, trace = self.options.time_limit, solution.status, solution.trace
        if status == "feasible" and limit and solution.seconds >= limit:
            status = "time_limit"
        columns: Record = {"shortcuts": len(solution), "status": status, "solver": solution.solver}
        if trace:
            count = min(len(trace), _MOST_POINTS)
            points = (trace[step * (len(trace) - 1) // max(1, count - 1)] for step in range(count))
            columns["trace"] = [[round(seconds, 6), size] for seconds, size in points]
        return columns | {f"stat_{name}": value for name, value in solution.stats.items()}
