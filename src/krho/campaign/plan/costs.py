"""Time and memory of a run, from the registry's costs and the size of its instance.

`benchmarks/campaign.py forecast` and `resources` compare these with what runs took.
"""

from typing import Any

from krho.campaign.config.contenders import Contender
from krho.campaign.plan.tasks import Run, Task
from krho.instances.models.table import MODELS
from krho.problem.rho import resolve_rho

# What Python, numba and the kernels take before any work. Jobs declare twice as much.
IDLE_MB = 250

_SECONDS_PER_RUN = 0.004
_SECONDS_PER_PROGRAM_START = 0.1
_VERIFYING_SECONDS_PER_PAIR = 1.3e-8
_RADII_SECONDS_PER_PAIR = 3e-8
_SECONDS_PER_ARC_SCAN = 3e-9
_HEAP_SECONDS_PER_PAIR = 2.5e-7  # Without weights, the searches are breadth-first.
_BYTES_PER_EDGE = 300
_STEPPING_BYTES_PER_ARC = 75  # To build the graph with its shortcuts.
_MOST_EXACT_NODES = 100  # Larger instances are the theory's, whose models stay sparse.
_SEARCH_TREE_BYTES_PER_SECOND = 10**6
_KEPT_BYTES, _KEPT_BYTES_PER_SHORTCUT = 1500, 2
_CERTIFICATE_BYTES_PER_PAIR, _CERTIFICATE_BYTES_PER_SECOND = 5, 10**5
KEPT_BYTES_PER_EDGE = 5

# Models state their largest component's share of the nodes at the first degree. From the second
# on, it is nearly all.
_PAPER_DEGREE, _CONNECTED_DEGREE = 3, 6


def expected_component(
    family: str, parameters: dict[str, Any], size: int, connectivity: str
) -> tuple[int, int]:
    """A guess at the nodes and edges that are solved, before the graph exists."""
    model = MODELS.get(family)
    degree = model.degree(parameters) if model else _PAPER_DEGREE
    share = model.component_share if model and connectivity == "largest" else 1
    denser = max(0, degree - _PAPER_DEGREE) / (_CONNECTED_DEGREE - _PAPER_DEGREE)
    nodes = max(1, round(size * min(1, share + (1 - share) * denser)))
    return nodes, round(nodes * degree / 2)


def run_seconds(task: Task, run: Run, contender: Contender) -> float:
    """The expected CPU time, verifying included."""
    traits, source, limit = contender.traits, task.source, run.time_limit
    # Where hubs carry most paths, few shortcuts are needed. The rest count as Gilbert graphs.
    model = MODELS.get(source.family)
    has_hubs = model.has_hubs if model else source.kind == "bundled"
    if traits.exact:
        is_easy = has_hubs or source.kind == "theory"
        proof = traits.cost.proof_with_hubs if is_easy else traits.cost.proof
        seconds = proof.seconds_at_20 * (source.nodes / 20) ** proof.power
        # Proof times spread widely, so the mean nears the limit only slowly.
        return _SECONDS_PER_RUN + (seconds * limit / (seconds + limit) if limit else seconds)
    if traits.searches and limit and contender.effort is None:
        return limit
    is_quick = has_hubs or source.kind == "file"
    per_pair = traits.cost.seconds_per_pair * (traits.cost.share_with_hubs if is_quick else 1)
    if traits.searches and contender.effort is not None:
        per_pair *= (1 + contender.effort) / 2
    degree = 2 * source.edges / max(1, source.nodes)
    per_pair += _VERIFYING_SECONDS_PER_PAIR + degree * _SECONDS_PER_ARC_SCAN
    if source.weighted:
        per_pair += _HEAP_SECONDS_PER_PAIR
    if run.stepping_sources:
        per_pair += _RADII_SECONDS_PER_PAIR
    start = _SECONDS_PER_PROGRAM_START if contender.command else _SECONDS_PER_RUN
    return start + min(_pairs(task) * per_pair, limit or float("inf"))


def run_memory_mb(task: Task, run: Run, contender: Contender) -> int:
    """The memory to declare for a first attempt."""
    if "mem_mb" in contender.resources:
        return contender.resources["mem_mb"]
    cost = contender.traits.cost
    needed = min(cost.most_bytes, cost.least_bytes + cost.bytes_per_pair * _pairs(task))
    if run.stepping_sources:
        arcs = _shortcuts(task, contender) * (1 if task.one_way else 2)
        needed = max(needed, _STEPPING_BYTES_PER_ARC * arcs)
    needed += _BYTES_PER_EDGE * task.source.edges
    if not contender.traits.exact:
        return round(2 * IDLE_MB + needed / 1e6)
    model = cost.bytes_per_triple * min(task.source.nodes, _MOST_EXACT_NODES) ** 3
    search = _SEARCH_TREE_BYTES_PER_SECOND * (run.time_limit or 0)
    return round(4 * IDLE_MB + (needed + model + search) / 1e6)  # The solver is a second process.


def kept_bytes(task: Task, run: Run, contender: Contender) -> float:
    """The expected size of a kept answer."""
    if not contender.traits.solves:
        found = _CERTIFICATE_BYTES_PER_SECOND * (run.time_limit or 0)
        return _KEPT_BYTES + min(found, _CERTIFICATE_BYTES_PER_PAIR * _pairs(task))
    return _KEPT_BYTES + _KEPT_BYTES_PER_SHORTCUT * _shortcuts(task, contender)


def _shortcuts(task: Task, contender: Contender) -> float:
    """Each further hop saves about half of them."""
    share = contender.traits.cost.shortcuts_per_pair * 2.0 ** (3 - min(task.k, 6))
    return min(1, share) * _pairs(task)


def _pairs(task: Task) -> float:
    """No ball is larger than what its source reaches."""
    nodes = task.source.nodes
    rho, reaches = resolve_rho(task.rho or "n-1", nodes), task.source.reaches or [[nodes, 1]]
    sampled = sum(count for _, count in reaches)
    return nodes * sum(min(rho, reach) * count for reach, count in reaches) / sampled
