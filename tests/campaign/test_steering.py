"""The real workflow, steered as any other Snakemake workflow: by targets, forcing and own rules."""

import json
import os
import re
import shutil
import signal
from pathlib import Path

import psutil
import pytest

from krho.campaign.config.home import HOME
from krho.cli import main
from krho.results.tables.csv_tables import read_table

ROOT = Path(__file__).parents[2]
BLOCK = "results/tiny/runs/{}/heuristics-1.csv"
COUNT = """
rule count:
    input: "results/tiny/tables/small.csv"
    output: "count.txt"
    shell: "wc -l < {input} > {output}"
"""


def jobs(output):
    """From Snakemake's table of jobs."""
    return {name: int(n) for name, n in re.findall(r"^(\w+) +(\d+)$", output, re.MULTILINE)}


def files(lab):
    paths = (path for name in ("results", "data") for path in (lab.directory / name).rglob("*"))
    return {path: path.stat().st_mtime_ns for path in paths}


def test_a_target_runs_only_what_it_needs_and_looking_writes_nothing(lab):
    def experiments():
        return sorted(record["graph"].split("-")[1] for record in lab.records().values())

    lab.config["large"] = {"sizes": [30], "k": [3], "rho": [5]}
    lab.config["real"] = {"bundled": False}
    lab.config["models"]["markov"] = {}
    (lab.directory / "data" / "graphs" / "a-real-one.edges").write_text("0 1\n1 2\n")
    pipeline = lab.run("--", "--rulegraph")
    before = files(lab)
    summary = lab.run("--", "--summary")
    assert "results/tiny/runs/large/markov/heuristics-1.csv" in summary
    lab.run("--", "--report", "report.html")
    assert '"rule": "run_heuristics"' in (lab.directory / "report.html").read_text()
    assert "there is no block small/gilbert/heuristics-2" in lab.run(
        "-n", "--", "results/tiny/runs/small/gilbert/heuristics-2.csv", exit_code=2
    )
    assert files(lab) == before and not (lab.directory / ".snakemake" / "krho.lock").exists()

    assert "2 of 2 runs are left" in lab.run("--", BLOCK.format("small/gilbert"))
    rows = read_table(lab.directory / BLOCK.format("small/gilbert"))
    assert rows["graph"].tolist() == ["gilbert-12-0", "gilbert-12-1"]
    lab.run("--", BLOCK.format("real/local"))
    assert experiments() == ["12", "12", "real"]
    lab.run("--", "results/tiny/figures/regimes.pdf")
    assert experiments() == ["12", "12", "30", "30", "real"]
    assert [path.name for path in lab.results.glob("tables/*")] == ["large.csv"]
    assert {path.stem for path in lab.results.glob("figures/*")} >= {"regimes", "growth"}

    for graph in (pipeline, lab.run("--", "--rulegraph")):
        rules = set(re.findall(r'label = "(\w+)"', graph))
        assert rules >= {"gilbert", "read_graphs", "run_heuristics", "gather_table", "draw_large"}


def test_only_forcing_a_run_job_measures_anew(lab):
    section = (ROOT / "docs" / "campaigns.md").read_text().split("### Doing runs again")[1]
    everything, exact, block = map(str.split, section.split("```")[1].splitlines()[1:])
    lab.config["small"] |= {"samples": 1, "exact": {"exact": {"time_limit": 30}}}
    lab.config |= {"name": "quick", "heuristics": ["dp", "greedy"]}
    lab.results = lab.results.with_name("quick")
    (lab.directory / "config" / "config.yaml").write_text("{preset: tiny, name: quick}")
    lab.make_tables()
    first = lab.records()

    lab.make_tables(extra=["--delete-all-output"])
    assert not list(lab.results.glob("runs/*/*/*")) + list(lab.results.glob("tables/*"))
    assert lab.new_runs() == []
    assert "3 runs are taken from earlier records" in lab.output and "--forceall" in lab.output

    # Dry, as they would go on to draw every figure.
    assert "3 of 3 runs are left" in lab.call(*everything, "-n")
    assert "1 of 3 runs are left" in lab.call(*exact, "-n")
    assert lab.records() == first

    # Drawing the graphs again is no reason to run, and must not hide the forcing behind it.
    output = lab.call(*block, "--forcerun", "gilbert")
    assert "2 of 2 runs are left" in output and "The tables are in" not in output
    assert lab.new_runs() == []
    again = [record for key, record in lab.records().items() if key not in first]
    seconds = lab.rows()["seconds"].droplevel("graph")
    assert {one["algorithm"]: one["seconds"] for one in again} == dict(seconds[["dp", "greedy"]])
    assert len(list(lab.results.glob("set-aside/*"))) == 2


def test_init_refuses_a_folder_that_it_would_ignore(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["campaign", "--init", "mine"]) == 2
    assert "--directory mine" in capsys.readouterr().err and not [*tmp_path.iterdir()]


