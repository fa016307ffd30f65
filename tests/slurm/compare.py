"""Compares the result folders of a local run and a Slurm run, and checks what Slurm was given."""

import sys
from pathlib import Path

import pandas as pd

from krho.results.tables.csv_tables import EXPERIMENTS, read_table

local, cluster, job_list = map(Path, sys.argv[1:])

rows = 0
for experiment in EXPERIMENTS:
    here, there = (read_table(run / "tables" / f"{experiment}.csv") for run in (local, cluster))
    there = there[there["algorithm"] != "needy"].reset_index(drop=True)
    assert len(here) == len(there) > 0, experiment
    timed_out = (here["status"] == "time_limit") | (there["status"] == "time_limit")
    columns = here.columns.drop(["seconds", "commit", "memory_mb"])
    pd.testing.assert_frame_equal(here.loc[~timed_out, columns], there.loc[~timed_out, columns])
    rows += (~timed_out).sum()

jobs = job_list.read_text().splitlines()
needy = [job.split()[:3] for job in jobs if "needy" in job]
assert [job[:2] for job in needy] == [
    ["FAILED", "600M"],
    ["TIMEOUT", "1200M"],
    ["COMPLETED", "2400M"],
], needy
assert (needy[0][2], needy[2][2]) == ("10:00", "40:00"), needy
theory = read_table(cluster / "tables" / "theory.csv").set_index("algorithm")
assert theory.loc["needy", "shortcuts"].tolist() == theory.loc["dp", "shortcuts"].tolist()
assert all(job.startswith(("COMPLETED", "COMPLETING")) for job in jobs if "needy" not in job), jobs
for rule in ("compile_kernels", "gilbert", "read_graphs", "run_heuristics", "run_exact"):
    assert any(rule in job for job in jobs), f"{rule} did not run on Slurm"
assert not any("gather_tables" in job or "draw_figures" in job for job in jobs), jobs
assert (cluster / "claims.csv").exists()
print(f"{len(jobs)} Slurm jobs gave the same {rows} rows as the local run")
