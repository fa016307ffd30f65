"""The search at k = 2 when no demand is optional: reduce, split, cut, and branch."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from krho.exact.backends.request import Request
from krho.exact.backends.solvers import back_end
from krho.exact.branch_and_cut.branch_and_cut import BranchAndCut
from krho.exact.models.clauses import Clauses
from krho.exact.models.hop_model import GIVEN, both
from krho.exact.models.model import Model, ModelBuilder
from krho.exact.models.reduction import independent_parts, reduce_clauses
from krho.exact.process.incumbent import Incumbent
from krho.problem.run import Options
from krho.problem.shortcuts import Shortcuts
from krho.runtime.arrays import Flags, Ints


def solve_clauses(
    clauses: Clauses, shortcuts_of: Callable[[Ints], Shortcuts], options: Options, best: Incumbent
) -> None:
    """Find the fewest variables that meet `clauses`, and tell `best` about each advance."""
    best.credit("branch-and-cut")
    reduced, names, forced = reduce_clauses(clauses)
    parts = [
        (BranchAndCut(piece, options.seed), names[own]) for piece, own in independent_parts(reduced)
    ]

    def publish() -> None:
        if len(forced) + sum(part.size for part, _ in parts) < best.size:
            chosen = [own[part.best] for part, own in parts]
            best.offer(shortcuts_of(np.concatenate([forced, *chosen])))
        best.prove(len(forced) + sum(part.bound for part, _ in parts))

    def steps() -> Iterator[None]:
        yield
        # All roots come first, so that a hard part does not keep the others from their bounds.
        for part, _ in parts:
            yield from part.cut_root()
        for part, _ in parts:
            if options.solver == "gurobi" and part.bound < part.size:
                best.credit(options.solver)
                _hand_over(part, options, best.seconds_left, publish)
                yield
            else:
                yield from part.branch()

    due = 0.0
    for _ in steps():
        if best.finished:
            break
        # With thousands of parts, adding them up after every step would be most of the work.
        if time.monotonic() >= due:
            publish()
            due = time.monotonic() + 1e-5 * len(parts)
    publish()


def _hand_over(
    part: BranchAndCut, options: Options, seconds: float, publish: Callable[[], None]
) -> None:
    """Let the back end do the branching, with the root's cuts and fixed variables."""

    def on_solution(chosen: Flags) -> None:
        part.offer(chosen)
        publish()

    def on_bound(bound: int) -> None:
        if bound > part.bound:
            part.prove(bound)
            publish()

    request = Request(seconds, options.threads, options.seed, on_solution, on_bound, part.size)
    back_end(options.solver)(_root_model(part), request)


def _root_model(part: BranchAndCut) -> Model:
    clauses, root, builder = part.clauses, part.root, ModelBuilder()
    variables = builder.add_variables(clauses.variables)
    fixed = variables[root.lower == root.upper]
    builder.add(builder.add_rows(len(fixed), root.lower[fixed], root.lower[fixed]), fixed)
    live = root.upper[clauses.first] & root.upper[clauses.second]
    second = np.where(clauses.first == clauses.second, GIVEN, clauses.second)
    rows = builder.add_rows(len(clauses.offsets) - 1, lower=1)
    builder.add(rows[clauses.demand[live]], both(builder, clauses.first[live], second[live]))
    cuts = root.rows
    rows = builder.add_rows(len(cuts.needs), lower=cuts.needs)
    builder.add(np.repeat(rows, np.diff(cuts.offsets)), cuts.columns, cuts.values)
    return builder.finish(clauses.variables, clauses.variables)
