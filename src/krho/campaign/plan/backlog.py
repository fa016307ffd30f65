"""Which runs are left: those without a record, and those whose record no longer holds."""

import functools
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from krho.campaign.config.contenders import Contender
from krho.campaign.plan.batches import ATTEMPTS
from krho.campaign.plan.campaign import Campaign
from krho.campaign.plan.catalog import real_candidates
from krho.campaign.plan.costs import run_memory_mb
from krho.campaign.plan.sources import Source
from krho.campaign.plan.tasks import Run, Task
from krho.campaign.store.kept import Kept
from krho.campaign.store.records import Record, has_answer, read_record, stored_keys
from krho.campaign.store.storage import read_json
from krho.results.tables.csv_tables import FAILURES

DAMAGED = "damaged"
OTHER_GRAPH = "made on another reading of their graph's file"
MORE_MEMORY = "out of memory with less than there is now"
NOT_KEPT = "without the solution that keep_solutions asks for"

_MORE = 1.1  # The free memory is never the same twice.


@dataclass
class Backlog:
    """`tasks` holds the runs that are left. `void` has the reason for each record to set aside.

    The counts are by experiment. `least_mb` is the memory to start with, by a run's key.
    """

    tasks: list[Task] = field(default_factory=list)
    void: dict[str, str] = field(default_factory=dict)
    least_mb: dict[str, int] = field(default_factory=dict)
    planned: Counter[str] = field(default_factory=Counter)
    finished: Counter[str] = field(default_factory=Counter)
    failed: Counter[str] = field(default_factory=Counter)


def backlog(
    campaign: Campaign,
    tasks: Iterable[Task],
    stated_mb: Callable[[Contender], int | None] | None = None,
) -> Backlog:
    """Open the record of each run.

    At a new start, `stated_mb` gives the memory that a profile fixes for an algorithm's jobs, if
    any. Only then are runs that lacked memory considered again.
    """
    found, stored = Backlog(), stored_keys(campaign.folder)
    must_keep = campaign.config.get("keep_solutions")
    kept = functools.cache(lambda: Kept(campaign.folder))  # Most groups have no record to look up.
    for task in tasks:
        left = []
        for run in task.runs:
            key = task.key(run) if stored else ""
            if key not in stored:
                left.append(run)
                continue
            record = read_record(campaign.folder, key)
            if record is None:
                found.void[key] = DAMAGED
            elif task.source.fingerprint not in ("", record["fingerprint"]):
                found.void[key] = OTHER_GRAPH
            elif must_keep and has_answer(record) and not kept().has(record):
                found.void[key] = NOT_KEPT
            elif stated_mb and _gets_more(campaign, task, run, record, stated_mb):
                found.void[key] = MORE_MEMORY
                found.least_mb[key] = 2 * (record.get("memory_mb") or 0)
            else:
                found.failed[task.experiment] += record["status"] in FAILURES
                continue
            left.append(run)
        found.planned[task.experiment] += len(task.runs)
        found.finished[task.experiment] += len(task.runs) - len(left)
        if left:
            found.tasks.append(replace(task, runs=tuple(left)))
    return found


def unread_real_runs(campaign: Campaign) -> int:
    """Until the real graphs are read, count the runs on those that are known, if any."""
    if campaign.catalog("real") is not None:
        return 0
    listing = campaign.folder.listing(campaign.versions["repository"])
    graphs = len(real_candidates(campaign.config, []))
    graphs += len(read_json(listing)["entries"]) if listing.exists() else 0
    tasks = campaign.tasks_on("real", Source("file", "", ""))
    runs = sum(len(task.runs) for task in tasks)
    return max(graphs, bool(campaign.versions["repository"])) * runs


def _gets_more(
    campaign: Campaign,
    task: Task,
    run: Run,
    record: Record,
    stated_mb: Callable[[Contender], int | None],
) -> bool:
    if record["status"] != "out_of_memory":
        return False
    contender, budget = campaign.contenders[run.algorithm], campaign.budget_mb
    if not (offered := stated_mb(contender)):
        has_grown = budget > _MORE * (record.get("budget_mb") or 0)
        offered = budget if has_grown else run_memory_mb(task, run, contender) << (ATTEMPTS - 1)
    return min(offered, budget) > _MORE * (record.get("memory_mb") or 0)