def test_a_start_without_the_flag_finishes_a_forcing_that_a_signal_ended(lab):
    lab.add_moody_heuristic()
    lab.config["batch_seconds"] = 0.001
    lab.config["small"]["sizes"] = [12, 14]
    lab.config["heuristics"] = ["moody"]
    lab.make_tables()
    first = lab.records()
    (lab.directory / "orders").write_text("hang")
    for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
        campaign = lab.start("--cores", "1", "--", "tables", "--forcerun", "run_algorithm_moody")
        lab.wait_for("met", campaign)
        below = psutil.Process(campaign.pid).children(recursive=True)
        os.kill(campaign.pid, number)  # To the campaign alone, which must end its runs.
        assert campaign.wait(60) == 130 and "without its forcing" in campaign.output
        assert not [one for one in below if one.is_running() and one.status() != "zombie"]
        (lab.directory / "met").unlink()
    (lab.directory / "orders").unlink()
    lab.new_runs()
    assert lab.rows()["status"].tolist() == ["feasible"] * 2
    assert first.keys().isdisjoint(lab.records())


def test_ctrl_c_leaves_a_rule_the_time_to_tidy_up(lab):
    shell = (
        "trap 'sleep 1; touch tidied; exit 1' INT; touch met; for _ in $(seq 120); do sleep 1; done"
    )
    (lab.directory / "own.smk").write_text(f'rule own:\n    output: "own"\n    shell: "{shell}"\n')
    lab.config["rules"] = ["own.smk"]
    campaign = lab.start("--", "own")
    lab.wait_for("met", campaign)
    os.killpg(campaign.pid, signal.SIGINT)
    assert campaign.wait(60) == 130
    assert (lab.directory / "tidied").exists()


def test_a_figure_of_a_study_is_a_target(lab):
    lab.config |= {"preset": "study", "name": "tiny", "heuristics": ["dp", "greedy"]}
    lab.config["models"] = {"gilbert": {}}
    (lab.directory / "study.yaml").write_text(json.dumps(lab.config))
    words = ["krho", "campaign", "--configfile", "study.yaml", "--"]
    lab.call(*words, "results/tiny/figures/profile.pdf")
    assert (lab.results / "figures" / "profile.pdf").read_bytes().startswith(b"%PDF")
    assert "has no figure" in lab.call(*words, "results/tiny/figures/speedup.pdf", exit_code=1)


def test_more_samples_run_the_last_block_and_fewer_only_the_table(lab):
    def planned(*words):
        counts = jobs(lab.make_tables("-n", "--verbose", extra=words))
        return [counts.get(rule, 0) for rule in ("run_heuristics", "gather_table")]

    lab.config["batch_seconds"] = 0.01  # Two runs.
    lab.config["small"]["samples"] = 3
    lab.make_tables()
    lab.config["small"]["samples"] = 5
    assert "3 of 5 runs (60%)" in lab.run("--status")
    assert planned("--set-resources", "gilbert:mem_mb=77") == [2, 1]
    assert "Params have changed" in lab.output
    lab.config["small"]["samples"] = 2
    assert planned() == planned("--rerun-triggers", "mtime") == [0, 1]


@pytest.mark.skipif(not shutil.which("c++"), reason="the example needs a C++ compiler")
def test_a_rule_builds_the_program_and_another_uses_the_table(lab):
    def sizes():
        return lab.rows().xs("compiled", level="algorithm")["shortcuts"].tolist()

    lab.call("krho", "campaign", "--init")
    with (lab.directory / "Snakefile").open("a") as snakefile:
        snakefile.write(COUNT)
    lab.config["heuristics"] = ["compiled", "mine"]
    lab.config["algorithms"] = {"mine": {"function": "examples/algorithms/mine.py:solve"}}
    assert "there is no program build/hops" in lab.run(
        "--", "--config", "algorithms={compiled: {command: 'build/hops {graph} {shortcuts}'}}",
        exit_code=2,
    )  # fmt: skip
    example = ["--configfile", str(HOME / "examples/compiled/config.yaml"), "--config", "name=tiny"]
    lab.run("--", "count.txt", "tables", *example)
    assert (lab.directory / "count.txt").read_text().strip() == "5"
    assert len(sizes()) == len(lab.rows().xs("mine", level="algorithm"))
    first, before = sizes(), lab.records()

    source = lab.directory / "examples" / "compiled" / "hops.cpp"
    source.write_text(source.read_text().replace("hops = 1;", "hops = k;"))
    assert "would now make build/hops anew" in lab.run("--publish", "--", *example, exit_code=2)
    lab.call("snakemake", "-c", "2", "tables", *example, "preset=tiny")
    assert all(old < new for old, new in zip(first, sizes(), strict=True))
    assert {lab.records()[key]["algorithm"] for key in lab.records().keys() - before} == {
        "compiled"
    }
    assert "Nothing to be done" in lab.run("--", "tables", *example)
