"""The progress bar follows the files of a campaign, which these tests write in its place."""

import io
import logging
import time
from dataclasses import replace

import pytest

from krho.campaign.config.settings import merge_config
from krho.campaign.control import progress as module
from krho.campaign.control.progress import Progress, shown_progress
from krho.campaign.plan.batches import Site, fill_batches, write_batch
from krho.campaign.plan.campaign import new_campaign
from krho.campaign.plan.forecast import JOB_START_SECONDS
from krho.campaign.store.records import write_record
from krho.campaign.store.storage import write_json
from krho.runtime.files import write_text


@pytest.fixture
def campaign(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    small = {"sizes": [12], "samples": 4, "exact": None}
    changes = {"small": small, "large": {"enabled": False}, "theory": {"enabled": False}}
    return new_campaign(merge_config({"preset": "test", "heuristics": ["dp"], **changes}))


def plan(campaign, name="built-in"):
    """Twelve runs of 100 s each, and three more that are not yet planned. Returns the keys."""
    (batch,) = fill_batches(campaign, name, campaign.tasks("built-in"), {}, Site())
    write_batch(campaign.folder, replace(batch, seconds=1200 - JOB_START_SECONDS))
    write_json(campaign.folder.expected, {"built-in": [12, 1200], "real": [3, 300]})
    return [task.key(run) for task in batch.tasks for run in task.runs]


def test_it_counts_this_starts_records_and_adapts_to_their_pace(campaign, monkeypatch):
    now = [1.0]
    monkeypatch.setattr(module.time, "monotonic", lambda: now[0])
    plan(campaign, "an-earlier-start")
    progress = Progress(campaign.folder, cores=2)
    keys = plan(campaign)

    def after(finished, seconds=0):
        for key in finished:
            write_record(campaign.folder, key, {})
        now[0] += seconds
        progress.update()
        return progress.done, progress.total, progress.state()

    assert after(["0" * 24]) == (0, 15, "making and reading graphs")
    write_text(campaign.folder.logs / "compile_kernels-1.log", "krho: compiling kernels")
    assert after([])[2].startswith("compiling")
    after(keys[:1])
    # Six of them on two cores should take 300 s, and the other nine 450 s.
    assert after(keys[1:6], seconds=300) == (6, 15, "about 8 minutes left")
    assert after([], seconds=330) == (6, 15, "about 15 minutes left")
    write_json(campaign.folder.expected, {"built-in": [12, 1200], "real": [0, 0]})
    assert after(keys[6:]) == (12, 12, "making the tables and figures")


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_terminal_gets_a_bar_and_a_file_a_line_for_each_phase(
    campaign, monkeypatch, caplog, is_terminal
):
    terminal = io.StringIO()
    terminal.isatty = lambda: is_terminal
    monkeypatch.setattr(module, "_POLL_SECONDS", 0.01)
    caplog.set_level(logging.INFO, "krho")
    with shown_progress(campaign.folder, 1, terminal):
        for done, key in enumerate(plan(campaign)[:2]):
            deadline = time.monotonic() + 60
            while f"{done} of 15 runs" not in terminal.getvalue() + caplog.text:
                assert time.monotonic() < deadline
                time.sleep(0.01)
            write_record(campaign.folder, key, {})
        time.sleep(0.1)
    assert ("\r1 of 15 runs |" in terminal.getvalue()) == is_terminal
    assert len(caplog.records) == (0 if is_terminal else 2)
