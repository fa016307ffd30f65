"""A working directory with its own copy of krho, so that a test can edit the code it runs."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
import yaml

from krho.campaign.config.home import HOME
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

# A heuristic that does as the file `orders` says, once it meets the graph with 14 nodes.
MOODY = """
import os, pathlib, signal, time
from krho.heuristics.paper import dp
from krho.problem.run import Outcome
from krho.problem.shortcuts import no_shortcuts

def moody(problem, options):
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
"""


class Lab:
    def __init__(self, folder):
        self.code, self.directory = folder / "code", folder / "my campaign"
        self.results = self.directory / "results" / "tiny"
        self.config = yaml.safe_load(TINY)
        self.environment = os.environ | {"PYTHONPATH": str(self.code / "src")}
        self.started = []
        for name in ("src", "workflow", "config", "profiles", "examples", "envs"):
            shutil.copytree(HOME / name, self.code / name)
        shutil.copy(HOME / "Snakefile", self.code)
        (self.directory / "config").mkdir(parents=True)
        (self.directory / "data" / "graphs").mkdir(parents=True)

    def edit(self, path, old, new):
        file = self.code / "src" / "krho" / path
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))

    def add_moody_heuristic(self):
        (self.code / "src" / "krho" / "heuristics" / "moody.py").write_text(MOODY)
        entry = '"moody": Algorithm("krho.heuristics.moody:moody", revision=1),'
        self.edit("algorithms.py", "ALGORITHMS = {", "ALGORITHMS = {" + entry)
        self.config["heuristics"] = ["dp", "moody"]
        self.config["small"] = {"sizes": [12, 14, 16], "samples": 1}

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

    def make_tables(self, cores=2, **options):
        return self.run("--cores", str(cores), "--", "tables", **options)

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

    def new_runs(self):
        """Make the tables, and return the (graph, algorithm) that ran. No old record may change."""
        before = self.records()
        self.make_tables()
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
