"""The choice of back end. Neither solver is imported until it is needed."""

import contextlib
import functools
from collections.abc import Callable
from importlib.util import find_spec
from typing import TYPE_CHECKING

from krho.errors import InputError, one_of

if TYPE_CHECKING:
    from krho.exact.backends.request import Request
    from krho.exact.models.model import Model


def choose_solver(name: str) -> str:
    """Resolve `auto`: Gurobi where its licence has no size cap, and else HiGHS."""
    if one_of("solver", name, ("auto", "highs", "gurobi")) == "auto":
        return "gurobi" if _gurobi_is_uncapped() else "highs"
    if name == "gurobi" and find_spec("gurobipy") is None:
        raise InputError("the solver gurobi needs the package gurobipy: pip install gurobipy")
    return name


def explain_solver(name: str) -> tuple[str, str]:
    """The solver that `name` stands for, and a sentence that says why."""
    solver = choose_solver(name)
    if name != "auto":
        return solver, f"The solver is {solver}, as asked."
    having = "a" if solver == "gurobi" else "no"
    return solver, f"The solver is {solver}, as Gurobi has {having} licence without a size cap."


def back_end(name: str) -> Callable[["Model", "Request"], None]:
    """The function that solves a model with `highs` or `gurobi`."""
    if name == "gurobi":
        from krho.exact.backends.gurobi import solve_with_gurobi

        return solve_with_gurobi
    from krho.exact.backends.highs import solve_with_highs

    return solve_with_highs


def import_back_ends() -> None:
    """Import both solvers now, so that no timed solve has to."""
    back_end("highs")
    with contextlib.suppress(ImportError):
        back_end("gurobi")


@functools.cache
def _gurobi_is_uncapped() -> bool:
    try:
        from krho.exact.backends.gurobi import has_full_licence
    except ImportError:
        return False
    return has_full_licence()
