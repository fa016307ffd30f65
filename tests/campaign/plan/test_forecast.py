"""The forecast, against schedules that are worked out by hand."""

from types import SimpleNamespace

import pytest

from krho.campaign.plan.forecast import JOB_START_SECONDS, duration, needs, wall_seconds


def job(seconds, threads=1, memory_mb=500):
    return SimpleNamespace(
        seconds=seconds - JOB_START_SECONDS, threads=threads, memory_mb=memory_mb
    )


@pytest.mark.parametrize(
    ("jobs", "cores", "seconds"),
    [
        ([], 2, 0),
        ([job(60)] * 8, 4, 120),
        ([job(600), job(60), job(60)], 4, 600),
        ([job(60, threads=2)] * 4, 4, 120),
        ([job(60, threads=8)] * 3, 2, 180),
    ],
)
def test_jobs_share_the_cores_but_none_is_split(jobs, cores, seconds):
    assert wall_seconds(jobs, cores) == pytest.approx(seconds)


def test_a_time_is_rounded_to_its_unit():
    spans = {0: "5 seconds", 62: "60 seconds", 100: "2 minutes", 7000: "117 minutes"}
    spans |= {9 * 3600: "9 hours", 1200 * 86400: "1,200 days"}
    assert {seconds: duration(seconds) for seconds in spans} == spans


def test_the_memory_is_that_of_the_largest_jobs_that_run_at_once_within_the_budget():
    jobs = [job(600, memory_mb=memory) for memory in (1000, 9000, 500, 2000)]
    assert needs(jobs, 2, budget_mb=4000) == (
        "about 20 minutes on 2 cores, and 6.0 GB of memory (4.0 GB for one job)"
    )
