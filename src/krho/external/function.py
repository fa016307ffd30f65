"""Runs a user's `solve(problem, seed)`, which returns pairs of node numbers."""

import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from krho.external.failure import RunFailedError
from krho.external.pairs import checked_pairs, weigh_pairs
from krho.external.statistics import with_statistics
from krho.problem.problem import Problem
from krho.problem.run import Options, Outcome
from krho.problem.solution import Solution
from krho.runtime.clock import Clock

UserFunction = Callable[[Problem, int], Iterable[Any]]


def run_function(
    function: UserFunction, problem: Problem, options: Options, clock: Clock | None = None
) -> Outcome:
    """The `clock` runs for the function alone. It may return `pairs, stats`."""
    with clock or Clock() as clock:
        answer, stats = function(problem, options.seed), None
        if isinstance(answer, tuple) and len(answer) == 2 and isinstance(answer[1], Mapping):
            answer, stats = answer
        rows, returned = _rows(answer, problem)
    pairs = checked_pairs(rows, problem.graph.nodes)
    shortcuts = weigh_pairs(problem.graph, pairs, options.threads)
    return with_statistics(Outcome(shortcuts, seconds=clock.seconds), stats or returned)


def _rows(answer: Any, problem: Problem) -> tuple[Any, Mapping[Any, Any]]:
    """The pairs, and the statistics that a generator returns. It works while it is read."""
    if isinstance(answer, Solution):
        if answer.one_way != problem.one_way:
            cause = "the answer has another kind of shortcuts: pass one_way=problem.one_way"
            raise RunFailedError("unreadable", cause)
        return answer.graph.labels[np.column_stack(answer.shortcuts[:2])], {}
    if isinstance(answer, np.ndarray):
        return np.atleast_1d(answer), {}
    if not isinstance(answer, Iterable) or isinstance(answer, str | bytes):
        found = reprlib.repr(answer)
        raise RunFailedError("unreadable", f"the answer is {found}, not an iterable of pairs")
    returned = None

    def pairs() -> Iterator[Any]:
        nonlocal returned
        returned = yield from answer  # type: ignore[func-returns-value]

    return list(pairs()), returned if isinstance(returned, Mapping) else {}
