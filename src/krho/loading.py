"""Imports an algorithm and compiles its kernels, so that no timed run pays for either."""

import functools
import threading
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any

import numpy as np
from numba.core import event

from krho.algorithms import REGISTRY
from krho.graph.graph import build_graph
from krho.problem.problem import Problem, make_problem
from krho.problem.run import Options
from krho.problem.shortcuts import Shortcuts
from krho.problem.verifier.verdict import find_violation
from krho.runtime.clock import untimed
from krho.runtime.machine import available_bytes


def prepared(algorithm: str) -> Callable[[Problem, Options], Any]:
    """The algorithm's function, with all that it needs compiled or loaded. No clock counts this."""
    entry = REGISTRY[algorithm]
    module_name, function_name = entry.entry.split(":")
    with untimed():
        module = import_module(module_name)
        run = getattr(module, function_name)
        _measure_memory_once()
        if entry.warm_up:
            getattr(module, entry.warm_up)()  # Every time: a solver's process may have ended since.
        else:
            _run_once(run)
    return run


def compile_kernels(algorithms: Iterable[str], processes: int = 1) -> None:
    """Fill the kernel cache for `algorithms` and the verifier, before jobs fan out.

    With two processes, the second takes the algorithms that share no kernels with the paper's.
    """
    names = list(algorithms)
    others = [name for name in names if REGISTRY[name].kind in ("search", "exact")]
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
        prepared(algorithm)


# A warm-up is too small to ask for the free memory, and the first question imports psutil.
_measure_memory_once = functools.cache(available_bytes)


@functools.cache
def _run_once(run: Callable[[Problem, Options], Any]) -> None:
    run(_warm_up_problem(), Options())


def _warm_up_problem() -> Problem:
    """A path with a star at each end: every stage of every heuristic finds work on it.

    The isolated nodes make it large enough for searches in batches.
    """
    tails = [*range(11), *[0] * 6, *[11] * 6]
    return make_problem(build_graph(512, tails, range(1, 24)), k=3, rho="n-1")


class _UntimedCompiler(event.Listener):
    """numba holds one lock to compile a kernel or load it, be it ours or a user's."""

    def __init__(self) -> None:
        self._pauses: dict[int, list[Any]] = {}

    def on_start(self, started: Any) -> None:
        self._pauses.setdefault(threading.get_ident(), []).append(pause := untimed())
        pause.__enter__()

    def on_end(self, ended: Any) -> None:
        if pauses := self._pauses.get(threading.get_ident()):
            pauses.pop().__exit__(None, None, None)


event.register("numba:compiler_lock", _UntimedCompiler())
