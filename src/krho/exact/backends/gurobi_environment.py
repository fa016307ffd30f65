"""The one Gurobi environment of a process. While it is open, it holds a licence.

Opening one may hang, so only processes that their parent can end import this module.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing.connection import Connection
from typing import Any

import gurobipy
from gurobipy import GRB

from krho.errors import InputError
from krho.exact.backends.licence import licence_error

_BUNDLED_LICENCE_CAP = 2000
_open: list[Any] = []


@contextmanager
def environment() -> Iterator[Any]:
    """The open environment, or a new one for this block. Gurobi's errors leave it as ours."""
    try:
        with ExitStack() as stack:
            if not _open:
                _open.append(stack.enter_context(gurobipy.Env(params={"OutputFlag": 0})))
                stack.callback(_open.clear)
            yield _open[0]
    except gurobipy.GurobiError as error:
        if error.errno == GRB.Error.OUT_OF_MEMORY:
            raise MemoryError from error
        failure = InputError(f"Gurobi failed ({error}): use the solver highs")
        raise licence_error(error.errno, str(error)) or failure from error


def serve(parent: Connection) -> None:
    """Send Gurobi's error code and message, or 0, for a model past the bundled licence's cap."""
    parent.send(("asking", None))
    code, message = 0, ""
    try:
        with gurobipy.Env(params={"OutputFlag": 0}) as own, gurobipy.Model(env=own) as solver:
            solver.Params.Threads = 1
            solver.addVars(_BUNDLED_LICENCE_CAP + 1)
            solver.optimize()
    except gurobipy.GurobiError as error:
        code, message = error.errno, str(error)
    parent.send(("answer", (code, message)))
