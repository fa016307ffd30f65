"""The limits hold whatever the search does. The searches here are mocks."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from krho.errors import InvalidSolutionError
from krho.exact.process.supervisor import supervise
from krho.graph.graph import build_graph
from krho.problem.problem import make_problem
from krho.problem.run import Options
from krho.runtime.machine import TooLargeError

PROBLEM = make_problem(build_graph(2, [0], [1]), 1, 1)
MOCKS = """
import os, signal, sys, time
import numpy as np
from krho.problem.shortcuts import Shortcuts

def begin(problem, options, best):
    best.offer(Shortcuts(*np.zeros((3, 5), int)))
    best.prove(3)

def overrun(*job):
    begin(*job)
    time.sleep(3600)

def compile_first(problem, options, best):
    time.sleep(2)
    best.excuse(2)
    begin(problem, options, best)
    time.sleep(0.1)
    best.prove(5)

def announce(*job):
    begin(*job)
    print(os.getpid(), file=sys.stderr, flush=True)
    time.sleep(3600)

def fail_to_allocate(*job):
    begin(*job)
    raise MemoryError

def get_killed(*job):
    begin(*job)
    os.kill(os.getpid(), signal.SIGKILL)

def grow(*job):
    begin(*job)
    hoard = []
    for _ in range(100):
        hoard.append(np.ones(10**6))
        time.sleep(0.1)

def find_nothing(*job):
    raise MemoryError

def contradict(problem, options, best):
    begin(problem, options, best)
    best.prove(6)

def crash(*job):
    raise ZeroDivisionError
"""
# It has no __main__ guard, like many a user's script.
SCRIPT = """
import signal
from krho.exact.process.supervisor import supervise
from krho.graph.graph import build_graph
from krho.problem.problem import make_problem
from krho.problem.run import Options

signal.signal(signal.SIGINT, signal.default_int_handler)
problem = make_problem(build_graph(2, [0], [1]), 1, 1)
outcome = supervise("mocks:announce", problem, Options(solver="highs"))
print(outcome.status, len(outcome.shortcuts.sources))
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    (tmp_path / "mocks.py").write_text(MOCKS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("KRHO_MEMORY_MB", "30")  # A new setting also gets a new worker.
    return lambda name, limit=600: supervise(
        f"mocks:{name}", PROBLEM, Options(solver="highs", time_limit=limit)
    )


@pytest.fixture
def script(tmp_path):
    """The running script, and its busy worker."""
    (tmp_path / "mocks.py").write_text(MOCKS)
    (tmp_path / "script.py").write_text(SCRIPT)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, tmp_path / "script.py"]
    with subprocess.Popen(command, start_new_session=True, **pipes) as process:
        yield process, psutil.Process(int(process.stderr.readline()))
        process.kill()


def test_an_overrun_is_cut_off(run):
    outcome = run("overrun", limit=2)
    assert (outcome.status, len(outcome.shortcuts.sources)) == ("time_limit", 5)


def test_compiling_in_the_worker_counts_neither_as_time_nor_against_the_limit(run):
    run("begin")  # So that the worker has started.
    started, outcome = time.perf_counter(), run("compile_first", limit=0.9)
    assert outcome.status == "optimal"
    assert 2 <= outcome.waited <= time.perf_counter() - started


@pytest.mark.parametrize("name", ["fail_to_allocate", "get_killed", "grow"])
def test_a_lack_of_memory_keeps_the_best_solution_and_bound(run, name):
    outcome = run(name)
    assert outcome.status == "out_of_memory"
    assert (len(outcome.shortcuts.sources), outcome.lower_bound) == (5, 3)


@pytest.mark.parametrize(
    ("name", "error"),
    [
        ("find_nothing", TooLargeError),
        ("contradict", InvalidSolutionError),
        ("crash", RuntimeError),
    ],
)
def test_failures_are_loud_and_the_next_solve_works(run, name, error):
    with pytest.raises(error):
        run(name)
    assert run("begin").lower_bound == 3


def test_ctrl_c_gives_the_best_solution(script):
    process, worker = script
    time.sleep(1)  # Lets the script take in the solution.
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate(timeout=60) == ("interrupted 5\n", "")
    assert not worker.is_running()


def test_a_killed_script_leaves_no_worker(script):
    process, _ = script
    process.kill()
    # The worker shares the script's standard error, which ends only when both have gone.
    assert process.communicate(timeout=60) == ("", "")
