"""Packing loses no run, and sizes each job for what it holds."""

from collections import Counter
from pathlib import Path

import pytest

from krho.campaign.config.settings import merge_config
from krho.campaign.plan.batches import Site, fill_batches, read_batch, write_batch
from krho.campaign.plan.campaign import new_campaign
from krho.errors import InputError


@pytest.fixture
def campaign(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    large = {"sizes": [200, 8000], "samples": 2, "threads": {200: 1, 8000: 4}}
    return new_campaign(merge_config({"preset": "test", "solver": "highs", "large": large}))


def packed(campaign, tasks, batch_seconds, **site):
    campaign.config["batch_seconds"] = batch_seconds
    return fill_batches(campaign, "built-in", tasks, {}, Site(**site))


def keys(tasks):
    return Counter(task.key(run) for task in tasks for run in task.runs)


@pytest.mark.parametrize("batch_seconds", [0.001, 10, 10**6])
def test_each_run_is_in_one_batch_and_keeps_its_key_on_disk(campaign, batch_seconds):
    tasks = list(campaign.tasks("built-in"))
    batches = packed(campaign, tasks, batch_seconds)
    for batch in batches:
        write_batch(campaign.folder, batch)
        assert len({task.threads for task in batch.tasks}) == 1
        limits = sum(run.time_limit or 0 for task in batch.tasks for run in task.runs)
        assert batch.seconds <= batch_seconds or len(batch.tasks) == 1
        assert batch.minutes * 60 > limits
    stored = [task for batch in batches for task in read_batch(campaign.folder, batch.name).tasks]
    assert keys(stored) == keys(tasks)


def test_a_larger_instance_declares_more(campaign):
    tasks = [task for task in campaign.tasks("built-in") if task.experiment == "large"]
    tasks = [task for task in tasks if task.rho == "n-1"]
    small, large = packed(campaign, [tasks[0], tasks[-1]], 1)
    assert (small.threads, large.threads) == (1, 4)
    assert small.minutes < large.minutes
    assert small.memory_mb < 1500 < large.memory_mb


def test_batches_fit_the_partition_or_the_limit_is_refused(campaign):
    campaign.config["small"] |= {"samples": 20, "exact": {"ilp": {"time_limit": 1800}}}
    tasks = list(campaign.tasks("built-in"))
    assert max(batch.minutes for batch in packed(campaign, tasks, 1800)) > 240
    batches = packed(campaign, tasks, 1800, is_cluster=True, minutes=120)
    assert 90 < max(batch.minutes for batch in batches) <= 120
    assert keys(task for batch in batches for task in batch.tasks) == keys(tasks)
    with pytest.raises(InputError, match="ilp has a time_limit of 1800 s, but a job of runtime=30"):
        packed(campaign, tasks, 1800, is_cluster=True, minutes=30)


def test_a_users_runs_take_a_job_for_each_core_but_short_and_larger_jobs_on_a_cluster(campaign):
    Path("mine.py").write_text("def solve(problem, seed): return []")
    changes = {"algorithms": {"mine": {"function": "mine.py:solve"}}, "heuristics": ["mine"]}
    changes["small"] = {"samples": 40, "exact": None}
    campaign = new_campaign(merge_config({"preset": "test", "solver": "highs", **changes}))
    tasks = [task for task in campaign.tasks("built-in") if task.experiment == "small"]
    here = packed(campaign, tasks, 60, cores=2)
    there = packed(campaign, tasks, 60, cores=2, is_cluster=True)
    assert [len(batch.tasks) for batch in here] == [120, 120]
    assert [len(batch.tasks) for batch in there] == [72, 72, 72, 24]
    assert (here[0].memory_mb, there[0].memory_mb) == (500, 1000)


def test_the_registry_and_not_a_time_limit_says_what_is_exact(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    resources = {"threads": 3, "mem_mb": 777, "runtime": 5}
    algorithms = {
        "brief": {"algorithm": "cover", "time_limit": 2, "resources": resources},
        "proof": {"algorithm": "exact", "time_limit": 2, "solver": "gurobi"},
    }
    changes = {"algorithms": algorithms, "heuristics": ["brief", "proof"], "solver": "highs"}
    campaign = new_campaign(merge_config({"preset": "test", **changes}))
    batches = packed(campaign, campaign.tasks("built-in"), 60)
    by_kind = {batch.name.partition("/")[0]: batch for batch in batches}
    brief = by_kind["algorithm_brief"]
    assert (brief.threads, brief.memory_mb, brief.minutes) == (3, 777, 5)
    assert {run.solver for task in brief.tasks for run in task.runs} == {None}
    licences = {kind: batch.gurobi_licences for kind, batch in by_kind.items()}
    assert licences == {"algorithm_brief": 0, "algorithm_proof": 1, "exact": 0}
