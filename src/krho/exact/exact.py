"""The `exact` algorithm: branch and cut on jump rows."""

from contextlib import suppress

from krho.cover.cover import warm_up_for
from krho.exact.process.supervisor import supervise, warm_up_worker
from krho.problem.problem import Problem
from krho.problem.run import Options, Outcome
from krho.runtime.clock import untimed
from krho.runtime.machine import TooLargeError


def exact(problem: Problem, options: Options) -> Outcome:
    """A minimum solution, or at the time limit the best one found and a lower bound."""
    with untimed(), suppress(TooLargeError):  # The worker reports that.
        warm_up_for(problem)  # It starts from `cover`, and then finds the kernels in the cache.
    return supervise("krho.exact.prove:prove", problem, options, warm_up)


def warm_up() -> None:
    """Start the worker process, and load its kernels."""
    warm_up_worker("krho.exact.prove:warm_up")
