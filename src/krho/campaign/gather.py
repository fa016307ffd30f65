"""Turns records into tables, of a finished campaign or of a running one."""

import json
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from krho.algorithms import ALGORITHMS
from krho.campaign.plan.campaign import GROUPS, Campaign
from krho.campaign.plan.catalog import real_candidates
from krho.campaign.plan.grid import model_parameters, tasks_on
from krho.campaign.plan.sources import Source
from krho.campaign.store.provenance import write_provenance
from krho.campaign.store.records import Record, finished_keys, read_record
from krho.campaign.store.storage import read_json, write_text
from krho.errors import InputError, InvalidSolutionError
from krho.results.tables import csv_tables as tables

_ORDER = ("model", "size", "sample", "graph", "k", "rho", "rho_rule", "algorithm")


@dataclass(frozen=True)
class Progress:
    """How many of an experiment's rows there are."""

    experiment: str
    finished: int
    planned: int


def progress(campaign: Campaign) -> list[Progress]:
    """Count the finished runs, without opening their records."""
    keys = finished_keys(campaign.folder)
    planned, finished = Counter({"real": _unread_real_runs(campaign)}), Counter[str]()
    for group in GROUPS:
        for task in campaign.tasks(group):
            planned[task.experiment] += len(task.runs)
            finished[task.experiment] += sum(task.key(run) in keys for run in task.runs)
    return [Progress(name, finished[name], planned[name]) for name in tables.EXPERIMENTS]


def gather_finished(campaign: Campaign) -> None:
    """Write the tables of a campaign whose jobs are all done."""
    if missing := sum(part.planned - part.finished for part in progress(campaign)):
        raise InputError(f"{missing} records are missing: run the campaign again")
    stamp = campaign.folder.gathered(campaign.version)
    for older in stamp.parent.glob("*"):
        older.unlink()
    write_tables(campaign, campaign.folder.root)
    write_text(stamp, "")


def write_tables(campaign: Campaign, destination: Path) -> None:
    """Write the finished rows and their provenance, unless rows contradict each other."""
    rows = _finished_rows(campaign)
    folder = destination / "tables"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=campaign.folder.work) as staging:
        for name, experiment_rows in rows.items():
            _check_same_graphs(experiment_rows)
            _write_checked(Path(staging, f"{name}.csv"), experiment_rows)
        for table in Path(staging).iterdir():
            table.replace(folder / table.name)
    _, left_out = campaign.catalog("real") or ([], [])
    left_out.sort(key=lambda row: row["graph"])
    tables.write_table(folder / "left_out.csv", tables.LEFT_OUT_COLUMNS, left_out)
    # The count is of the rows above, as a running campaign may have finished more by now.
    counts = [vars(part) | {"finished": len(rows[part.experiment])} for part in progress(campaign)]
    tables.write_table(folder / "progress.csv", tables.PROGRESS_COLUMNS, counts)
    every_row = [row for experiment_rows in rows.values() for row in experiment_rows]
    write_provenance(destination, campaign.config, campaign.solver, every_row)


def _finished_rows(campaign: Campaign) -> dict[str, list[Record]]:
    rows: dict[str, list[Record]] = {name: [] for name in tables.EXPERIMENTS}
    for group in GROUPS:
        for task in campaign.tasks(group):
            parameters = ""
            if task.experiment in ("small", "large"):
                values = model_parameters(campaign.config, task.source.model)
                parameters = json.dumps(values, sort_keys=True)
            for run in task.runs:
                if record := read_record(campaign.folder, task.key(run)):
                    record |= {"family": record["model"], "parameters": parameters}
                    record["weighted"] = task.source.recipe.get("weighted", False)
                    record["exact"] = ALGORITHMS[record["algorithm"]].exact
                    rows[task.experiment].append(record)
    for experiment_rows in rows.values():
        experiment_rows.sort(key=lambda row: [row[column] for column in _ORDER])
    return rows


def _write_checked(path: Path, rows: list[Record]) -> None:
    from krho.results.tables.consistency import check_consistency

    tables.write_table(path, tables.RUN_COLUMNS, rows)
    check_consistency(tables.read_table(path))


def _check_same_graphs(rows: list[Record]) -> None:
    """A new version of a generator or reader may give another graph for the same name."""
    first: dict[str, Any] = {}
    for row in rows:
        other = first.setdefault(row["graph"], row)
        if row["fingerprint"] != other["fingerprint"]:
            raise InvalidSolutionError(
                f"the rows for {row['graph']} come from different graphs, made with "
                f"{other['versions']} and {row['versions']}: run the campaign under a new name"
            )


def _unread_real_runs(campaign: Campaign) -> int:
    """Until the real graphs are read, count those that are known, and at least one."""
    if campaign.catalog("real") is not None:
        return 0
    listing = campaign.folder.listing(campaign.versions["repository"])
    graphs = len(real_candidates(campaign.config, []))
    graphs += len(read_json(listing)["entries"]) if listing.exists() else 0
    tasks = tasks_on(campaign, "real", Source("file", "", ""))
    return max(1, graphs) * sum(len(task.runs) for task in tasks)
