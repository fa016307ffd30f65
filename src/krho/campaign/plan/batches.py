"""Packs unfinished runs into jobs. How they are packed never changes a result."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace

from krho.campaign.plan.costs import run_memory_mb, run_seconds
from krho.campaign.plan.tasks import Task, task_from_json
from krho.campaign.store.folder import Folder
from krho.campaign.store.storage import read_json, write_json

_SLOW_NODE_FACTOR = 3
_LIMITS_PER_SECOND = 4  # Exact runs count with their limits, but most end long before them.
_START_UP_MINUTES = 10


@dataclass(frozen=True)
class Batch:
    """One job. `start` names the start of the campaign that planned it."""

    name: str
    start: str
    seconds: float
    memory_mb: int
    tasks: tuple[Task, ...]

    @property
    def threads(self) -> int:
        """The threads of each of its runs."""
        return self.tasks[0].threads

    @property
    def minutes(self) -> int:
        """The runtime to declare for a first attempt. An exact run keeps its limit on any node."""
        factor = 1.1 if _is_exact(self.tasks[0]) else _SLOW_NODE_FACTOR
        return _START_UP_MINUTES + math.ceil(factor * self.seconds / 60)


def pack(tasks: Iterable[Task], start: str, group: str, batch_seconds: float) -> list[Batch]:
    """Fill batches up to `batch_seconds`. The heuristics of one instance always stay together."""
    lanes: dict[tuple[str, str, int], list[Task]] = defaultdict(list)
    for task in tasks:
        for part in _parts(task):
            kind = "exact" if _is_exact(part) else "heuristics"
            lanes[task.experiment, kind, task.threads].append(part)
    batches: list[Batch] = []
    for (experiment, kind, _), lane in lanes.items():
        room = batch_seconds * (_LIMITS_PER_SECOND if kind == "exact" else 1)
        for filled, seconds in _filled(lane, room):
            name = f"{kind}/{experiment}-{start}-{group}-{len(batches)}"
            memory = max(run_memory_mb(task, run) for task in filled for run in task.runs)
            batches.append(Batch(name, start, seconds, memory, tuple(filled)))
    return batches


def write_batch(folder: Folder, batch: Batch) -> None:
    """Hand a batch to its job."""
    write_json(folder.batch(batch.name), asdict(batch))


def read_batch(folder: Folder, name: str) -> Batch:
    """Undo `write_batch`."""
    fields = read_json(folder.batch(name))
    return Batch(tasks=tuple(map(task_from_json, fields.pop("tasks"))), **fields)


def _is_exact(task: Task) -> bool:
    return task.runs[0].time_limit is not None


def _parts(task: Task) -> Iterator[Task]:
    if heuristics := tuple(run for run in task.runs if run.time_limit is None):
        yield replace(task, runs=heuristics)
    yield from (replace(task, runs=(run,)) for run in task.runs if run.time_limit is not None)


def _filled(lane: list[Task], batch_seconds: float) -> Iterator[tuple[list[Task], float]]:
    filled: list[Task] = []
    total = 0.0
    for task in lane:
        seconds = sum(run_seconds(task, run) for run in task.runs)
        if filled and total + seconds > batch_seconds:
            yield filled, total
            filled, total = [], 0.0
        filled.append(task)
        total += seconds
    yield filled, total
