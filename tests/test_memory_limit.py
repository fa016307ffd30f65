"""`KRHO_MEMORY_MB` is kept by a whole run, verification included, or the problem is refused."""

import json
import os
import platform
import subprocess
import sys

import numpy as np
import psutil
import pytest

from krho.api import solve_problem
from krho.graph.graph import build_graph
from krho.problem.problem import make_problem
from krho.problem.run import Options
from krho.problem.shortcuts import Shortcuts
from krho.problem.verifier.verdict import find_violation
from krho.runtime.machine import NEVER_REFUSED_BYTES, TooLargeError, available_bytes
from krho.runtime.meter import _forget_peak, _release_garbage
from krho.runtime.processes import memory_facts


def path(nodes):
    return build_graph(nodes, range(nodes - 1), range(1, nodes))


def solve_within(problem, algorithm, spare_mb):
    """Whether the problem was solved, and the bytes by which the process passed its limit."""
    _release_garbage()  # Else the run would have the last one's memory for free.
    assert _forget_peak(os.getpid())
    limit = psutil.Process().memory_info().rss // 10**6 + spare_mb
    os.environ["KRHO_MEMORY_MB"] = str(limit)
    try:
        solved = bool(solve_problem(problem, algorithm, Options(effort=0)))
    except TooLargeError:
        solved = False
    return solved, memory_facts(os.getpid())["VmHWM"] - limit * 10**6


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="needs Linux's peak and glibc's trim")
@pytest.mark.parametrize("algorithm", ["dp", "dp-pc-sa-mh", "cover"])
def test_a_limit_is_kept_or_the_problem_refused(algorithm):
    # A fork would depend on the tests before it, and count each library's pages as it met them.
    output = subprocess.check_output([sys.executable, __file__, algorithm], text=True)
    solved, excess = zip(*json.loads(output), strict=True)
    assert max(excess) < NEVER_REFUSED_BYTES, (solved, excess)
    assert not solved[0] and solved[-1]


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


if __name__ == "__main__":
    long_path = make_problem(path(40_000), 1, 30)
    for _ in range(2):  # The first round compiles or loads the kernels that each limit leads to.
        outcomes = [solve_within(long_path, sys.argv[1], spare) for spare in (20, 80, 500)]
    print(json.dumps(outcomes))
