"""Time and memory of a run, from its size. Fitted with `benchmarks/campaign.py resources`."""

from krho.campaign.tasks import Run, Task
from krho.problem.rho import resolve_rho

# CPU seconds for each (source, node in its ball), verifying included, on sparse graphs.
_SECONDS_PER_PAIR = {
    "greedy": 1e-7,
    "dp": 1.5e-7,
    "dp-star": 3e-7,
    "dp-pc": 8e-7,
    "dp-pc-mh": 1.2e-6,
    "dp-sa": 5e-7,
    "dp-sa-mh": 8e-7,
    "dp-pc-sa-mh": 2e-6,
}
_OTHER_SECONDS_PER_PAIR = 4e-6
_SECONDS_PER_ARC_SCAN = 5e-9
_SECONDS_PER_RUN = 0.005

PROCESS_MB = 500
_BYTES_PER_PAIR = 40
_BYTES_PER_EDGE = 300
_EXACT_BYTES_PER_TRIPLE = {"ilp": 15_000}
_OTHER_EXACT_BYTES_PER_TRIPLE = 2_000


def run_seconds(task: Task, run: Run) -> float:
    """The expected CPU time of a heuristic on one thread, or the limit of an exact algorithm."""
    if run.time_limit is not None:
        return run.time_limit
    degree = 2 * task.source.edges / max(1, task.source.nodes)
    per_pair = _SECONDS_PER_PAIR.get(run.algorithm, _OTHER_SECONDS_PER_PAIR)
    return _SECONDS_PER_RUN + _pairs(task) * (per_pair + degree * _SECONDS_PER_ARC_SCAN)


def run_memory_mb(task: Task, run: Run) -> int:
    """The memory to declare for a first attempt."""
    needed = _BYTES_PER_PAIR * _pairs(task) + _BYTES_PER_EDGE * task.source.edges
    if run.time_limit is None:
        return round(PROCESS_MB + needed / 1e6)
    per_triple = _EXACT_BYTES_PER_TRIPLE.get(run.algorithm, _OTHER_EXACT_BYTES_PER_TRIPLE)
    # The solver has a process of its own.
    return round(2 * PROCESS_MB + (needed + per_triple * min(task.source.nodes, 100) ** 3) / 1e6)


def _pairs(task: Task) -> int:
    nodes = task.source.nodes
    return nodes * resolve_rho(task.rho or "n-1", nodes)
