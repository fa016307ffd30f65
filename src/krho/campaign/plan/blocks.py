"""Cuts the grid into blocks, one for each job. The cut never depends on what is done."""

import functools
import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from krho.campaign.config.contenders import Contender
from krho.campaign.plan.campaign import Campaign
from krho.campaign.plan.costs import run_memory_mb, run_seconds
from krho.campaign.plan.sources import Source
from krho.campaign.plan.tasks import Run, Task
from krho.errors import InputError

# A run that lacks memory is tried this often, each time with twice as much.
ATTEMPTS = 3

_SLOW_NODE_FACTOR = 3
_START_UP_MINUTES = 10
# On a cluster, a job also holds a Snakemake process, and may have to compile its kernels.
_ALLOCATION_MB = 500
# A job must declare the time in which each of its runs could reach its limit. That is at most so
# many batches, or so many limits if they are longer: most proofs take less than a job's start.
_LIMITS_PER_JOB = 16
# The limit of a user's algorithm says little about its time. A cluster's job must still declare it.
_USERS_LIMITS_PER_BATCH_SECOND = 1440
_USERS_LIMITS_ON_A_CLUSTER = 12 * 3600


@dataclass(frozen=True)
class Block:
    """One job, named like `small/gilbert/exact-2`. It should take `seconds`, and asks `minutes`.

    It takes `most_seconds` if each run that has a time limit reaches it.
    """

    name: str
    seconds: float
    minutes: int
    memory_mb: int
    tasks: tuple[Task, ...]
    most_seconds: float = 0

    @functools.cached_property
    def runs(self) -> list[tuple[Task, Run]]:
        """In the order in which they are done."""
        return [(task, run) for task in self.tasks for run in task.runs]

    @functools.cached_property
    def is_limited(self) -> bool:
        """Whether each of its runs has a time limit."""
        return all(run.time_limit for _, run in self.runs)

    @property
    def threads(self) -> int:
        """The threads of each of its runs."""
        return self.tasks[0].threads if self.tasks else 1

    @property
    def gurobi_licences(self) -> int:
        """The Gurobi environments that it has open at once."""
        return int(any(run.solver == "gurobi" for _, run in self.runs))


class _Load(NamedTuple):
    task: Task
    seconds: float
    limits: float
    longest: float
    most: float


def block_kind(contender: Contender) -> str:
    """The blocks that an algorithm runs in. Each kind has a rule, `run_` and this."""
    if contender.is_entry:
        return f"algorithm_{contender.entry}"
    return {"exact": "exact", "bound": "bounds"}.get(contender.traits.kind, "heuristics")


def model_folder(source: Source) -> str:
    """A real graph's model is its category, which may be any text. The theory's runs are few."""
    if source.kind == "theory":
        return "all"
    return re.sub(r"^\.|[^\w.-]", "_", source.model, flags=re.ASCII)


def cut(campaign: Campaign, experiment: str, sources: Iterable[Source]) -> dict[str, Block]:
    """The blocks of these graphs, by name. Each model is cut by itself.

    Samples come in rounds, so that more of them leave all blocks but a model's last as they are.
    """
    queues: dict[str, dict[int, list[_Load]]] = defaultdict(lambda: defaultdict(list))
    for source in sources:
        folder = f"{experiment}/{model_folder(source)}"
        for task in campaign.tasks_on(experiment, source):
            for kind, part in _parts(campaign, task):
                queues[f"{folder}/{kind}"][part.threads].append(_load(campaign, part))
    blocks = []
    for stem, by_threads in queues.items():
        filled = itertools.chain(*(_filled(campaign, queue) for queue in by_threads.values()))
        blocks += [_block(campaign, f"{stem}-{n}", loads) for n, loads in enumerate(filled, 1)]
    return {block.name: block for block in blocks}


