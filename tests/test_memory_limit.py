"""`KRHO_MEMORY_MB` is kept by a whole run, verification included, or the problem is refused."""

import multiprocessing
import os
import resource
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import psutil
import pytest

from krho.api import solve_problem
from krho.graph.graph import build_graph
from krho.loading import compile_kernels
from krho.problem.problem import make_problem
from krho.problem.run import Options
from krho.problem.shortcuts import Shortcuts
from krho.problem.verifier.verdict import find_violation
from krho.runtime.machine import NEVER_REFUSED_BYTES, TooLargeError, available_bytes


def path(nodes):
    return build_graph(nodes, range(nodes - 1), range(1, nodes))


def solve_within(problem, algorithm, spare_mb):
    """Whether the problem was solved, and the bytes by which the process passed its limit."""
    limit = psutil.Process().memory_info().rss // 10**6 + spare_mb
    os.environ["KRHO_MEMORY_MB"] = str(limit)
    try:
        solved = bool(solve_problem(problem, algorithm, Options(effort=0)))
    except TooLargeError:
        solved = False
    return solved, 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - limit * 10**6


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak as Linux counts it")
@pytest.mark.parametrize("algorithm", ["dp", "dp-pc-sa-mh", "cover"])
def test_a_limit_is_kept_or_the_problem_refused(algorithm):
    compile_kernels([algorithm])
    problem, outcomes = make_problem(path(40_000), 1, 30), []
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as fresh:
        # Some kernels are for large graphs alone, and compiling them must not count.
        fresh.submit(solve_within, problem, algorithm, 2000).result()
    for spare_mb in (20, 80, 500):
        with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as fresh:
            solved, excess = fresh.submit(solve_within, problem, algorithm, spare_mb).result()
        assert excess < NEVER_REFUSED_BYTES, (spare_mb, solved)
        outcomes.append(solved)
    assert not outcomes[0] and outcomes[-1]


def test_what_the_process_and_its_workers_hold_counts(monkeypatch):
    held_mb = psutil.Process().memory_info().rss // 10**6
    monkeypatch.setenv("KRHO_MEMORY_MB", str(held_mb + 100))
    assert available_bytes() == pytest.approx(100e6, abs=10e6)
    assert available_bytes(held_by_workers=10**9) == 0


def test_verifying_alone_is_refused_too(monkeypatch):
    monkeypatch.setenv("KRHO_MEMORY_MB", "1")
    ends = np.zeros(10**6, np.int32)
    with pytest.raises(TooLargeError, match="verifying"):
        find_violation(make_problem(path(9), 2, 4), Shortcuts(ends, ends + 2, ends + np.int64(2)))
