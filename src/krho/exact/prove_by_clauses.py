"""The proof at k = 2 when no demand is optional: reduce, split, cut, and branch."""

import itertools
import time
from collections.abc import Callable, Iterator

import numpy as np

from krho.exact.backends.request import Request
from krho.exact.backends.solvers import back_end
from krho.exact.branch_and_cut.branch_and_cut import BranchAndCut, cut_and_branch
from krho.exact.branch_and_cut.relaxation import root_relaxation
from krho.exact.models.balls import as_shortcuts, find_demands, needed_balls
from krho.exact.models.clause_walk import improve
from krho.exact.models.clauses import Clauses, demand_rows, two_hop_clauses
from krho.exact.models.model import Model, ModelBuilder
from krho.exact.models.reduction import independent_parts, reduce_clauses
from krho.exact.models.two_hop import TwoHop
from krho.exact.process.incumbent import Incumbent
from krho.exact.prove_by_jumps import jump_steps
from krho.problem.problem import Problem
from krho.problem.run import Options
from krho.problem.shortcuts import Shortcuts
from krho.runtime.arrays import Flags, Ints


def two_hop_steps(problem: Problem, options: Options, best: Incumbent) -> Iterator[None]:
    """Tell `best` about each advance, and yield after each step."""
    balls = needed_balls(problem)
    demands = find_demands(problem, balls)
    if demands.optional.any():
        return jump_steps(problem, options, best)
    clauses, pairs = two_hop_clauses(problem, balls, demands.required)
    return clause_steps(
        clauses, lambda set_: as_shortcuts(problem, balls, pairs[set_]), options, best
    )


def clause_steps(
    clauses: Clauses, shortcuts_of: Callable[[Ints], Shortcuts], options: Options, best: Incumbent
) -> Iterator[None]:
    """Find the fewest variables that meet `clauses`."""
    reduced, names, forced = reduce_clauses(clauses)
    parts = {start_part(piece, options): names[own] for piece, own in independent_parts(reduced)}

    def publish() -> None:
        if len(forced) + sum(part.size for part in parts) < best.size:
            chosen = [own[part.best] for part, own in parts.items()]
            best.offer(shortcuts_of(np.concatenate([forced, *chosen])))
        best.prove(len(forced) + sum(part.bound for part in parts))

    def hand_over(part: BranchAndCut) -> None:
        """Let Gurobi do the branching, with the root's cuts and fixed variables."""

        def on_solution(chosen: Flags) -> None:
            part.offer(chosen)
            publish()

        def on_bound(bound: int) -> None:
            if bound > part.bound:
                part.prove(bound)
                publish()

        best.credit(options.solver)
        limits = best.seconds_left, options.threads, options.seed
        request = Request(*limits, on_solution, on_bound, below=part.size)
        back_end(options.solver)(_root_model(part), request)

    steps = cut_and_branch(parts, best.deadline, hand_over if options.solver == "gurobi" else None)
    due = 0.0
    for _ in itertools.chain([None], steps):
        # With thousands of parts, adding them up after every step would be most of the work.
        if time.monotonic() >= due or best.finished:
            publish()
            due = time.monotonic() + 1e-5 * len(parts)
            yield
    publish()


def start_part(clauses: Clauses, options: Options) -> BranchAndCut:
    """Each demand has one row, and a short local search gives a solution."""
    zeros = np.zeros(clauses.variables)
    rows = demand_rows(clauses, zeros, 1)
    root = root_relaxation(rows, zeros, np.zeros(len(rows.needs)))
    first = improve(clauses, zeros > 0, 20 * len(clauses.first), options.seed)
    return BranchAndCut(TwoHop(clauses), root, first, options.seed, options.threads)


def _root_model(part: BranchAndCut) -> Model:
    assert isinstance(part.problem, TwoHop)
    root, clauses, builder = part.root, part.problem.clauses, ModelBuilder()
    variables = builder.add_variables(clauses.variables)
    fixed = variables[root.lower == root.upper]
    builder.add(builder.add_rows(len(fixed), root.lower[fixed], root.lower[fixed]), fixed)
    live = root.upper[clauses.first] & root.upper[clauses.second]
    # A term of two halves gets a variable that is at most each of them.
    terms, double = clauses.first.copy(), live & (clauses.first != clauses.second)
    terms[double] = builder.add_variables(int(double.sum()))
    for half in (clauses.first, clauses.second):
        rows = builder.add_rows(int(double.sum()), lower=0)
        builder.add(rows, half[double])
        builder.add(rows, terms[double], -1)
    rows = builder.add_rows(len(clauses.offsets) - 1, lower=1)
    builder.add(rows[clauses.demand[live]], terms[live])
    cuts = root.rows
    rows = builder.add_rows(len(cuts.needs), lower=cuts.needs)
    builder.add(np.repeat(rows, np.diff(cuts.offsets)), cuts.columns.astype(np.int64), cuts.values)
    return builder.finish(clauses.variables, clauses.variables)
