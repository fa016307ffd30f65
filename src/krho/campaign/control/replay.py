"""From a row of a result table to its graph file and its shortcuts."""

import contextlib
import faulthandler
import json
import math
import os
import shlex
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from krho.bounds.certificate import Certificate, write_certificate
from krho.campaign.config.contenders import variants
from krho.campaign.config.settings import Config, merge_config, read_yaml
from krho.campaign.control.check import KeptRows
from krho.campaign.control.selection import selected
from krho.campaign.invocation import put_this_python_first
from krho.campaign.plan import grid
from krho.campaign.plan.catalog import read_catalog, real_candidates
from krho.campaign.plan.sources import Source
from krho.campaign.plan.tasks import Task
from krho.campaign.run.instances import Loader
from krho.campaign.run.measure import Measurement
from krho.campaign.store.folder import RESULTS, Folder, campaign_folder
from krho.campaign.store.provenance import portable_config
from krho.campaign.store.storage import read_json
from krho.errors import InputError, one_of
from krho.external.program import FILES, LOG
from krho.graph.write import write_graph
from krho.instances.models.generate import generate
from krho.problem.problem import Problem, make_problem
from krho.problem.run import Options
from krho.problem.shortcut_file import write_shortcuts
from krho.results.tables.csv_tables import EXPERIMENTS, read_table, stored_table
from krho.runtime.files import file_checksum
from krho.runtime.machine import available_cores, thread_limits

Row = dict[str, Any]

_OF_AN_EARLIER_ROW = ("shortcuts.csv", "certificate.npz", *FILES.values(), LOG)
_BY_MACHINE = "what is found within a time limit depends on the machine"


def replay(table: Path, choices: Sequence[str], output: Path, again: bool) -> Iterator[str]:
    """Write the row's graph and its answer, which was kept or is found again. Yields its news."""
    row, results = _chosen_row(table, choices), table.resolve().parents[1]
    shown, output = output, output.absolute()
    # A config's paths start at the folder that holds results/.
    directory = next((up.parent for up in results.parents if up.name == RESULTS.name), Path())
    kept = KeptRows(results) if row["kept_solution"] else None
    with contextlib.chdir(directory):
        problem = kept.problem(row) if kept else _problem(_saved_config(results), results, row)
        measurement = None if kept and not again else _measurement(results, row, output)
        output.mkdir(parents=True, exist_ok=True)
        write_graph(problem.graph, output / "graph.mtx")
        for name in _OF_AN_EARLIER_ROW:
            (output / name).unlink(missing_ok=True)
        yield f"The graph {row['graph']} is in {shown / 'graph.mtx'}"
        if measurement:
            found = measurement.run(problem)
            answer = found.shortcuts if measurement.contender.traits.solves else found.certificate
        elif kept:
            answer = kept.checked_answer(row, available_cores())
    which = "" if measurement else "kept "
    if isinstance(answer, Certificate):
        write_certificate(answer, output / "certificate.npz")
        yield f"A {which}certificate of {answer.lower_bound:,} is in {shown / 'certificate.npz'}"
        if answer.lower_bound != row["lower_bound"]:
            yield f"The table has {row['lower_bound']:,.0f}: {_BY_MACHINE}."
        return
    write_shortcuts(problem.graph, answer, output / "shortcuts.csv")
    size = len(answer.sources)
    yield f"The {which}shortcuts by {row['algorithm']} ({size:,}) are in {shown / 'shortcuts.csv'}"
    if measurement and size != row["shortcuts"]:
        yield _difference(row, measurement.contender.traits.revision)
    yield f"To check them: {_verify_command(problem, shown)}"


def _measurement(results: Path, row: Row, output: Path) -> Measurement:
    entered = {one.name: one for one in variants(_saved_config(results), row["entry"])}
    contender = entered[one_of("algorithm", row["algorithm"], entered)]
    if not contender.is_ours:
        contender.watched_files()
        put_this_python_first()
        os.environ.update(thread_limits(row["threads"]))
    limit = None if math.isnan(row["time_limit"]) else row["time_limit"]
    solver = contender.solver or json.loads((results / "provenance.json").read_bytes())["solver"]
    options = Options(row["algorithm_seed"], row["threads"], limit, contender.effort, solver)
    return Measurement(contender, options, _alarm, keep_in=output)


