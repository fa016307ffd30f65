"""What the worker does for `exact`: it starts from `cover`, and chooses how to prove."""

import math
import time
from dataclasses import replace

import numpy as np

from krho.bounds.search import BoundSearch
from krho.cover.cover import cover
from krho.cover.cover import warm_up as warm_up_cover
from krho.exact.branch_and_cut.branching import Brancher
from krho.exact.branch_and_cut.relaxation import Cutting
from krho.exact.models.balls import find_demands, sample_balls
from krho.exact.models.clauses import make_clauses
from krho.exact.process.incumbent import Incumbent
from krho.exact.prove_by_clauses import start_part, two_hop_steps
from krho.exact.prove_by_jumps import jump_steps
from krho.graph.graph import build_graph
from krho.problem.problem import Problem, make_problem
from krho.problem.run import Options
from krho.runtime.clock import Clock
from krho.runtime.compiling import side_by_side
from krho.runtime.machine import require_memory

_MOST_TERMS = 2e6
_BYTES_PER_PAIR = 300
# Where a proof is out of reach, `cover` gets this share of the time limit near its end.
_COVER_SHARE = 0.2
_HOPELESS_GAP, _HOPELESS_SHARE = 4, 0.02


def prove(problem: Problem, options: Options, best: Incumbent) -> None:
    """Start from `cover`, and prove its solution optimal or find a smaller one."""
    sample, scale = sample_balls(problem, k=problem.k)
    needed = len(sample.targets) * scale * _BYTES_PER_PAIR
    require_memory(needed, "the proof", "lower rho, or use the algorithm cover and krho bound")
    demands = find_demands(problem, sample)
    # A pair h hops apart has at least h − 1 midpoints.
    midpoints = float(sample.hops[demands.required].sum()) * scale
    two_hop = problem.k == 2 and not demands.optional.any() and midpoints < _MOST_TERMS
    started, share = time.monotonic(), _COVER_SHARE * best.seconds_left
    with Clock() as clock:
        first = cover(problem, replace(options, time_limit=None, effort=None))
    best.excuse(time.monotonic() - started - clock.seconds)
    best.offer(first.shortcuts)
    cover_again = clock.seconds < share / 2
    if best.finished:
        return
    best.credit("branch-and-cut")
    steps = two_hop_steps if two_hop else jump_steps
    for _ in steps(problem, options, best):
        if best.finished:
            return
        hopeless = best.size - best.bound >= max(_HOPELESS_GAP, _HOPELESS_SHARE * best.size)
        if cover_again and hopeless and share < best.seconds_left < 1.5 * share:
            best.offer(cover(problem, replace(options, time_limit=share, effort=None)).shortcuts)
            cover_again = False


def warm_up(problem: Problem, options: Options, best: Incumbent) -> None:
    """Reach every kernel, also those that only a hard problem needs."""
    side_by_side(warm_up_cover, _warm_up_clauses, _warm_up_jumps, processes=options.threads)
    prove(problem, options, best)
    prove(_path_problem(), options, Incumbent(60))


def _warm_up_jumps() -> None:
    BoundSearch(_path_problem(), seed=0, threads=1).advance(math.inf)


def _path_problem() -> Problem:
    return make_problem(build_graph(9, range(8), range(1, 9)), 3, 8)


def _warm_up_clauses() -> None:
    corners = np.array([0, 1, 1, 2, 2, 0])
    part = start_part(make_clauses(np.arange(6) // 2, corners, corners)[0], Options())
    part.root.solve(50, np.inf)
    part.root.separate(part.problem, part.root.rows, Cutting(1), np.random.default_rng(0))
    Brancher(np.arange(3)).split(part.root, np.inf)
    next(part.cut_root(), None)
