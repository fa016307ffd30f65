"""Runs a user's `solve(problem, seed)`, which returns pairs of node numbers."""

import reprlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from krho.external.failure import RunFailedError
from krho.external.pairs import checked_pairs, weigh_pairs
from krho.external.statistics import with_statistics
from krho.problem.problem import Problem
from krho.problem.run import Options, Outcome
from krho.runtime.clock import Clock

UserFunction = Callable[[Problem, int], Iterable[Any]]


def run_function(
    function: UserFunction, problem: Problem, options: Options, clock: Clock | None = None
) -> Outcome:
    """The `clock` runs for the function alone. It may return `pairs, stats`."""
    stats: Mapping[Any, Any] = {}
    with clock or Clock() as clock:
        answer = function(problem, options.seed)
        if isinstance(answer, tuple) and len(answer) == 2 and isinstance(answer[1], Mapping):
            answer, stats = answer
        if not isinstance(answer, Iterable) or isinstance(answer, str | bytes):
            found = reprlib.repr(answer)
            raise RunFailedError("unreadable", f"the answer is {found}, not an iterable of pairs")
        # A generator does its work while it is read.
        rows = np.atleast_1d(answer) if isinstance(answer, np.ndarray) else list(answer)
    pairs = checked_pairs(rows, problem.graph.nodes)
    shortcuts = weigh_pairs(problem.graph, pairs, options.threads)
    return with_statistics(Outcome(shortcuts, seconds=clock.seconds), stats)
