"""The real workflow, interrupted, starved and lied to."""

import json
import os
import resource
import signal

from krho.results.tables.csv_tables import read_table


def test_running_again_is_all_that_it_takes_after_ctrl_c_and_kill(lab):
    lab.add_moody_heuristic()
    (lab.directory / "orders").write_text("hang")
    campaign = lab.start("--", "tables")
    lab.wait_for("met", campaign)
    assert "another campaign is running" in lab.run(exit_code=2)
    status = lab.run("--status")
    assert "3 of 6 runs" in status
    assert "A campaign is running" in status
    os.killpg(campaign.pid, signal.SIGINT)
    assert campaign.wait(timeout=60) == 130
    finished = lab.records()
    assert len(finished) == 3

    (lab.directory / "met").unlink()
    campaign = lab.start("--", "tables")
    lab.wait_for("met", campaign)
    os.killpg(campaign.pid, signal.SIGKILL)
    campaign.communicate()
    assert any((lab.directory / ".snakemake" / "locks").iterdir())
    assert lab.records() == finished

    lab.edit("campaign/publish.py", "    draw_all(results", "    print(results")  # Drawing is slow.
    lab.run("--partial")
    progress = read_table(lab.results / "partial" / "tables" / "progress.csv")
    assert progress.loc[0, ["experiment", "finished", "planned"]].tolist() == ["small", 3, 6]
    assert len(read_table(lab.results / "partial" / "tables" / "small.csv")) == 3

    (lab.directory / "orders").unlink()
    assert len(lab.new_runs()) == 3
    sizes = lab.rows()["shortcuts"].unstack()
    assert sizes["moody"].tolist() == sizes["dp"].tolist()


def test_a_write_that_fails_halfway_leaves_no_table(lab):
    def fill_disk():  # Files stop growing, as on a full disk: records fit, but the table does not.
        resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))

    lab.config["small"]["samples"] = 40
    lab.make_tables()
    whole = lab.rows()
    (lab.results / "tables" / "small.csv").unlink()
    assert "File too large" in lab.make_tables(preexec_fn=fill_disk, exit_code=1)
    assert not list(lab.results.glob("tables/*"))
    assert lab.new_runs() == []
    assert lab.rows().equals(whole)


def test_a_killed_run_gets_more_memory_and_then_counts_as_out_of_memory(lab):
    lab.add_moody_heuristic()
    (lab.directory / "orders").write_text("die")
    lab.make_tables()
    attempts = [line.split() for line in (lab.directory / "met").read_text().splitlines()]
    assert [threads for _, threads in attempts] == ["1", "1", "1"]
    first, second, third = (int(memory) for memory, _ in attempts)
    assert third >= 2 * second >= 4 * first
    rows = lab.rows()
    starved = rows[rows["status"] != "feasible"]
    assert starved["status"].to_dict() == {("gilbert-14-0", "moody"): "out_of_memory"}
    assert starved["shortcuts"].isna().all()
    assert len(rows) == 6


def test_an_invalid_solution_stops_the_run_although_a_retry_would_pass(lab):
    lab.add_moody_heuristic()
    (lab.directory / "orders").write_text("cheat once")
    assert "moody on gilbert-14-0" in lab.make_tables(exit_code=1)
    assert len(lab.records()) == 3
    assert not (lab.results / "tables" / "small.csv").exists()


def test_a_time_out_is_recorded_and_a_beaten_optimum_fails_loudly(lab):
    lab.config["small"] = {"sizes": [40], "samples": 1, "exact": {"ilp": {"time_limit": 0.2}}}
    lab.make_tables()
    timed_out = lab.rows().loc["gilbert-40-0", "ilp"]
    assert timed_out["status"] == "time_limit" and timed_out["solver"] in ("highs", "none")
    assert timed_out["lower_bound"] < timed_out["shortcuts"]

    for path in lab.results.glob("records/*/*.json"):
        if (record := json.loads(path.read_text()))["algorithm"] == "ilp":
            path.write_text(json.dumps(record | {"status": "optimal", "shortcuts": 10**6}))
    (lab.results / "tables" / "small.csv").unlink()
    assert "contradict each other" in lab.make_tables(exit_code=1)
    assert not (lab.results / "tables" / "small.csv").exists()
