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
from krho.errors import InputError

# A run that lacks memory is tried this often, each time with twice as much.
ATTEMPTS = 3

_SLOW_NODE_FACTOR = 3
_START_UP_MINUTES = 10
# On a cluster, a job also holds two Snakemake processes, and may have to compile its kernels.
_ALLOCATION_MB = 500
# A job must declare the time in which each of its runs could reach its limit. This bounds that.
_LIMITS_PER_BATCH_SECOND = 16
_LIMITS_OF_A_USERS_JOB = 12 * 3600


class Site(NamedTuple):
    """Where jobs run: so many of one thread at once, each for at most `minutes`."""

    cores: int = 1
    is_cluster: bool = False
    minutes: int | None = None


@dataclass(frozen=True)
class Batch:
    """One job. It should take `seconds`, and declares `minutes`."""

    name: str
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

    @property
    def longest(self) -> float:
        """A run with a limit keeps it on any node."""
        return 1.1 * self.limits or _SLOW_NODE_FACTOR * self.seconds


def batch_kind(contender: Contender) -> str:
    """The jobs that an algorithm runs in. Each kind is a rule, `run_` and this."""
    if contender.is_entry:
        return f"algorithm_{contender.entry}"
    return {"exact": "exact", "bound": "bounds"}.get(contender.traits.kind, "heuristics")


def fill_batches(
    campaign: Campaign, group: str, tasks: Iterable[Task], least_mb: Mapping[str, int], site: Site
) -> list[Batch]:
    """Fill batches up to `batch_seconds`. `least_mb` has more memory for some runs' keys."""
    queues: dict[tuple[str, str, int], list[Task]] = defaultdict(list)
    for task in tasks:
        for kind, part in _parts(campaign, task):
            if not site.is_cluster:
                campaign.contenders[part.runs[0].algorithm].require_threads(site.cores)
            queues[task.experiment, kind, part.threads].append(part)
    batches: list[Batch] = []
    for (experiment, kind, _), queue in queues.items():
        for loads in _filled(campaign, queue, site):
            name = f"{kind}/{experiment}-{campaign.start}-{group}-{len(batches)}"
            batches.append(_batch(campaign, name, loads, least_mb, site))
    return batches


def write_batch(folder: Folder, batch: Batch) -> None:
    """Hand a batch to its job."""
    write_json(folder.batch(batch.name), asdict(batch))


def read_batch(folder: Folder, name: str) -> Batch:
    """Undo `write_batch`."""
    fields = read_json(folder.batch(name))
    fields.pop("start", None)  # A report also reads the batches of earlier versions.
    return Batch(tasks=tuple(map(task_from_json, fields.pop("tasks"))), **fields)


def _parts(campaign: Campaign, task: Task) -> Iterator[tuple[str, Task]]:
    """Our heuristics on one instance stay together, and share the reading of its graph."""
    together = []
    for run in task.runs:
        contender = campaign.contenders[run.algorithm]
        if (kind := batch_kind(contender)) == "heuristics":
            together.append(run)
        else:
            threads = contender.threads or contender.resources.get("threads", task.threads)
            yield kind, replace(task, runs=(run,), threads=threads)
    if together:
        yield "heuristics", replace(task, runs=tuple(together))


def _filled(campaign: Campaign, queue: list[Task], site: Site) -> Iterator[list[_Load]]:
    room, contenders = campaign.config["batch_seconds"], campaign.contenders
    loads = [
        _Load(
            task,
            sum(run_seconds(task, run, contenders[run.algorithm]) for run in task.runs),
            sum(run.time_limit or 0 for run in task.runs),
        )
        for task in queue
    ]
    room_for_limits = room * _LIMITS_PER_BATCH_SECOND
    if not contenders[queue[0].runs[0].algorithm].is_ours:
        # Its limit says little about its time. On one machine, a job for each core is enough.
        share = math.ceil(len(loads) / site.cores) * max(load.limits for load in loads)
        room_for_limits = max(_LIMITS_OF_A_USERS_JOB, 0 if site.is_cluster else share)
    allowed = 60 * (site.minutes - min(_START_UP_MINUTES, site.minutes / 4)) if site.minutes else 0
    filled: list[_Load] = []
    seconds = limits = longest = 0.0
    for load in loads:
        _check_limits(load.task, allowed, site)
        seconds, limits = seconds + load.seconds, limits + load.limits
        longest += load.longest
        if filled and (seconds > room or limits > room_for_limits or 0 < allowed < longest):
            yield filled
            filled, seconds, limits, longest = [], load.seconds, load.limits, load.longest
        filled.append(load)
    yield filled


def _check_limits(task: Task, allowed: float, site: Site) -> None:
    for run in task.runs:
        if 0 < allowed < (run.time_limit or 0):
            raise InputError(
                f"{run.algorithm} has a time_limit of {run.time_limit:g} s, but a job of runtime="
                f"{site.minutes} minutes has {allowed:g} s for its runs: lower the one, or raise "
                "the other under the profile's resources"
            )


def _batch(
    campaign: Campaign, name: str, loads: list[_Load], least_mb: Mapping[str, int], site: Site
) -> Batch:
    tasks, contenders = tuple(load.task for load in loads), campaign.contenders
    runs = [(task, run) for task in tasks for run in task.runs]
    stated = contenders[runs[0][1].algorithm].resources
    memory = max(run_memory_mb(task, run, contenders[run.algorithm]) for task, run in runs)
    if site.is_cluster and "mem_mb" not in stated:
        memory += _ALLOCATION_MB
    if least_mb:
        memory = max(memory, *(least_mb.get(task.key(run), 0) for task, run in runs))
    minutes = _START_UP_MINUTES + math.ceil(sum(load.longest for load in loads) / 60)
    seconds = sum(load.seconds for load in loads)
    return Batch(name, campaign.version, seconds, stated.get("runtime", minutes), memory, tasks)
