"""Runs algorithms on instances, and describes each outcome as a record."""

import functools
import os
import platform
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from krho.algorithms import BOUND
from krho.api import solve_external, solve_problem
from krho.campaign.config.contenders import DEFAULT_TIME_LIMIT, Contender
from krho.campaign.plan.sources import Source
from krho.campaign.plan.tasks import Run, Task
from krho.campaign.run.graphs import fingerprint, load_graph
from krho.campaign.run.stepping import measure_stepping
from krho.campaign.store.provenance import current_versions
from krho.campaign.store.records import Record
from krho.external.function import run_function
from krho.external.locate import load_function
from krho.external.program import run_program
from krho.graph.graph import Graph
from krho.problem.problem import Problem, make_problem
from krho.problem.run import Options
from krho.problem.solution import Solution

# Given seconds, a context that ends the process if it is not left within them.
Deadline = Callable[[float], AbstractContextManager[Any]]


@dataclass(frozen=True)
class Instance:
    """A task's problem, with the columns that all its records share."""

    problem: Problem
    columns: Record


class Loader:
    """Keeps the last graph, as the tasks on one graph follow each other."""

    _last: tuple[Source, Graph] | None = None

    def instance(self, task: Task) -> Instance:
        """Build or read the task's problem."""
        source, expected = task.source, None
        if source.kind == "theory":
            from krho.instances.models.theory import theory_instance

            built = theory_instance(source.model, source.size, task.k, source.seed)
            problem = make_problem(built.graph, built.k, built.rho, built.one_way, built.ties)
            expected = built.expected_optimum
        else:
            if self._last is None or self._last[0] != source:
                self._last = source, load_graph(source)
            problem = make_problem(self._last[1], task.k, task.rho, task.one_way, task.ties)
        graph = problem.graph
        columns = {
            "n": graph.nodes,
            "m": graph.edges,
            "directed": graph.directed,
            "weighted": graph.weighted,
            "rho": problem.rho,
            "rho_rule": task.rho or str(problem.rho),
            "one_way": problem.one_way,
            "ties": problem.ties,
            "expected_optimum": expected,
            "fingerprint": fingerprint(graph),
        }
        return Instance(problem, columns)


def describe(task: Task, instance: Instance, run: Run) -> Record:
    """All of a record that its run and its job do not decide."""
    source = task.source
    return {
        "model": source.model,
        "graph": source.shown_name,
        "size": source.size,
        "sample": source.sample,
        "seed": source.seed,
        "k": task.k,
        **instance.columns,
        **run._asdict(),
        "solver": None,
        "shortcuts": None,
        "seconds": None,
        "lower_bound": None,
        "host": platform.node(),
        "versions": current_versions(),
    }


def run_options(task: Task, run: Run, contender: Contender, threads: int) -> Options:
    """The graph's seed is also the algorithm's."""
    solver = run.solver or "auto"
    return Options(task.source.seed, threads, run.time_limit, contender.effort, solver)


def solve_with(
    contender: Contender,
    problem: Problem,
    options: Options,
    deadline: Deadline,
    keep_in: Path | None = None,
) -> Solution:
    """Run, time and verify any kind of algorithm. `keep_in` is for the files of a program."""
    if contender.command:
        run = functools.partial(run_program, contender.command, keep_in=keep_in)
        return solve_external(problem, contender.name, run, options)
    limit = None if contender.traits.heeds_time_limit else options.time_limit
    watch: Any = functools.partial(deadline, limit) if limit else nullcontext
    if contender.is_ours:
        with watch():
            return solve_problem(problem, contender.algorithm, options)
    with deadline(DEFAULT_TIME_LIMIT):  # An import is not timed, but it can hang as well.
        function = _loaded(contender.function)
    run = functools.partial(run_function, function, watch=watch)
    return solve_external(problem, contender.name, run, options)


def measure(
    contender: Contender, problem: Problem, options: Options, deadline: Deadline, sources: int = 0
) -> Record:
    """`cpu_seconds` covers solving and verifying, and `seconds` the algorithm alone."""
    if not contender.traits.solves:
        return _measure_bound(problem, options)
    before = _cpu_seconds(contender.traits.exact)
    solution = solve_with(contender, problem, options, deadline)
    if solution.status == "interrupted":
        raise KeyboardInterrupt  # The best solution so far is no result.
    record = {
        "shortcuts": len(solution),
        "seconds": round(solution.seconds, 6),
        "cpu_seconds": round(_cpu_seconds(contender.traits.exact) - before, 6),
        "status": solution.status,
        "lower_bound": None if solution.lower_bound is None else int(solution.lower_bound),
        "solver": solution.solver,
    }
    if sources:
        record |= measure_stepping(solution, sources, options.seed, options.threads)
    return record


def _measure_bound(problem: Problem, options: Options) -> Record:
    from krho.bounds.bound import bound_problem  # Other jobs are spared its kernels.

    before, found = time.process_time(), bound_problem(problem, options)
    if found.status == "interrupted":
        raise KeyboardInterrupt
    return {
        "seconds": round(found.seconds, 6),
        "cpu_seconds": round(time.process_time() - before, 6),
        "status": BOUND,
        "lower_bound": found.lower_bound,
    }


_loaded = functools.cache(load_function)


def _cpu_seconds(with_children: bool) -> float:
    """Of this process and its children, living or dead: a solver has a process of its own."""
    times = os.times()
    seconds = time.process_time() + times.children_user + times.children_system
    for child in psutil.Process().children() if with_children else ():
        seconds += sum(child.cpu_times()[:4])
    return seconds
