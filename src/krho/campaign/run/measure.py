"""Runs algorithms on instances, and describes each outcome as a record."""

import hashlib
import os
import platform
import time
from dataclasses import dataclass

import psutil

from krho.algorithms import find_algorithm
from krho.api import solve_problem
from krho.campaign.plan.sources import Source, load_graph
from krho.campaign.plan.tasks import Run, Task
from krho.campaign.store.provenance import current_versions
from krho.campaign.store.records import Record
from krho.errors import InputError
from krho.graph.graph import Graph
from krho.problem.problem import Problem, make_problem
from krho.problem.run import Options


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
            "rho": problem.rho,
            "rho_rule": task.rho or str(problem.rho),
            "one_way": problem.one_way,
            "ties": problem.ties,
            "expected_optimum": expected,
            "fingerprint": _fingerprint(graph),
        }
        return Instance(problem, columns)


def describe(task: Task, instance: Instance, run: Run, threads: int, commit: str) -> Record:
    """All of a record that is known before its run."""
    source = task.source
    return {
        "model": source.model,
        "graph": source.name,
        "size": source.size,
        "sample": source.sample,
        "seed": source.seed,
        "k": task.k,
        **instance.columns,
        **run._asdict(),
        "shortcuts": None,
        "seconds": None,
        "lower_bound": None,
        "threads": threads,
        "host": platform.node(),
        "versions": current_versions(),
        "commit": commit,
    }


def measure(task: Task, instance: Instance, run: Run, threads: int) -> Record:
    """Solve and verify. `cpu_seconds` covers both, and `seconds` the algorithm alone."""
    if find_algorithm(run.algorithm).revision != run.revision:
        raise InputError(f"{run.algorithm} changed while the campaign ran: run the campaign again")
    options = Options(task.source.seed, threads, run.time_limit, solver=run.solver or "auto")
    is_exact = run.solver is not None
    before = _cpu_seconds(is_exact)
    solution = solve_problem(instance.problem, run.algorithm, options)
    if solution.status == "interrupted":
        raise KeyboardInterrupt  # The best solution so far is no result.
    return {
        "shortcuts": len(solution),
        "seconds": round(solution.seconds, 6),
        "cpu_seconds": round(_cpu_seconds(is_exact) - before, 6),
        "status": solution.status,
        "lower_bound": None if solution.lower_bound is None else int(solution.lower_bound),
    }


def _cpu_seconds(with_children: bool) -> float:
    """Of this process and its children, living or dead: a solver has a process of its own."""
    times = os.times()
    seconds = time.process_time() + times.children_user + times.children_system
    for child in psutil.Process().children() if with_children else ():
        seconds += sum(child.cpu_times()[:4])
    return seconds


def _fingerprint(graph: Graph) -> str:
    arrays = (graph.offsets, graph.heads, graph.weights)
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()[:16]
