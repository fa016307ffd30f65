"""Time and memory of a run, from its size. Fitted with `benchmarks/campaign.py resources`."""

from krho.campaign.plan.tasks import Run, Task
from krho.problem.rho import resolve_rho

# CPU seconds for each (source, node in its ball), verifying included, on sparse graphs.
_SECONDS_PER_PAIR = {
    "greedy": 1.5e-7,
    "dp": 1.5e-7,
    "dp-star": 2.5e-7,
    "dp-pc": 3.5e-7,
    "dp-pc-mh": 3.5e-7,
    "dp-sa": 4e-7,
    "dp-sa-mh": 4e-7,
    "dp-pc-sa-mh": 6.5e-7,
    "cover": 2.5e-6,
}
_OTHER_SECONDS_PER_PAIR = _SECONDS_PER_PAIR["cover"]
_SECONDS_PER_ARC_SCAN = 5e-9
_SECONDS_PER_RUN = 0.005

# What Python, numba and the kernels take before any work. Jobs declare twice as much.
IDLE_MB = 250
_BYTES_PER_PAIR = 25
_BYTES_PER_EDGE = 300
_EXACT_BYTES_PER_TRIPLE = {"ilp": 8_000}
_OTHER_EXACT_BYTES_PER_TRIPLE = 1_500
_MOST_EXACT_NODES = 100  # Larger instances are the theory's, whose models stay sparse.
_SEARCH_TREE_BYTES_PER_SECOND = 10**6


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
        return round(2 * IDLE_MB + needed / 1e6)
    per_triple = _EXACT_BYTES_PER_TRIPLE.get(run.algorithm, _OTHER_EXACT_BYTES_PER_TRIPLE)
    model = per_triple * min(task.source.nodes, _MOST_EXACT_NODES) ** 3
    tree = _SEARCH_TREE_BYTES_PER_SECOND * run.time_limit
    return round(4 * IDLE_MB + (needed + model + tree) / 1e6)  # The solver is a second process.


def _pairs(task: Task) -> int:
    nodes = task.source.nodes
    return nodes * resolve_rho(task.rho or "n-1", nodes)
