"""The progress bar follows the files of a campaign, which these tests write in its place."""

import io
import logging
import time
from dataclasses import replace
from pathlib import Path

import pytest

from krho.campaign.config.settings import merge_config
from krho.campaign.control import progress as module
from krho.campaign.control.progress import Progress, shown_progress
from krho.campaign.plan.blocks import cut
from krho.campaign.plan.campaign import new_campaign
from krho.campaign.plan.forecast import AHEAD, JOB_START_SECONDS
from krho.campaign.store.records import write_record
from krho.runtime.files import write_text


@pytest.fixture
def campaign(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    small = {"sizes": [12], "samples": 4, "exact": None}
    changes = {"small": small, "large": {"enabled": False}, "theory": {"enabled": False}}
    yield new_campaign(merge_config({"preset": "test", "heuristics": ["dp"], **changes}))
    AHEAD.clear()


def plan(campaign):
    """Three blocks of four runs, of 100 s each. Returns the keys."""
    blocks = cut(campaign, "small", campaign.sources("small"))
    seconds = 400 - JOB_START_SECONDS
    AHEAD[:] = [replace(block, seconds=seconds, most_seconds=seconds) for block in blocks.values()]
    time.sleep(0.02)  # The times of files are coarse.
    return [task.key(run) for block in blocks.values() for task, run in block.runs]


def limited(block, seconds):
    tasks = [
        replace(task, runs=tuple(run._replace(time_limit=seconds) for run in task.runs))
        for task in block.tasks
    ]
    return replace(block, tasks=tuple(tasks), most_seconds=seconds * len(block.runs))


def test_it_counts_this_starts_records_and_adapts_to_their_pace(campaign, monkeypatch):
    now = [1.0]
    monkeypatch.setattr(module.time, "monotonic", lambda: now[0])
    write_record(campaign.folder, forced := plan(campaign)[0], {})
    time.sleep(0.02)
    progress = Progress(campaign.folder, cores=2)
    keys = plan(campaign)

    def after(finished, seconds=0):
        for key in finished:
            write_record(campaign.folder, key, {})
        now[0] += seconds
        progress.update()
        return progress.done, progress.total, progress.state()

    assert after(["0" * 24]) == (0, 12, "making and reading graphs")
    write_text(campaign.folder.logs / "compile_kernels.log", "krho: compiling kernels")
    assert after([])[2].startswith("compiling")
    campaign.folder.record(forced).unlink()
    write_text(campaign.folder.logs / f"{AHEAD[0].name}.log", "")
    assert after([]) == (0, 12, "about 10 minutes left")  # The first run may be a long one.
    after(keys[:1])
    # Six of them on two cores should take 300 s, and the other six as long.
    assert after(keys[1:6], seconds=300) == (6, 12, "about 5 minutes left")
    assert after([], seconds=400) == (6, 12, "about 10 minutes left")
    # The last block's four runs may take an hour more, each.
    AHEAD[2] = replace(AHEAD[2], most_seconds=AHEAD[2].seconds + 4 * 3600)
    assert after([])[2] == "about 10 minutes to 2 hours left"
    write_text(Path(campaign.folder.block("small/markov/heuristics-1")), "")
    assert after(keys[6:8]) == (12, 12, "making the tables and figures")


def test_a_slow_proof_does_not_set_the_pace_of_the_heuristics(campaign, monkeypatch):
    now = [1.0]
    monkeypatch.setattr(module.time, "monotonic", lambda: now[0])
    progress = Progress(campaign.folder, cores=1)
    keys = plan(campaign)
    AHEAD[0] = replace(AHEAD[0], name="small/gilbert/exact-1")
    write_text(campaign.folder.logs / "small/gilbert/exact-1.log", "")
    progress.update()
    now[0] += 4000
    for key in keys[:4]:
        write_record(campaign.folder, key, {})
    progress.update()
    assert progress.state() == "about 13 minutes left"  # Two blocks of 400 s.


def test_blocks_that_take_all_cores_follow_each_other(campaign):
    progress = Progress(campaign.folder, cores=4)
    plan(campaign)
    AHEAD[:] = [replace(one, tasks=[replace(t, threads=8) for t in one.tasks]) for one in AHEAD]
    write_text(campaign.folder.logs / f"{AHEAD[0].name}.log", "")
    progress.update()
    assert progress.state() == "about 20 minutes left"  # Three blocks of 400 s.


@pytest.mark.parametrize(
    ("finished", "seconds", "left"),
    [
        (0, 0, "20 minutes to 6 hours"),  # Twelve runs, of 100 s or of half an hour.
        (0, 100, "40 minutes to 6 hours"),  # The first run is not yet late.
        (0, 1799, "6 hours"),
        (4, 4 * 1800, "3 hours to 4 hours"),
        (11, 11 * 1800, "28 minutes to 30 minutes"),
    ],
)
def test_no_pace_goes_beyond_the_time_limits(campaign, monkeypatch, finished, seconds, left):
    now = [1.0]
    monkeypatch.setattr(module.time, "monotonic", lambda: now[0])
    progress = Progress(campaign.folder, cores=1)
    plan(campaign)
    AHEAD[:] = [limited(block, 1800) for block in AHEAD]
    write_text(campaign.folder.logs / f"{AHEAD[0].name}.log", "")
    progress.update()
    now[0] += seconds
    for task, run in [pair for block in AHEAD for pair in block.runs][:finished]:
        write_record(campaign.folder, task.key(run), {})
    progress.update()
    assert progress.state() == f"about {left} left"


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_terminal_gets_a_bar_and_a_file_a_line_now_and_then(
    campaign, monkeypatch, caplog, is_terminal
):
    terminal = io.StringIO()
    terminal.isatty = lambda: is_terminal
    monkeypatch.setattr(module, "_POLL_SECONDS", 0.01)
    monkeypatch.setattr(module, "_LINE_SECONDS", 0.05)
    caplog.set_level(logging.INFO, "krho")
    with shown_progress(campaign.folder, 1, terminal):
        for done, key in enumerate(plan(campaign)[:2]):
            deadline = time.monotonic() + 60
            while f"{done} of 12 runs" not in terminal.getvalue() + caplog.text:
                assert time.monotonic() < deadline
                time.sleep(0.01)
            write_record(campaign.folder, key, {})
        time.sleep(0.1)
    assert ("\r1 of 12 runs |" in terminal.getvalue()) == is_terminal
    assert bool(caplog.records) != is_terminal
