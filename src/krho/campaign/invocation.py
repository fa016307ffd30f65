"""What we ask of the running Snakemake, through the `workflow` object of its Snakefile."""

import logging
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from krho.errors import InputError
from krho.runtime.machine import available_cores, free_bytes

_DEFAULT_RATE = 100, 1  # Jobs, and seconds.
_log = logging.getLogger("krho")


@dataclass(frozen=True)
class Invocation:
    """One run of Snakemake. A job on a cluster parses the Snakefile again, in one of its own."""

    workflow: Any

    @property
    def is_main(self) -> bool:
        """Whether the user started it, rather than another Snakemake."""
        return bool(self.workflow.is_main_process)

    @property
    def is_dry_run(self) -> bool:
        """Known only once input functions are called, like `executes`."""
        return bool(self.workflow.dryrun)

    @property
    def executes(self) -> bool:
        """Whether jobs will run, which they do not for a dry run, a report or a rule graph."""
        workflow = self.workflow
        return workflow.executor_plugin is not None and not (workflow.dryrun or workflow.touch)

    @property
    def cores(self) -> int:
        """How many jobs of one thread run at once."""
        settings = self.workflow.resource_settings
        is_cluster = settings.nodes is not None and settings.nodes < sys.maxsize
        return settings.nodes if is_cluster else settings.cores or available_cores()

    @property
    def forced(self) -> list[str]:
        """The rules and files after `--forcerun`."""
        return [*map(str, self.workflow.dag_settings.forcerun)]

    @property
    def config_sources(self) -> tuple[list[Path], list[str]]:
        """The files after `--configfile`, and the entries after `--config`."""
        settings = self.workflow.config_settings
        return [*settings.configfiles], [*settings.config_args]

    def retries(self, count: int) -> int:
        """Inside a cluster's allocation, a retry would only get the same memory again."""
        return count if self.is_main else 0

    def keep_scheduler_idle(self) -> None:
        """Lift Snakemake's default limit on the rate of jobs, if they run on this machine.

        For that limit, each job that ends starts one more timer that weighs all waiting jobs every
        second. That soon takes a core from the runs, and lengthens their measured times.
        """
        settings = self.workflow.scheduling_settings
        limit = settings.max_jobs_per_timespan
        if self.workflow.local_exec and limit and (limit.max_jobs, limit.timespan) == _DEFAULT_RATE:
            settings.max_jobs_per_timespan = None

    def limit(self, resource: str, most: int | None) -> int | None:
        """The amount that all jobs share: the profile's or the command's, and at most `most`."""
        stated = self.workflow.global_resources.get(resource).value
        amount = min(filter(None, [stated, most]), default=None)
        if amount != stated and self.is_main:
            self.workflow.register_resource(resource, amount)
        return amount

    def memory_budget_mb(self) -> int:
        """The most memory that a job can use. By default, that which is free."""
        budget = self.limit("mem_mb", None) or self.limit("mem_mb", free_bytes() // 10**6)
        return min(budget or 1, stated_memory_mb() or sys.maxsize)

    def stated_mb(self, rule: str) -> int | None:
        """The memory that `--set-resources` fixes for a rule."""
        stated = self.workflow.resource_settings.overwrite_resources.get(rule, {}).get("mem_mb")
        amount = getattr(stated, "value", stated)
        return amount if isinstance(amount, int) else None


def stated_memory_mb() -> int | None:
    """The user's own limit on any one problem."""
    stated = os.environ.get("KRHO_MEMORY_MB", "")
    return int(stated) if stated.isdecimal() else None


def prepare_process() -> None:
    """Show our notices, and make `python` and `krho` in a user's rule this installation's."""
    if not _log.handlers:
        handler = logging.StreamHandler()
        handler.setFormatter(logging.Formatter("krho: %(message)s"))
        _log.addHandler(handler)
        _log.setLevel(logging.INFO)
        _log.propagate = False
    put_this_python_first()


def put_this_python_first() -> None:
    """So that `python` in a user's rule or command can import what krho can."""
    if shutil.which("python") != str(Path(sys.executable).with_name("python")):
        folders = [str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)]
        os.environ["PATH"] = os.pathsep.join(folders)
        # Else conda would put a rule's own environment where the active one is, behind ours.
        os.environ.setdefault("CONDA_AUTO_STACK", "9")


@contextmanager
def plain_errors() -> Iterator[None]:
    """Snakemake would wrap the message in a traceback."""
    try:
        yield
    except (InputError, OSError) as error:
        _log.error("error: %s", error)
        raise SystemExit(2) from None
