"""Looking at a campaign's records, and having runs done again."""

from collections.abc import Iterator, Sequence

from krho.campaign.control.selection import selected
from krho.campaign.plan.backlog import DAMAGED, backlog, unread_real_runs
from krho.campaign.plan.campaign import GROUPS, Campaign
from krho.campaign.run.gather import finished_rows
from krho.campaign.store.lock import is_running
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
