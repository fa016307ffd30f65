"""The `cover` heuristic: greedy insertion by exact gain, then pruning."""

from krho.cover.search import Search
from krho.cover.setup import new_state, survey
from krho.problem.problem import Problem
from krho.problem.run import Options, Outcome
from krho.problem.shortcuts import Shortcuts, no_shortcuts


def cover(problem: Problem, options: Options) -> Outcome:
    """Find few shortcuts."""
    if problem.rho == 0 or not (measured := survey(problem, options.threads)).violated:
        return Outcome(no_shortcuts())
    search = Search(new_state(measured, not problem.one_way, options.seed, options.threads))
    search.grow(24, 50, 2, 0, 0, 0)
    for _ in range(20 if measured.closed else 0):
        search.drop(0, 48)
        search.grow(24, 0, 2, 0, 0, 0)
    if measured.closed:
        search.drop(0, 0)
    rows = search.rows()
    ends = rows[:, :2].astype("int32")
    return Outcome(Shortcuts(ends[:, 0].copy(), ends[:, 1].copy(), rows[:, 2] * measured.scale))
