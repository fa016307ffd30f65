"""Looking at a campaign's records, having runs done again, and taking in another folder's."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from krho.campaign.control.selection import selected
from krho.campaign.plan.backlog import DAMAGED, backlog, unread_real_runs
from krho.campaign.plan.campaign import GROUPS, Campaign
from krho.campaign.run.gather import finished_rows
from krho.campaign.store.folder import Folder
from krho.campaign.store.lock import is_running
from krho.campaign.store.records import (
    Record,
    all_records,
    read_record,
    set_aside,
    write_record,
)
from krho.errors import InputError
from krho.results.tables.csv_tables import EXPERIMENTS


def status_lines(campaign: Campaign) -> Iterator[str]:
    """How many runs are done, have failed and are left."""
    found = backlog(campaign, (task for group in GROUPS for task in campaign.tasks(group)))
    found.planned["real"] += unread_real_runs(campaign)
    for name in (name for name in EXPERIMENTS if found.planned[name]):
        finished, planned = found.finished[name], found.planned[name]
        failed = f", of which {found.failed[name]} failed" if found.failed[name] else ""
        yield f"{name:<7}{finished:>8} of {planned} runs ({100 * finished // planned}%){failed}"
    if damaged := [*found.void.values()].count(DAMAGED):
        yield f"Damaged records: {damaged}. The next start sets them aside and redoes their runs."
    yield f"{'A' if is_running() else 'No'} campaign is running in this directory."


def chosen_keys(campaign: Campaign, choices: Sequence[str]) -> list[str]:
    """The records of the finished runs that `choices` select."""
    rows, _ = finished_rows(campaign)
    every_row = (row for experiment_rows in rows.values() for row in experiment_rows)
    return list(dict.fromkeys(row["key"] for row in selected(every_row, choices)))


def merge_records(other: Path, folder: Folder) -> tuple[int, int]:
    """Copy the records of `other`. Returns how many were taken, and how many it has.

    Where both have a run, ours stays, unless it has no result and the other has one.
    """
    theirs = Folder(other)
    if not theirs.records.is_dir() and not theirs.archive.is_file():
        raise InputError(f"{other} has no folder records: give a result folder that was run")
    # All are read first, so that one of a newer format leaves nothing half merged.
    records = all_records(theirs)
    taken = 0
    for key, record in records.items():
        ours = read_record(folder, key)
        if record and (not ours or (_has_result(record) and not _has_result(ours))):
            if folder.record(key).exists():
                set_aside(folder, key)
            write_record(folder, key, record)
            taken += 1
    return taken, len(records)


def _has_result(record: Record) -> bool:
    return record["shortcuts"] is not None or record.get("lower_bound") is not None
