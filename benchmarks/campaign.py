"""Measures the campaign itself. Run it from the root of the checkout.

overhead ARGUMENTS   run `krho campaign ARGUMENTS`, and split its CPU time
estimate FOLDER      the paper preset's core-hours, scaled from the rows of a result folder
planning             the time to plan the paper preset over the repository's listing
resources            each algorithm's time and peak memory beside what its job declares
"""

import argparse
import contextlib
import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from krho.campaign.config.settings import merge_config
from krho.campaign.plan.campaign import new_campaign
from krho.campaign.plan.costs import run_memory_mb, run_seconds
from krho.campaign.plan.grid import tasks_on
from krho.campaign.plan.sources import Source, generate_file
from krho.campaign.plan.tasks import Run, Task
from krho.campaign.store.storage import read_json, write_json
from krho.instances.repository.client import list_graphs
from krho.results.tables.csv_tables import EXPERIMENTS, read_table

SHARED = Path(os.environ.get("KRHO_SHARED", Path(__file__).parents[2] / "shared")).absolute()
LISTING = SHARED / "network-repository" / "listing-2017.csv"
CAMPAIGN = [sys.executable, "-m", "krho", "campaign"]
OFFLINE = {"solver": "highs", "real": {"repository": {"enabled": False}}}


def overhead(arguments: list[str]) -> None:
    """Everything but solving and verifying is overhead: generating and drawing too."""
    parser = argparse.ArgumentParser()
    parser.add_argument("--directory", type=Path, default=Path())
    results = parser.parse_known_args(arguments)[0].directory / "results"
    before, began = set(results.glob("*/records/*/*.json")), time.perf_counter()
    subprocess.run([*CAMPAIGN, *arguments], check=True)
    total, wall = _cpu_of_children(), time.perf_counter() - began
    records = [read_json(path) for path in set(results.glob("*/records/*/*.json")) - before]
    useful = sum(record.get("cpu_seconds", 0) for record in records)
    print(f"{len(records)} new runs in {wall:.0f} s, with {total:.0f} s of CPU time")
    print(f"solving and verifying: {useful:.0f} s of CPU time")
    print(f"overhead: {total - useful:.0f} s, {1 - useful / total:.1%} (target: under 15%)")


def estimate(folder: Path) -> None:
    """Scale the cost model to the measured rows, and sum it over the paper's grid."""
    paper = new_campaign(merge_config({"preset": "paper", **OFFLINE}))
    tasks = list(paper.tasks("built-in"))
    tasks += [task for source in _listed_graphs() for task in tasks_on(paper, "real", source)]
    measured: dict[tuple[Any, ...], list[float]] = defaultdict(lambda: [0.0, 0.0])
    exact_rows = defaultdict(list)
    for experiment in EXPERIMENTS:
        table = read_table(folder / "tables" / f"{experiment}.csv").dropna(subset="seconds")
        for row in table.itertuples():
            if row.solver:
                exact_rows[row.model, row.size, row.algorithm].append(row)
                continue
            # The model's guess is what the planner would have made: from the size asked for.
            edges = round(row.m * row.size / max(1, row.n))
            source = Source("", row.model, "", nodes=row.size, edges=edges)
            task = Task(experiment, source, row.k, row.rho_rule, True, "any", 1, ())
            sums = measured[_kind(task, row.algorithm)]
            sums[0] += row.seconds * row.threads
            sums[1] += run_seconds(task, Run(row.algorithm, 1))
    hours: dict[tuple[str, str], list[float]] = defaultdict(lambda: [0.0, 0.0])
    for task in (task for task in tasks if task.experiment != "theory"):
        for run in task.runs:
            if run.time_limit is None:
                took, guessed = measured.get(_kind(task, run.algorithm), (1, 1))
                least = most = run_seconds(task, run) * took / guessed
            else:
                rows = exact_rows[task.source.model, task.source.size, run.algorithm]
                least, most = _exact_range(rows, run.time_limit)
            alone = run.algorithm == "cover" or run.time_limit
            sums = hours[task.experiment, run.algorithm if alone else "the paper's heuristics"]
            sums[0] += least / 3600
            sums[1] += most / 3600
    hours["all", ""] = [sum(column) for column in zip(*hours.values(), strict=True)]
    print("| Experiment | Algorithms | Core-hours, at least | At most |\n|---|---|---|---|")
    for (experiment, name), (least, most) in hours.items():
        print(f"| {experiment} | {name} | {least:.1f} | {most:.1f} |")


