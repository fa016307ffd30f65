"""Runs a user's `solve(problem, seed)`, which returns pairs of node numbers."""

import reprlib
import time
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np

from krho.external.failure import RunFailedError
from krho.external.pairs import checked_pairs, weigh_pairs
from krho.problem.problem import Problem
from krho.problem.run import Options, Outcome

UserFunction = Callable[[Problem, int], Iterable[Any]]


def run_function(
    function: UserFunction,
    problem: Problem,
    options: Options,
    watch: Callable[[], AbstractContextManager[Any]] = nullcontext,
) -> Outcome:
    """Only the function is timed, and it alone runs within `watch()`."""
    with watch():
        started = time.perf_counter()
        answer = function(problem, options.seed)
        if not isinstance(answer, Iterable) or isinstance(answer, str | bytes):
            found = reprlib.repr(answer)
            raise RunFailedError("unreadable", f"the answer is {found}, not an iterable of pairs")
        # A generator does its work while it is read.
        rows = np.atleast_1d(answer) if isinstance(answer, np.ndarray) else list(answer)
        seconds = time.perf_counter() - started
    pairs = checked_pairs(rows, problem.graph.nodes)
    return Outcome(weigh_pairs(problem.graph, pairs, options.threads), seconds=seconds)
