from types import SimpleNamespace

import pytest
from snakemake.cli import get_argument_parser
from snakemake.settings.types import SchedulingSettings

from krho.campaign.invocation import Invocation


@pytest.mark.parametrize(
    ("arguments", "is_local", "is_lifted"),
    [([], True, True), ([], False, False), (["--max-jobs-per-timespan", "5/1m"], True, False)],
)
def test_only_the_default_rate_limit_of_local_jobs_is_lifted(arguments, is_local, is_lifted):
    limit = get_argument_parser().parse_args(arguments).max_jobs_per_timespan
    settings = SchedulingSettings(max_jobs_per_timespan=limit)
    workflow = SimpleNamespace(scheduling_settings=settings, local_exec=is_local)
    Invocation(workflow).keep_scheduler_idle()
    assert settings.max_jobs_per_timespan is (None if is_lifted else limit)