def planning() -> None:
    """A dry run, with the listing's sizes standing in for those of the downloaded files."""
    with tempfile.TemporaryDirectory() as directory, contextlib.chdir(directory):
        began = time.perf_counter()
        graphs = _listed_graphs()
        selecting = time.perf_counter() - began
        paper = new_campaign(merge_config({"preset": "paper", **OFFLINE}))
        catalog = paper.folder.catalog("real", paper.versions["real"])
        write_json(catalog, {"graphs": [*map(asdict, graphs)], "left_out": []})
        offline = ["--config", "solver=highs", "real={repository: {enabled: false}}"]
        began = time.perf_counter()
        subprocess.run(
            [*CAMPAIGN, "--preset", "paper", "--", "-n", "--quiet", *offline], check=True
        )
        print(f"selecting {len(graphs)} graphs: {selecting:.1f} s")
        print(f"planning: {time.perf_counter() - began:.1f} s, {_cpu_of_children():.1f} s of CPU")


def resources(size: int, exact_size: int) -> None:
    """On Gilbert graphs, the dearest model, at ρ = n−1. Each run has a process of its own."""
    limits = {"time_limit": 20, "max_size": exact_size}
    changes = {
        **OFFLINE,
        "preset": "test",
        "models": {"hyperbolic": None, "markov": None},
        "small": {"sizes": [exact_size], "samples": 1, "exact": {"ilp": limits, "exact": limits}},
        "large": {"sizes": [size], "k": [3], "rho": ["n-1"]},
        "theory": {"enabled": False},
    }
    print("| Algorithm | n | CPU s | Expected | Peak MB | Declared |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as directory, contextlib.chdir(directory):
        for task in new_campaign(merge_config(changes)).tasks("built-in"):
            _in_child(generate_file, task.source)
            for run in task.runs:
                if run.time_limit or task.experiment == "large":
                    _in_child(_print_resources, replace(task, runs=(run,)))


def _in_child(function: Any, argument: Any) -> None:
    child = multiprocessing.get_context("fork").Process(target=function, args=(argument,))
    child.start()
    child.join()


def _print_resources(task: Task) -> None:
    import threading

    import psutil

    from krho.api import compile_kernels
    from krho.campaign.run.measure import Loader, measure

    (run,), process, peak = task.runs, psutil.Process(), 0

    def watch() -> None:  # An exact algorithm's solver has a process of its own.
        nonlocal peak
        while True:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)

    compile_kernels([run.algorithm])
    threading.Thread(target=watch, daemon=True).start()
    record = measure(task, Loader().instance(task), run, 1)
    peak = max(peak, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024)
    print(
        f"| `{run.algorithm}` | {task.source.size} | {record['cpu_seconds']:.2f} "
        f"| {run_seconds(task, run):.2f} | {peak / 1e6:.0f} | {run_memory_mb(task, run)} |",
        flush=True,
    )


def _kind(task: Task, algorithm: str) -> tuple[Any, ...]:
    return task.experiment, "" if task.experiment == "real" else task.source.model, algorithm


def _exact_range(rows: list[Any], limit: float) -> tuple[float, float]:
    """A run that met a shorter limit, or was never tried, may take up to the paper's."""
    if not rows:
        return 0, limit
    most = [row.seconds if row.status == "optimal" else limit for row in rows]
    return sum(row.seconds for row in rows) / len(rows), sum(most) / len(rows)


def _listed_graphs() -> list[Source]:
    if not LISTING.exists():
        print("without the listing under KRHO_SHARED, the real graphs are left out")
        return []
    with tempfile.TemporaryDirectory() as cache:
        entries = list_graphs(LISTING, cache, max_nodes=10_000).entries
    sizes = [(entry, entry.nodes or 0, entry.edges or 0) for entry in entries]
    return [Source("file", e.category, e.key, n, nodes=n, edges=m) for e, n, m in sizes]


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["overhead", *rest]:
            overhead(rest)
        case ["estimate", results]:
            estimate(Path(results))
        case ["planning"]:
            planning()
        case ["resources", *sizes]:
            resources(*map(int, sizes or ["2000", "40"]))
        case _:
            sys.exit(__doc__)
