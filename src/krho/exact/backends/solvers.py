"""The choice of back end. Neither solver is imported until it is needed."""

import functools
import logging
from collections.abc import Callable
from importlib.util import find_spec
from typing import TYPE_CHECKING

from krho.errors import InputError, one_of
from krho.exact.backends import licence
from krho.exact.backends.licence import Refusal
from krho.runtime.children import Worker

if TYPE_CHECKING:
    from krho.exact.backends.request import Request
    from krho.exact.models.model import Model

_SIZE_LIMIT_EXCEEDED = 10010
_START_SECONDS = 60  # For the probe to import Gurobi, which may lie on a slow file system.

_log = logging.getLogger(__name__)


def choose_solver(name: str) -> str:
    """`highs` or `gurobi`, as `explain_solver` decides. The choice of `auto` is logged once."""
    solver, reason = explain_solver(name)
    if name == "auto":
        _announce(solver, reason)
    return solver


def explain_solver(name: str) -> tuple[str, str]:
    """The solver that `name` stands for, and why, in words that can follow "the solver is …: ".

    `auto` is Gurobi where its licence has no size cap, and HiGHS where the licence has one, is
    missing or is out of date. Only `auto` contacts Gurobi, and it holds no licence afterwards.
    Raises `LicenceError`, an `InputError`, if a licence is set up but out of reach.
    """
    if one_of("solver", name, ("auto", "highs", "gurobi")) == "auto":
        return _automatic(licence.licence_setting())
    if name == "gurobi" and find_spec("gurobipy") is None:
        raise InputError("the solver gurobi needs the package gurobipy: pip install gurobipy")
    return name, "it was asked for"


def back_end(name: str) -> Callable[["Model", "Request"], None]:
    """The function that solves a model with `highs` or `gurobi`."""
    if name == "gurobi":
        from krho.exact.backends.gurobi import solve_with_gurobi

        return solve_with_gurobi
    from krho.exact.backends.highs import solve_with_highs

    return solve_with_highs


@functools.cache
def _announce(solver: str, reason: str) -> None:
    _log.info("the solver is %s: %s", solver, reason)


@functools.cache
def _automatic(_licence_file: str | None) -> tuple[str, str]:
    """The argument only keys the cache."""
    if find_spec("gurobipy") is None:
        return "highs", "Gurobi's package, gurobipy, is not installed"
    return licence.patiently(_probe)


def _probe() -> tuple[str, str]:
    """Try Gurobi in a process of its own, as it cannot be interrupted while it awaits a server."""
    worker = Worker("krho.exact.backends.gurobi_environment", log=None)
    try:
        kind, value = worker.receive(_START_SECONDS)
        if kind == "asking":
            kind, value = worker.receive(licence.ANSWER_SECONDS)
    finally:
        worker.stop()
    if kind == "silent":
        raise licence.no_answer()
    if kind == "died":
        return "highs", f"Gurobi's package, gurobipy, does not work here (it {value})"
    return _judge(*value)


def _judge(code: int, message: str) -> tuple[str, str]:
    if code == 0:
        return "gurobi", "its licence has no size cap"
    if code == _SIZE_LIMIT_EXCEEDED:
        return "highs", "Gurobi's licence takes only small models"
    error = licence.licence_error(code, message)
    if error is None:
        raise InputError(f"Gurobi failed ({message}): use the solver highs")
    if error.refusal in licence.LASTING:
        return "highs", f"Gurobi has no valid licence ({error.cause})"
    if error.refusal is Refusal.BUSY:  # Only full licences count their users.
        return "gurobi", f"it has a licence, though none is free at the moment ({error.cause})"
    raise error
