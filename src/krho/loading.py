"""Imports an algorithm and compiles its kernels, so that no timed run pays for either."""

import functools
from collections.abc import Callable, Iterable
from importlib import import_module

import numpy as np

from krho.algorithms import BOUND, find_algorithm
from krho.graph.graph import build_graph
from krho.problem.problem import Problem, make_problem
from krho.problem.run import Options, Outcome
from krho.problem.shortcuts import Shortcuts
from krho.problem.verifier.verdict import find_violation


def prepared(algorithm: str) -> Callable[[Problem, Options], Outcome]:
    """The algorithm's function, with its kernels compiled or loaded, so that neither is timed."""
    module_name, function_name = find_algorithm(algorithm).entry.split(":")
    module = import_module(module_name)
    run: Callable[[Problem, Options], Outcome] = getattr(module, function_name)
    if hasattr(module, "warm_up"):
        module.warm_up()  # Every time: a solver's process may have ended since.
    else:
        _run_once(run)
    return run


def compile_kernels(algorithms: Iterable[str], processes: int = 1) -> None:
    """Fill the kernel cache for `algorithms` and the verifier, before jobs fan out.

    The name `BOUND` stands for `krho.bound`. With two processes, the second takes the algorithms
    that share no kernels with the paper's.
    """
    names = list(algorithms)
    others = [name for name in names if name != BOUND and find_algorithm(name).heeds_time_limit]
    if processes > 1 and others:
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as second:
            compiled = second.submit(_prepare_all, others)
            compile_kernels(name for name in names if name not in others)
            return compiled.result()
    _prepare_all(names)
    # This shortcut leaves its source's ball, which takes the verifier through all its searches.
    stray = Shortcuts(np.array([0], np.int32), np.array([9], np.int32), np.array([9]))
    find_violation(make_problem(_warm_up_problem().graph, 1, 2), stray)


def _prepare_all(algorithms: list[str]) -> None:
    for algorithm in algorithms:
        if algorithm == BOUND:
            import_module("krho.bounds.bound").warm_up()
        else:
            prepared(algorithm)


@functools.cache
def _run_once(run: Callable[[Problem, Options], Outcome]) -> None:
    run(_warm_up_problem(), Options())


def _warm_up_problem() -> Problem:
    """A path with a star at each end: every stage of every heuristic finds work on it.

    The isolated nodes make it large enough for searches in batches.
    """
    tails = [*range(11), *[0] * 6, *[11] * 6]
    return make_problem(build_graph(512, tails, range(1, 24)), k=3, rho="n-1")
