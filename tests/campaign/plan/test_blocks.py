"""The cut loses no run, keeps its blocks as the grid grows, and sizes each for what it holds."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from krho.campaign.config.settings import merge_config
from krho.campaign.plan.blocks import cut, model_folder, require_fit
from krho.campaign.plan.campaign import new_campaign
from krho.campaign.plan.grid import model_sources
from krho.campaign.plan.sources import Source
from krho.errors import InputError

LARGE = {"sizes": [200, 8000], "samples": 2, "threads": {200: 1, 8000: 4}}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def campaign_of(**changes):
    return new_campaign(merge_config({"preset": "test", "solver": "highs", **changes}))


def blocks_of(campaign, experiment, **site):
    return cut(replace(campaign, **site), experiment, campaign.sources(experiment))


def keys(tasks):
    return Counter(task.key(run) for task in tasks for run in task.runs)


@pytest.mark.parametrize("batch_seconds", [0.001, 10, 10**6])
@pytest.mark.parametrize("experiment", ["small", "large", "theory"])
def test_each_run_is_in_one_block(experiment, batch_seconds):
    campaign = campaign_of(large=LARGE, batch_seconds=batch_seconds)
    blocks = blocks_of(campaign, experiment).values()
    for block in blocks:
        assert len({(task.threads, task.source.family) for task in block.tasks}) == 1
        assert block.seconds <= batch_seconds or len(block.tasks) == 1
        assert block.minutes * 60 > sum(run.time_limit or 0 for _, run in block.runs)
    assert keys(task for one in blocks for task in one.tasks) == keys(campaign.tasks(experiment))


def test_more_samples_change_only_the_last_block_of_runs_and_of_graphs():
    def grid(samples):
        large = {"sizes": [2000, 8000], "samples": samples, "k": [3], "rho": [75]}
        campaign = campaign_of(large=large, models={"markov": None, "hyperbolic": None})
        return blocks_of(campaign, "large"), model_sources(campaign.config)["large"]

    (*kept, last), graphs = grid(150)[0].values(), grid(150)[1]
    grown, more_graphs = grid(200)
    assert len(kept) > 2 and last.name == f"large/gilbert/heuristics-{len(kept) + 1}"
    assert kept == [*grown.values()][: len(kept)]
    assert graphs == more_graphs[:300]
    assert len({Path(graph.path).parent for graph in graphs}) == 2


def test_a_larger_instance_declares_more():
    campaign = campaign_of(large=LARGE | {"k": [3], "rho": ["n-1"]})
    small, large, *_ = blocks_of(campaign, "large").values()
    assert (small.threads, large.threads) == (1, 4)
    assert small.minutes < large.minutes
    assert small.memory_mb < 1500 < large.memory_mb


def test_blocks_fit_the_partition_or_the_limit_is_refused():
    exact = {"exact": None, "ilp": {"time_limit": 1800, "max_size": None, "samples": None}}
    campaign = campaign_of(small={"samples": 20, "exact": exact}, batch_seconds=1800)
    assert max(block.minutes for block in blocks_of(campaign, "small").values()) > 240
    blocks = blocks_of(campaign, "small", is_cluster=True, minutes=120)
    assert 90 < max(block.minutes for block in blocks.values()) <= 120
    assert keys(task for one in blocks.values() for task in one.tasks) == keys(
        campaign.tasks("small")
    )
    require_fit(replace(campaign, minutes=120), blocks["small/gilbert/exact-1"])
    with pytest.raises(InputError, match="ilp has a time_limit of 1800 s, but a job of runtime=30"):
        require_fit(replace(campaign, minutes=30), blocks["small/gilbert/exact-1"])


def test_quick_proofs_share_a_job_however_long_their_limit():
    exact = {"ilp": None, "exact": {"time_limit": 1800, "max_size": None, "samples": None}}
    small = {"sizes": [50], "samples": 40, "exact": exact}
    blocks = blocks_of(campaign_of(small=small, batch_seconds=120), "small")

    def runs(model):
        return [len(one.runs) for name, one in blocks.items() if f"{model}/exact" in name]

    assert runs("hyperbolic") == [16, 16, 8]
    assert runs("gilbert") == [1] * 40


def test_a_users_short_runs_take_few_jobs_but_short_and_larger_ones_on_a_cluster():
    Path("mine.py").write_text("def solve(problem, seed): return []")
    campaign = campaign_of(
        algorithms={"mine": {"function": "mine.py:solve"}},
        heuristics=["mine"],
        models={"markov": None, "hyperbolic": None},
        small={"samples": 200, "exact": None},
    )
    here = [*blocks_of(campaign, "small").values()]
    there = [*blocks_of(campaign, "small", is_cluster=True).values()]
    assert [len(block.tasks) for block in here] == [144, 216, 40]
    assert [len(block.tasks) for block in there] == [72, 72, 72, 72, 72, 40]
    assert (here[0].memory_mb, there[0].memory_mb) == (500, 1000)


def test_the_registry_and_not_a_time_limit_says_what_is_exact():
    resources = {"threads": 3, "mem_mb": 777, "runtime": 5}
    algorithms = {
        "brief": {"algorithm": "cover", "time_limit": 2, "resources": resources},
        "proof": {"algorithm": "exact", "time_limit": 2, "solver": "gurobi"},
    }
    blocks = blocks_of(campaign_of(algorithms=algorithms, heuristics=["brief", "proof"]), "small")
    brief = blocks["small/markov/algorithm_brief-1"]
    assert (brief.threads, brief.memory_mb, brief.minutes) == (3, 777, 5)
    assert {run.solver for _, run in brief.runs} == {None}
    kinds = ("algorithm_brief", "algorithm_proof", "exact")
    assert [blocks[f"small/markov/{kind}-1"].gurobi_licences for kind in kinds] == [0, 1, 0]


def test_a_category_of_any_text_gives_a_plain_folder():
    folders = [model_folder(Source("file", text, "")) for text in ("road", "..", "a {b}/é")]
    assert folders == ["road", "_.", "a__b___"]
