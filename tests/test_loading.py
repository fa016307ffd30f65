"""Nothing is imported or compiled while an algorithm's clock runs."""

import subprocess
import sys

import networkx as nx
import numba
import pytest

import krho
from krho.algorithms import REGISTRY

WATCHED = """
import sys
import numpy as np
from numba.core import event
from krho.graph.graph import build_graph
from krho.loading import prepared
from krho.problem.problem import make_problem
from krho.problem.run import Options
from krho.runtime.clock import Clock

class Watch(Clock, event.Listener):
    def resume(self):
        self.modules = set(sys.modules)
        super().resume()
    def pause(self):
        super().pause()
        print(*set(sys.modules) - self.modules, end="")
    def on_start(self, event):
        print("a kernel" * (self._since is not None), end="")
    def on_end(self, event):
        pass

def grid(side, weighted):
    nodes = np.arange(side * side).reshape(side, side)
    tails, heads = np.r_[nodes[:-1].flat, nodes[:, :-1].flat], np.r_[nodes[1:].flat, nodes[:, 1:].flat]
    weights = np.random.default_rng(0).integers(1, 1000, len(tails)) if weighted else None
    return build_graph(side * side, tails, heads, weights)

for name in sys.argv[1:]:
    run = prepared(name)
    for weighted in (False, True):
        problem = make_problem(grid(40, weighted), 3, 30)
        with event.install_listener("numba:compiler_lock", watch := Watch()), watch:
            run(problem, Options(threads=2, time_limit=0.2))
"""  # noqa: E501


@pytest.mark.parametrize("kind", ["heuristic", "search", "bound"])
def test_a_first_run_imports_nothing(kind):
    names = [name for name, algorithm in REGISTRY.items() if algorithm.kind == kind]
    done = subprocess.run([sys.executable, "-c", WATCHED, *names], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr


def test_a_function_is_not_charged_for_compiling(monkeypatch):
    now = [0]
    monkeypatch.setattr("time.perf_counter", lambda: now[0])

    class SlowCompiler(numba.core.event.Listener):
        def on_start(self, event):
            now[0] += 100

        def on_end(self, event):
            pass

    def mine(problem, seed):
        seconds = numba.njit(lambda: 2)()
        now[0] += seconds
        return [], {"depth": 3, "trace": [[1, 0]]}

    with numba.core.event.install_listener("numba:compile", SlowCompiler()):
        solution = krho.solve(nx.complete_graph(3), 1, 2, mine, threads=1)
    assert now[0] > 100
    assert (solution.seconds, solution.stats, solution.trace) == (2, {"depth": 3}, [(1, 0)])
