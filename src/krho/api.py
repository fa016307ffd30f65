"""Solving and verifying: the way in for users, the command line and the campaign."""

import functools
import logging
import os
import time
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any

import numpy as np

from krho.algorithms import DEFAULT_ALGORITHM, find_algorithm
from krho.errors import InputError, InvalidSolutionError, whole_number
from krho.graph.convert import as_graph
from krho.graph.graph import Graph, build_graph
from krho.problem.problem import Problem, make_problem
from krho.problem.run import Options, Outcome
from krho.problem.shortcut_file import read_shortcuts, shortcuts_from_rows
from krho.problem.shortcuts import Shortcuts
from krho.problem.solution import Solution
from krho.problem.verifier.verdict import Verdict, find_violation
from krho.runtime.machine import available_cores

_log = logging.getLogger(__name__)


def solve(
    graph: Any,
    k: int,
    rho: int | str,
    algorithm: str = DEFAULT_ALGORITHM,
    *,
    one_way: bool | None = None,
    ties: str = "any",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    effort: float | None = None,
    solver: str = "auto",
) -> Solution:
    """Find shortcuts with which each node reaches its `rho` nearest within `k` hops, and verify.

    `graph` is a `Graph`, or a NetworkX, NetworKit or SciPy sparse graph. `rho` is a number, or
    `"n-1"`, `"n/4"`, `"sqrt(n)"` and the like. Shortcuts are two-way unless `one_way` is set or
    the graph is directed. Of the nodes that tie with the ρ-th nearest, `ties="any"` demands enough
    to make ρ, and `"all"` each. `time_limit`, in seconds, concerns `cover`, `ilp` and `exact`;
    `effort`, `cover`; and `solver`, the last two. `threads` defaults to all cores.

    Raises `InputError` on bad input.
    """
    find_algorithm(algorithm)
    options = Options(seed, _threads(threads), time_limit, effort, solver)
    return solve_problem(make_problem(as_graph(graph), k, rho, one_way, ties), algorithm, options)


def verify(
    graph: Any,
    solution: Any,
    k: int,
    rho: int | str,
    *,
    one_way: bool | None = None,
    ties: str | None = None,
    threads: int | None = None,
) -> Verdict:
    """Check shortcuts from scratch. The verdict is true, or names the first violation.

    `solution` is a `Solution`, whose own `one_way` and `ties` are then the defaults; the path of a
    shortcut file; or a frame or rows of (source, target, weight).
    """
    graph = as_graph(graph)
    if isinstance(solution, Solution):
        one_way = solution.one_way if one_way is None else one_way
        ties = solution.ties if ties is None else ties
    problem = make_problem(graph, k, rho, one_way, "any" if ties is None else ties)
    return verify_problem(problem, _as_shortcuts(graph, solution), _threads(threads))[0]


def verify_problem(problem: Problem, shortcuts: Shortcuts, threads: int) -> tuple[Verdict, int]:
    """The verdict on a user's shortcuts, and their number. A repeat counts once."""
    violation, count = find_violation(problem, shortcuts, threads), len(shortcuts.sources)
    if violation and violation.kind == "repeat":
        ends = np.array(shortcuts[:2], np.int64)
        rows = np.vstack([ends if problem.one_way else np.sort(ends, axis=0), shortcuts.weights])
        first = np.unique(rows, axis=1, return_index=True)[1]
        hint = "" if problem.one_way else "; as two-way shortcuts, u→v and v→u are the same"
        _log.warning("%d repeated shortcuts count once%s", count - len(first), hint)
        return verify_problem(problem, Shortcuts._make(part[first] for part in shortcuts), threads)
    return Verdict(violation), count


def solve_problem(problem: Problem, algorithm: str, options: Options) -> Solution:
    """Run, time and verify. Raises `InvalidSolutionError` if the answer is wrong."""
    run = _prepared(algorithm)
    started = time.perf_counter()
    outcome = run(problem, options)
    seconds = time.perf_counter() - started
    if violation := find_violation(problem, outcome.shortcuts, options.threads):
        raise InvalidSolutionError(f"{algorithm} gave an invalid solution: {violation}")
    return Solution(
        problem.graph,
        outcome.shortcuts,
        problem.k,
        problem.rho,
        problem.one_way,
        problem.ties,
        algorithm,
        seconds,
        outcome.status,
        outcome.lower_bound,
        outcome.solver,
    )


def compile_kernels(algorithms: Iterable[str]) -> None:
    """Fill the kernel cache for `algorithms` and the verifier, before jobs fan out."""
    for algorithm in algorithms:
        _prepared(algorithm)
    # This shortcut leaves its source's ball, which takes the verifier through all its searches.
    stray = Shortcuts(np.array([0], np.int32), np.array([9], np.int32), np.array([9]))
    find_violation(make_problem(_warm_up_problem().graph, 1, 2), stray)


def _prepared(algorithm: str) -> Callable[[Problem, Options], Outcome]:
    """The algorithm's function, with its kernels compiled or loaded, so that neither is timed."""
    module_name, function_name = find_algorithm(algorithm).entry.split(":")
    module = import_module(module_name)
    run: Callable[[Problem, Options], Outcome] = getattr(module, function_name)
    if hasattr(module, "warm_up"):
        module.warm_up()  # Every time: a solver's process may have ended since.
    else:
        _run_once(run)
    return run


@functools.cache
def _run_once(run: Callable[[Problem, Options], Outcome]) -> None:
    run(_warm_up_problem(), Options())


def _warm_up_problem() -> Problem:
    """A path with a star at each end: every stage of every heuristic finds work on it."""
    tails = [*range(11), *[0] * 6, *[11] * 6]
    return make_problem(build_graph(24, tails, range(1, 24)), k=3, rho="n-1")


def _threads(threads: int | None) -> int:
    return available_cores() if threads is None else whole_number("threads", threads, 1)


def _as_shortcuts(graph: Graph, solution: Any) -> Shortcuts:
    if isinstance(solution, Solution):
        own = solution.graph
        if own.decimals == graph.decimals and np.array_equal(own.labels, graph.labels):
            return solution.shortcuts
        solution = solution.to_frame()
    if isinstance(solution, str | os.PathLike):
        return read_shortcuts(graph, solution)
    if hasattr(solution, "itertuples"):
        columns = ["source", "target", "weight"]
        if not set(columns) <= set(solution.columns):
            raise InputError("a frame of shortcuts needs the columns source, target and weight")
        solution = solution[columns].itertuples(index=False)
    if not isinstance(solution, Iterable):
        raise InputError(f"cannot read shortcuts from a {type(solution).__name__}")
    return shortcuts_from_rows(graph, solution)
