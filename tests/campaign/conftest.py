"""A user's working directory, in which the real workflow runs.

Faults come in through two seams: the config's `algorithms`, and the registry, which each process
of a campaign changes at its start as `Lab.register` says.
"""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
import yaml

from krho.results.tables.csv_tables import EXPERIMENTS, read_table

TINY = """
heuristics: [dp]
solver: highs
models: {hyperbolic: null, markov: null}
small: {sizes: [12], samples: 2}
large: {enabled: false}
real: {enabled: false}
theory: {enabled: false}
"""

# Heuristics that do as the file `orders` says, once they meet the graph with 14 nodes.
MOODY = """
import os, pathlib, signal, time
from krho.heuristics.paper import dp
from krho.problem.run import Options, Outcome
from krho.problem.shortcuts import no_shortcuts

def registered(problem, options):
    orders = pathlib.Path("orders")
    order = orders.read_text() if orders.exists() and problem.graph.nodes == 14 else ""
    if order:
        with open("met", "a") as met:
            print(os.environ["KRHO_MEMORY_MB"], os.environ["OMP_NUM_THREADS"], file=met)
    if order == "hang":
        time.sleep(120)
    if order == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    if order == "cheat once":
        orders.unlink()
        return Outcome(no_shortcuts())
    return dp(problem, options)

def entered(problem, seed):
    return zip(*registered(problem, Options(seed)).shortcuts[:2])
"""


class Lab:
    def __init__(self, folder):
        self.seam, self.directory = folder / "seam", folder / "my campaign"
        self.results = self.directory / "results" / "tiny"
        self.config = yaml.safe_load(TINY)
        paths = [str(self.seam), *filter(None, [os.environ.get("PYTHONPATH")])]
        self.environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
        self.started = []
        self.seam.mkdir()
        (self.directory / "config").mkdir(parents=True)
        (self.directory / "data" / "graphs").mkdir(parents=True)

    def register(self, name, entry, revision=1):
        """Make `entry` one of krho's own algorithms."""
        (self.seam / "sitecustomize.py").write_text(
            "from krho.algorithms import ALGORITHMS, Algorithm\n"
            f"ALGORITHMS[{name!r}] = Algorithm({entry!r}, {revision})\n"
        )

    def add_moody_heuristic(self, is_ours=False):
        (self.seam / "moody.py").write_text(MOODY)
        if is_ours:
            self.register("moody", "moody:registered")
        else:
            self.config["algorithms"] = {"moody": {"function": "moody:entered"}}
        self.config["heuristics"] = ["dp", "moody"]
        self.config["small"] = {"sizes": [12, 14, 16], "samples": 1}

    def call(self, *command, exit_code=0):
        """Run `krho` or `snakemake` as the user would, and return what it printed."""
        done = subprocess.run(
            [sys.executable, "-m", *command],
            cwd=self.directory,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert done.returncode == exit_code, done.stdout
        return done.stdout

    def start(self, *arguments, **options):
        (self.directory / "config" / "tiny.yaml").write_text(yaml.safe_dump(self.config))
        process = subprocess.Popen(
            [sys.executable, "-m", "krho", "campaign", "--preset", "tiny", *arguments],
            cwd=self.directory,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            **options,
        )
        self.started.append(process)
        return process

    def run(self, *arguments, exit_code=0, **options):
        process = self.start(*arguments, **options)
        output = process.communicate(timeout=900)[0]
        assert process.returncode == exit_code, output
        return output

    def make_tables(self, *arguments, cores=2, extra=(), **options):
        self.output = self.run(*arguments, "--cores", str(cores), "--", "tables", *extra, **options)
        return self.output

    def wait_for(self, name, process):
        deadline = time.monotonic() + 900
        while not (self.directory / name).exists():
            assert process.poll() is None, process.stdout.read()
            assert time.monotonic() < deadline
            time.sleep(0.1)

    def rows(self):
        tables = [read_table(self.results / "tables" / f"{name}.csv") for name in EXPERIMENTS]
        return pd.concat(tables).set_index(["graph", "algorithm"]).sort_index()

    def records(self):
        """{(file, time of writing): record}, so that a rerun shows even if it gives the same."""
        files = self.results.glob("records/*/*.json")
        return {
            (path.name, path.stat().st_mtime_ns): json.loads(path.read_text()) for path in files
        }

    def new_runs(self, **options):
        """Make the tables, and return the (graph, algorithm) that ran. No old record may change."""
        before = self.records()
        self.make_tables(**options)
        after = self.records()
        assert before.keys() <= after.keys()
        return sorted(
            (after[key]["graph"], after[key]["algorithm"]) for key in after.keys() - before
        )


@pytest.fixture
def lab(tmp_path):
    lab = Lab(tmp_path)
    yield lab
    for process in lab.started:
        if process.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.communicate()
