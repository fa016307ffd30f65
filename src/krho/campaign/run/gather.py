"""Turns records into tables, of a finished campaign or of a running one."""

import json
import shlex
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from krho.campaign.config.contenders import stated_values
from krho.campaign.plan.backlog import unread_real_runs
from krho.campaign.plan.campaign import GROUPS, Campaign
from krho.campaign.plan.catalog import Catalog
from krho.campaign.plan.tasks import Run, Task
from krho.campaign.store.kept import Kept
from krho.campaign.store.provenance import write_provenance
from krho.campaign.store.records import Record, read_record
from krho.errors import InputError, InvalidSolutionError
from krho.results.tables import csv_tables as tables
from krho.results.tables.columns import RUN_COLUMNS
from krho.results.tables.consistency import check_consistency
from krho.runtime.files import write_text

_ORDER = ("model", "point", "size", "sample", "graph", "k", "rho", "rho_rule", "entry")
_IDENTIFYING = ("algorithm", "graph", "k", "rho_rule")

Rows = dict[str, list[Record]]


def gather_finished(campaign: Campaign) -> None:
    """Write the tables of a campaign whose jobs are all done."""
    rows, planned = finished_rows(campaign)
    if missing := planned.total() - sum(map(len, rows.values())):
        raise InputError(f"{missing} records are missing or damaged: run the campaign again")
    write_tables(campaign, campaign.folder.root, rows, planned)
    if any(campaign.folder.solutions.glob("job-*")):
        Kept(campaign.folder).join_job_files()
    every_row = [row for experiment_rows in rows.values() for row in experiment_rows]
    write_text(campaign.folder.failures, "".join(f"{line}\n" for line in _failure_lines(every_row)))
    stamp = campaign.folder.gathered(campaign.version)
    for older in stamp.parent.glob("*"):
        older.unlink()
    write_text(stamp, "")


def finished_rows(campaign: Campaign) -> tuple[Rows, Counter[str]]:
    """Each experiment's rows in order, with their records' `key`, and how many are planned."""
    rows: Rows = {name: [] for name in tables.EXPERIMENTS}
    planned, points = Counter({"real": unread_real_runs(campaign)}), dict[str, int]()
    for task in (task for group in GROUPS for task in campaign.tasks(group)):
        planned[task.experiment] += len(task.runs)
        for run in task.runs:
            if record := read_record(campaign.folder, task.key(run)):
                row = _row(campaign, task, run, record)
                row["point"] = points.setdefault(row["model"] + row["parameters"], len(points))
                rows[task.experiment].append(row)
    places = {name: place for place, name in enumerate(campaign.contenders)}
    for experiment_rows in rows.values():
        experiment_rows.sort(key=lambda row: [*map(row.get, _ORDER), places[row["algorithm"]]])
    return rows, planned


def write_tables(campaign: Campaign, destination: Path, rows: Rows, planned: Counter[str]) -> None:
    """Write the rows and their provenance, unless rows contradict each other."""
    folder = destination / "tables"
    folder.mkdir(parents=True, exist_ok=True)
    left_out = sorted(
        (campaign.catalog("real") or Catalog()).left_out, key=lambda row: row["graph"]
    )
    counts = [
        {"experiment": name, "finished": len(rows[name]), "planned": planned[name]} for name in rows
    ]
    with tempfile.TemporaryDirectory(dir=campaign.folder.work) as staging:
        for name, experiment_rows in rows.items():
            _check_same_graphs(experiment_rows)
            check_consistency(experiment_rows)
            tables.write_table(Path(staging, f"{name}.csv"), RUN_COLUMNS, experiment_rows)
        tables.write_table(Path(staging, "left_out.csv"), tables.LEFT_OUT_COLUMNS, left_out)
        tables.write_table(Path(staging, "progress.csv"), tables.PROGRESS_COLUMNS, counts)
        for table in Path(staging).iterdir():
            table.replace(folder / table.name)
    every_row = [row for experiment_rows in rows.values() for row in experiment_rows]
    write_provenance(destination, campaign.config, campaign.solver, campaign.versions, every_row)


def _row(campaign: Campaign, task: Task, run: Run, record: Record) -> Record:
    """A record, with what the config says of its run. The first records lack `weighted`."""
    source, contender = task.source, campaign.contenders[run.algorithm]
    parameters = "" if source.parameters is None else json.dumps(source.parameters, sort_keys=True)
    row = {"weighted": bool(source.recipe.get("weighted"))} | record
    row |= {
        "key": task.key(run),
        "experiment": task.experiment,
        "graph": source.shown_name,
        "family": source.family or source.model,
        "parameters": parameters,
        "algorithm": contender.name,
        "entry": contender.entry,
        "algorithm_version": campaign.algorithm_version(contender.name),
        "exact": contender.traits.exact,
        "repetition": run.repetition,
        "algorithm_seed": task.seed(run),
        "detail": record.get("detail") or record.get("notice"),
    }
    if values := stated_values(contender.stated):
        row["algorithm_parameters"] = json.dumps(values, sort_keys=True, ensure_ascii=False)
    if "trace" in record:
        row["trace"], row["trace_verified"] = json.dumps(record["trace"]), contender.is_ours
    if "peak_mb" not in record:
        row["cpu_seconds"] = None  # In those records, it includes the verifier's.
    if row["status"] in tables.FAILURES:
        table = campaign.folder.root / "tables" / f"{task.experiment}.csv"
        names = [*_IDENTIFYING, *["repetition"] * any(one.repetition for one in task.runs)]
        words = ["krho", "replay", str(table), *(f"{name}={row[name]}" for name in names)]
        row["cause"], row["repeat"] = row["detail"], shlex.join(words)
        row["detail"] = f"{row['cause']}. To repeat it: {row['repeat']}"
    return row


def _failure_lines(rows: list[Record]) -> Iterator[str]:
    """The first failure of each kind stands for the others."""
    if not (failed := [row for row in rows if row["status"] in tables.FAILURES]):
        return
    yield f"krho: error: {len(failed):,} of {len(rows):,} runs failed, and each has a row"
    kinds: dict[tuple[str, str], list[Record]] = {}
    for row in failed:
        kinds.setdefault((row["entry"], row["status"]), []).append(row)
    for (_, status), (first, *others) in kinds.items():
        more = f" (and {len(others):,} more)" if others else ""
        instance = "{graph}, k = {k}, rho = {rho}".format_map(first)
        yield f"  {first['algorithm']}, {status} on {instance}{more}: {first['cause']}"
        yield f"    {first['repeat']}"
    yield (
        "  An edit to an algorithm reruns it. If the cause lay elsewhere, "
        f"add --rerun status={failed[0]['status']} to krho campaign"
    )


def _check_same_graphs(rows: list[Record]) -> None:
    """A new version of a generator may give another graph for the same name."""
    first: dict[str, Any] = {}
    for row in rows:
        other = first.setdefault(row["graph"], row)
        if row["fingerprint"] != other["fingerprint"]:
            choice = shlex.quote(f"graph={row['graph']}")
            raise InvalidSolutionError(
                f"the rows for {row['graph']} come from different graphs, made with "
                f"{other['versions']} and {row['versions']}: run the campaign under a new name, "
                f"or with --rerun {choice}"
            )