def _chosen_row(table: Path, choices: Sequence[str]) -> Row:
    if not stored_table(table).is_file():
        raise InputError(f"there is no table {table}: give one like results/quick/tables/small.csv")
    experiment = one_of("table", table.name.partition(".")[0], EXPERIMENTS)
    rows = read_table(table).assign(experiment=experiment).to_dict("records")
    if len(choices) == 1 and choices[0].isdecimal():
        if not 2 <= int(choices[0]) <= len(rows) + 1:
            raise InputError(f"{table} has the rows 2 to {len(rows) + 1}; row 1 is its header")
        return rows[int(choices[0]) - 2]
    first, *others = selected(rows, choices)
    for column in ("graph", "algorithm", "k", "rho_rule", "repetition"):
        if any(row[column] != first[column] for row in others):
            hint = shlex.quote(f"{column}={first[column]}")
            raise InputError(f"{len(others) + 1} rows match: add a choice such as {hint}")
    return first


def _saved_config(results: Path) -> Config:
    """`config.yaml` belongs to the tables, but has lost its absolute paths. `work/` has them."""
    saved = read_yaml(results / "config.yaml")
    if Folder(results).campaign.exists():
        latest = read_json(Folder(results).campaign)["config"]
        if portable_config(latest) == merge_config(saved):
            return latest
    return merge_config(saved)


def _problem(config: Config, results: Path, row: Row) -> Problem:
    instance = (row["k"], row["rho_rule"], row["one_way"], row["ties"])
    source = _source(config, results, row)
    if source.kind == "random" and not Path(source.path).exists():
        graph = generate(source.family, source.size, seed=source.seed, **source.recipe)
        problem = make_problem(graph, *instance)
    else:
        if source.kind == "file":
            if not Path(source.path).is_file():
                raise InputError(f"{source.path} is missing: run the campaign again to get it")
            source = replace(source, checksum=source.checksum or file_checksum(source.path))
        problem = Loader().instance(Task(row["experiment"], source, *instance, 1, ())).problem
    if (problem.graph.nodes, problem.graph.edges) != (row["n"], row["m"]):
        raise InputError(f"{row['graph']} is no longer the graph that the row was measured on")
    return problem


def _source(config: Config, results: Path, row: Row) -> Source:
    if row["experiment"] == "real":
        sources = [*_catalogued(results, "real"), *real_candidates(config, [])]
        found = [source for source in sources if source.name == row["graph"]]
    else:
        listed = (*grid.model_sources(config), *grid.theory_sources(config))
        wanted = (row["experiment"], row["graph"], row["seed"])
        found = [one for part, one in listed if (part, one.shown_name, one.seed) == wanted]
        read = {source.path: source.checksum for source in _catalogued(results, "own")}
        found = [replace(source, checksum=read.get(source.path, "")) for source in found]
    if not found:
        raise InputError(f"the file of {row['graph']} is not here: run the campaign here first")
    return found[0]


def _catalogued(results: Path, group: str) -> list[Source]:
    """The graph files as they were read for the tables."""
    provenance = json.loads((results / "provenance.json").read_bytes())
    work = campaign_folder(results)
    versions = provenance.get("catalogs") or (
        read_json(work.campaign)["versions"] if work.campaign.exists() else {}
    )
    catalog = work.catalog(group, versions.get(group, ""))
    return read_catalog(catalog).graphs if catalog.exists() else []


def _alarm(seconds: float | None) -> None:
    """At the limit, show where the algorithm is, and exit."""
    faulthandler.cancel_dump_traceback_later()
    if seconds is not None:
        terminal = sys.__stderr__ or sys.stderr
        faulthandler.dump_traceback_later(max(seconds, 0.001), exit=True, file=terminal)


def _difference(row: Row, revision: int) -> str:
    if math.isnan(row["shortcuts"]):
        return f"The table has no solution there: its status is {row['status']}."
    if revision != row["revision"]:
        cause = f"it was made with revision {row['revision']}, and this is revision {revision}"
    elif row["seconds"] >= row["time_limit"]:
        cause = _BY_MACHINE
    else:
        cause = "the algorithm was edited since, or is not determined by its seed"
    return f"The table has {row['shortcuts']:,.0f} shortcuts: {cause}."


def _verify_command(problem: Problem, output: Path) -> str:
    graph = problem.graph
    flags = {
        "--weighted": graph.weighted,
        "--directed": graph.directed,
        "--one-way": problem.one_way,
    }
    files = [str(output / "graph.mtx"), str(output / "shortcuts.csv")]
    numbers = ["-k", str(problem.k), "--rho", str(problem.rho), "--ties", problem.ties]
    return shlex.join(["krho", "verify", *files, *numbers, *filter(flags.get, flags)])
