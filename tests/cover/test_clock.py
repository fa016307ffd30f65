"""Nothing is imported, compiled or loaded from the kernel cache while a run's clock goes."""

import subprocess
import sys

import pytest

SCRIPT = """
import sys
import numpy as np
from numba.core import event
from krho.graph.graph import build_graph
from krho.loading import prepared
from krho.problem.problem import make_problem
from krho.problem.run import Options
from krho.runtime import clock

node = np.arange(48 * 48).reshape(48, 48)
tails, heads = np.r_[node[:, :-1].flat, node[:-1].flat], np.r_[node[:, 1:].flat, node[1:].flat]
problems = [
    make_problem(build_graph(node.size, tails, heads, weights), k, 20, one_way, ties)
    for weights in (None, tails * heads % 997, tails % 3)
    for k, one_way, ties in ((2, False, "any"), (3, True, "all"))
] + [make_problem(build_graph(99, range(98), range(1, 99)), 2, "n-1")]
run, timed = prepared(sys.argv[1]), []

def note(what):
    if clock._running.get():
        timed.append(what)

class Loading(event.Listener):
    def on_start(self, _):
        note("a kernel")

    def on_end(self, _):
        pass

event.register("numba:compiler_lock", Loading())
sys.addaudithook(lambda name, arguments: name == "import" and note(arguments[0]))
for problem in problems:
    with clock.Clock():
        run(problem, Options(threads=2))
print(*timed)
"""


@pytest.mark.parametrize("algorithm", ["cover", "greedy", "dp-star", "dp-pc", "dp-pc-sa-mh"])
def test_a_prepared_algorithm_loads_nothing_while_it_is_timed(algorithm):
    command = [sys.executable, "-c", SCRIPT, algorithm]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.split() == []
