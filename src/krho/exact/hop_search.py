"""What the worker does for `exact`."""

from dataclasses import replace

import numpy as np

from krho.cover.cover import cover
from krho.cover.cover import warm_up as warm_up_cover
from krho.exact.backends.solvers import back_end
from krho.exact.branch_and_cut.branch_and_cut import BranchAndCut
from krho.exact.branch_and_cut.branching import Brancher
from krho.exact.models.balls import as_shortcuts, find_demands, needed_balls, sample_balls
from krho.exact.models.clauses import make_clauses, two_hop_clauses
from krho.exact.models.hop_model import ENTRIES_PER_SPLIT, hop_model
from krho.exact.models.model import require_room
from krho.exact.process.incumbent import Incumbent
from krho.exact.two_hop import solve_clauses
from krho.graph.graph import build_graph
from krho.problem.problem import Problem, make_problem
from krho.problem.run import Options
from krho.problem.shortcuts import no_shortcuts


def search(problem: Problem, options: Options, best: Incumbent) -> None:
    """Start from `cover`, and prove its solution optimal or find a smaller one."""
    sample, scale = sample_balls(problem, k=problem.k)
    # A pair h hops apart has at least h − 1 midpoints.
    splits = float(sample.hops[find_demands(problem, sample).required].sum()) * scale
    require_room(splits * ENTRIES_PER_SPLIT if problem.k > 1 else 0)
    _offer_cover(problem, options, best, effort=0)
    if best.finished:
        return
    balls = needed_balls(problem)
    demands = find_demands(problem, balls)
    if not demands.are_open:
        best.offer(no_shortcuts())
        return
    best.prove(1)
    if best.finished:
        return
    if problem.k == 2 and not demands.optional.any():
        clauses, pairs = two_hop_clauses(problem, balls, demands.required)
        solve_clauses(
            clauses, lambda set_: as_shortcuts(problem, balls, pairs[set_]), options, best
        )
        return
    model, pairs = hop_model(problem, balls, demands)
    _offer_cover(problem, options, best, effort=1)
    if best.finished:
        return
    request = best.request(
        options, lambda chosen: as_shortcuts(problem, balls, pairs[chosen]), below=best.size
    )
    best.credit(options.solver)
    back_end(options.solver)(model, request)


def _offer_cover(problem: Problem, options: Options, best: Incumbent, effort: float) -> None:
    seconds = max(best.seconds_left / (1 + effort), 1e-3)
    best.offer(cover(problem, replace(options, time_limit=seconds, effort=effort)).shortcuts)


def warm_up(problem: Problem, options: Options, best: Incumbent) -> None:
    """Reach every kernel, also those that only a hard problem needs."""
    warm_up_cover()
    search(problem, options, best)
    search(make_problem(build_graph(9, range(8), range(1, 9)), 3, 8), options, Incumbent(60))
    corners = np.array([0, 1, 1, 2, 2, 0])
    part = BranchAndCut(make_clauses(np.arange(6) // 2, corners, corners)[0], seed=0)
    part.root.solve(50, np.inf)
    part.root.separate(part.clauses, np.random.default_rng(0), clusters=1, whole=True)
    Brancher(3).split(part.root, np.inf)
