"""Packs unfinished runs into jobs. How they are packed never changes a result."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from typing import NamedTuple

from krho.campaign.config.contenders import Contender
from krho.campaign.plan.campaign import Campaign
from krho.campaign.plan.costs import run_memory_mb, run_seconds
from krho.campaign.plan.tasks import Task, task_from_json
from krho.campaign.store.folder import Folder
from krho.campaign.store.storage import read_json, write_json

# A run that lacks memory is tried this often, each time with twice as much.
ATTEMPTS = 3

_SLOW_NODE_FACTOR = 3
_START_UP_MINUTES = 10
# A job must declare the time in which each of its runs could reach its limit. This bounds that.
_LIMITS_PER_BATCH_SECOND = 16
_LIMITS_OF_A_USERS_JOB = 12 * 3600


@dataclass(frozen=True)
class Batch:
    """One job of a campaign's `start`. It should take `seconds`, and declares `minutes`."""

    name: str
    start: str
    version: str
    seconds: float
    minutes: int
    memory_mb: int
    tasks: tuple[Task, ...]

    @property
    def threads(self) -> int:
        """The threads of each of its runs."""
        return self.tasks[0].threads

    @property
    def gurobi_licences(self) -> int:
        """The Gurobi environments that it has open at once."""
        return int(any(run.solver == "gurobi" for task in self.tasks for run in task.runs))


class _Load(NamedTuple):
    task: Task
    seconds: float
    limits: float


def batch_kind(contender: Contender) -> str:
    """The jobs that an algorithm runs in. Each kind is a rule, `run_` and this."""
    if contender.is_entry:
        return f"algorithm_{contender.name}"
    return {"exact": "exact", "bound": "bounds"}.get(contender.traits.kind, "heuristics")


def fill_batches(
    campaign: Campaign, group: str, tasks: Iterable[Task], least_mb: Mapping[str, int]
) -> list[Batch]:
    """Fill batches up to `batch_seconds`. `least_mb` has more memory for some runs' keys."""
    queues: dict[tuple[str, str, int], list[Task]] = defaultdict(list)
    for task in tasks:
        for kind, part in _parts(campaign, task):
            queues[task.experiment, kind, part.threads].append(part)
    batches: list[Batch] = []
    for (experiment, kind, _), queue in queues.items():
        for loads in _filled(campaign, queue):
            name = f"{kind}/{experiment}-{campaign.start}-{group}-{len(batches)}"
            batches.append(_batch(campaign, name, loads, least_mb))
    return batches


def write_batch(folder: Folder, batch: Batch) -> None:
    """Hand a batch to its job."""
    write_json(folder.batch(batch.name), asdict(batch))


def read_batch(folder: Folder, name: str) -> Batch:
    """Undo `write_batch`."""
    fields = read_json(folder.batch(name))
    return Batch(tasks=tuple(map(task_from_json, fields.pop("tasks"))), **fields)


def _parts(campaign: Campaign, task: Task) -> Iterator[tuple[str, Task]]:
    """Our heuristics on one instance stay together, and share the reading of its graph."""
    together = []
    for run in task.runs:
        contender = campaign.contenders[run.algorithm]
        if (kind := batch_kind(contender)) == "heuristics":
            together.append(run)
        else:
            threads = contender.resources.get("threads", task.threads)
            yield kind, replace(task, runs=(run,), threads=threads)
    if together:
        yield "heuristics", replace(task, runs=tuple(together))


def _filled(campaign: Campaign, queue: list[Task]) -> Iterator[list[_Load]]:
    room, contenders = campaign.config["batch_seconds"], campaign.contenders
    is_ours = contenders[queue[0].runs[0].algorithm].is_ours
    room_for_limits = room * _LIMITS_PER_BATCH_SECOND if is_ours else _LIMITS_OF_A_USERS_JOB
    filled: list[_Load] = []
    seconds = limits = 0.0
    for task in queue:
        expected = sum(run_seconds(task, run, contenders[run.algorithm]) for run in task.runs)
        load = _Load(task, expected, sum(run.time_limit or 0 for run in task.runs))
        if filled and (seconds + load.seconds > room or limits + load.limits > room_for_limits):
            yield filled
            filled, seconds, limits = [], 0.0, 0.0
        filled.append(load)
        seconds, limits = seconds + load.seconds, limits + load.limits
    yield filled


def _batch(campaign: Campaign, name: str, loads: list[_Load], least_mb: Mapping[str, int]) -> Batch:
    tasks, contenders = tuple(load.task for load in loads), campaign.contenders
    runs = [(task, run) for task in tasks for run in task.runs]
    memory = [run_memory_mb(task, run, contenders[run.algorithm]) for task, run in runs]
    if least_mb:
        memory += [least_mb.get(task.key(run), 0) for task, run in runs]
    # A run with a limit keeps it on any node.
    longest = sum(1.1 * load.limits or _SLOW_NODE_FACTOR * load.seconds for load in loads)
    stated = contenders[runs[0][1].algorithm].resources.get("runtime")
    minutes = stated or _START_UP_MINUTES + math.ceil(longest / 60)
    seconds = sum(load.seconds for load in loads)
    return Batch(name, campaign.start, campaign.version, seconds, minutes, max(memory), tasks)