def narrowed(campaign: Campaign, block: Block, tasks: Iterable[Task]) -> Block:
    """The block with only these tasks, and with what they need."""
    return _block(campaign, block.name, [_load(campaign, task) for task in tasks])


def require_fit(campaign: Campaign, block: Block) -> None:
    """Refuse a time limit that no job has room for."""
    allowed = _allowed_seconds(campaign)
    for _, run in block.runs:
        if allowed < (run.time_limit or 0):
            raise InputError(
                f"{run.algorithm} has a time_limit of {run.time_limit:g} s, but a job of runtime="
                f"{campaign.minutes} minutes has {allowed:g} s for its runs: lower the one, or "
                "raise the other under the profile's resources"
            )


def _parts(campaign: Campaign, task: Task) -> Iterator[tuple[str, Task]]:
    """Our heuristics on one instance stay together, and share the reading of its graph."""
    together = []
    for run in task.runs:
        contender = campaign.contenders[run.algorithm]
        if (kind := block_kind(contender)) == "heuristics":
            together.append(run)
        else:
            threads = contender.threads or contender.resources.get("threads", task.threads)
            yield kind, replace(task, runs=(run,), threads=threads)
    if together:
        yield "heuristics", replace(task, runs=tuple(together))


def _load(campaign: Campaign, task: Task) -> _Load:
    contenders = campaign.contenders
    each = [run_seconds(task, run, contenders[run.algorithm]) for run in task.runs]
    seconds, most = sum(each), sum(map(max, each, (run.time_limit or 0 for run in task.runs)))
    limits = sum(run.time_limit or 0 for run in task.runs)
    first = contenders[task.runs[0].algorithm]
    calls = 2 if first.function and first.warm_up else 1
    # A run with a limit keeps it on any node.
    return _Load(task, seconds, limits, 1.1 * calls * limits or _SLOW_NODE_FACTOR * seconds, most)


def _filled(campaign: Campaign, queue: list[_Load]) -> Iterator[list[_Load]]:
    room, allowed = campaign.config["batch_seconds"], _allowed_seconds(campaign)
    is_ours = campaign.contenders[queue[0].task.runs[0].algorithm].is_ours
    if is_ours:
        room_for_limits = _LIMITS_PER_JOB * max(room, *(load.limits for load in queue))
    elif campaign.is_cluster:
        room_for_limits = _USERS_LIMITS_ON_A_CLUSTER
    else:
        room_for_limits = room * _USERS_LIMITS_PER_BATCH_SECOND
    filled: list[_Load] = []
    seconds = limits = longest = 0.0
    for load in queue:
        seconds, limits = seconds + load.seconds, limits + load.limits
        longest += load.longest
        if filled and (seconds > room or limits > room_for_limits or longest > allowed):
            yield filled
            filled, seconds, limits, longest = [], load.seconds, load.limits, load.longest
            if not (is_ours or campaign.is_cluster):
                room_for_limits *= 1.5  # So that thousands of short runs start only a few jobs.
        filled.append(load)
    yield filled


def _allowed_seconds(campaign: Campaign) -> float:
    minutes = campaign.minutes or math.inf
    return 60 * (minutes - min(_START_UP_MINUTES, minutes / 4))


def _block(campaign: Campaign, name: str, loads: list[_Load]) -> Block:
    tasks, contenders = tuple(load.task for load in loads), campaign.contenders
    runs = [(task, run) for task in tasks for run in task.runs]
    stated = contenders[runs[0][1].algorithm].resources
    memory = max(run_memory_mb(task, run, contenders[run.algorithm]) for task, run in runs)
    if campaign.is_cluster and "mem_mb" not in stated:
        memory += _ALLOCATION_MB
    minutes = _START_UP_MINUTES + math.ceil(sum(load.longest for load in loads) / 60)
    seconds, most = sum(load.seconds for load in loads), sum(load.most for load in loads)
    return Block(name, seconds, stated.get("runtime", minutes), memory, tasks, most)
