"""What the worker does for `exact`."""

from krho.exact.backend import Request
from krho.exact.balls import as_shortcuts, find_balls, find_demands, sample_balls
from krho.exact.hop_model import ENTRIES_PER_SPLIT, hop_model
from krho.exact.incumbent import Incumbent
from krho.exact.model import require_room
from krho.exact.solvers import back_end
from krho.heuristics.paper import dp
from krho.problem.problem import Problem
from krho.problem.run import Options
from krho.problem.shortcuts import no_shortcuts


def search(problem: Problem, options: Options, best: Incumbent) -> None:
    """Solve the hop-layered model."""
    sample, scale = sample_balls(problem)
    demands = find_demands(problem, sample)
    if demands.required.any() or demands.optional.any():
        require_room(float(sample.hops[demands.required].sum()) * scale * ENTRIES_PER_SPLIT)
    best.offer(dp(problem, options).shortcuts)  # The answer if the solver finds none in time.
    if best.finished:
        return
    balls = find_balls(problem)
    demands = find_demands(problem, balls)
    if not (demands.required.any() or demands.optional.any()):
        best.offer(no_shortcuts())
        return
    best.prove(1)
    model, pairs = hop_model(problem, balls, demands)
    request = Request(
        best.seconds_left,
        options.threads,
        options.seed,
        on_solution=lambda chosen: best.offer(as_shortcuts(problem, balls, pairs[chosen])),
        on_bound=best.prove,
    )
    back_end(options.solver)(model, request)
