"""All that we ask of the running Snakemake, through the `workflow` object of its Snakefile.

That is its `…_settings`, which are the dataclasses of its public API, and three more attributes:
`is_main_process`, `executor_plugin` and `register_resource`.
"""

import logging
import os
import shutil
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from krho.campaign.plan.batches import ATTEMPTS, Site
from krho.errors import InputError
from krho.runtime.machine import available_cores, free_bytes

_DEFAULT_RATE = 100, 1  # Jobs, and seconds.
_NO_BUDGET_MB = 10**9
# No job that was queued and ran fails this soon, so its submission was refused.
_REFUSAL_SECONDS = 5
_FIRST_PAUSE_SECONDS = 15
_log = logging.getLogger("krho")


class Invocation:
    """One run of Snakemake. A job on a cluster parses the Snakefile again, in one of its own.

    The executor is known only once input functions are called, and not while rules are parsed.
    """

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self.is_main = bool(workflow.is_main_process)  # The user started it, and no Snakemake.
        self.files = [*workflow.config_settings.configfiles]
        self.entries = [*workflow.config_settings.config_args]
        self.has_storage = workflow.storage_settings.default_storage_provider is not None

    @property
    def is_dry_run(self) -> bool:
        """Whether jobs are only listed."""
        return self._executor_is("dryrun_exec")

    @property
    def executes(self) -> bool:
        """Whether jobs will run, which they do not for a dry run, a report or a rule graph."""
        pretends = self.is_dry_run or self._executor_is("touch_exec")
        return self._workflow.executor_plugin is not None and not pretends

    @property
    def site(self) -> Site:
        """Where the jobs run. A dry run hides its executor, but only a cluster needs `--jobs`."""
        settings = self._workflow.resource_settings
        is_cluster = self._executor_is("non_local_exec") if self.executes else bool(settings.nodes)
        is_counted = is_cluster and settings.nodes < sys.maxsize
        cores = settings.nodes if is_counted else settings.cores or available_cores()
        return Site(cores, is_cluster, self.limit("runtime"))

    @property
    def forced(self) -> list[str]:
        """The rules and files after `--forcerun`."""
        return [*map(str, self._workflow.dag_settings.forcerun)]

    def slurm_option(self, name: str) -> Any:
        """The value of `--slurm-NAME`, if jobs go to Slurm."""
        return getattr(self._workflow.executor_settings, name, None)

    def retries(self, count: int) -> int:
        """Inside a cluster's allocation, a retry would only get the same memory again."""
        return count if self.is_main else 0

    def growing(self, amount: int | Callable[[Any], int]) -> Callable[[Any, int], int]:
        """A resource that doubles with each retry. `amount` may be a function of the wildcards.

        Snakemake asks for it just before it submits, so this is also where a refused job waits.
        """
        asked: dict[tuple[tuple[str, ...], int], float] = {}

        def resource(wildcards: Any, attempt: int) -> int:
            before = asked.get((job := tuple(wildcards), attempt - 1))
            if before and time.monotonic() - before < _REFUSAL_SECONDS and self.site.is_cluster:
                pause = _FIRST_PAUSE_SECONDS * 4 ** (attempt - 2)
                _log.warning("the cluster refused a job: trying again in %d seconds", pause)
                time.sleep(pause)
            asked[job, attempt] = time.monotonic()
            first = amount(wildcards) if callable(amount) else amount
            return first * 2 ** (min(attempt, ATTEMPTS) - 1)

        return resource

    def keep_scheduler_idle(self) -> None:
        """Lift Snakemake's default limit on the rate of jobs, if they run on this machine.

        For that limit, each job that ends starts one more timer that weighs all waiting jobs every
        second. That soon takes a core from the runs, and lengthens their measured times.
        """
        settings = self._workflow.scheduling_settings
        limit = settings.max_jobs_per_timespan
        if limit and (limit.max_jobs, limit.timespan) == _DEFAULT_RATE and not self.site.is_cluster:
            settings.max_jobs_per_timespan = None

    def stop_on_signals(self) -> None:
        """End the jobs at once on SIGTERM, as on Ctrl-C. Snakemake's handler would wait for them.

        A lost terminal does the same, unless the jobs are on a cluster or `nohup` says otherwise.
        """

        def stop(*_: Any) -> None:
            from krho.runtime.processes import end_descendants

            end_descendants(os.getpid(), set())
            signal.raise_signal(signal.SIGINT)
            raise KeyboardInterrupt  # A shell has its background commands ignore SIGINT.

        signal.signal(signal.SIGTERM, stop)
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN and not self.site.is_cluster:
            signal.signal(signal.SIGHUP, stop)

    def limit(self, resource: str, most: int | None = None) -> int | None:
        """What `--resources` or the profile allows, which this lowers to `most`."""
        stated = _number(self._workflow.resource_settings.resources.get(resource))
        amount = min(filter(None, [stated, most]), default=None)
        if amount != stated:
            self._workflow.register_resource(resource, amount)
        return amount

    def memory_budget_mb(self) -> int:
        """The most memory that a job can use. This machine's says nothing about a cluster's."""
        budget = self.limit("mem_mb")
        if not budget and not self.site.is_cluster:
            budget = self.limit("mem_mb", max(1, free_bytes() // 10**6))
        return min(budget or _NO_BUDGET_MB, stated_memory_mb() or sys.maxsize)

    def stated_mb(self, rule: str) -> int | None:
        """The memory that `--set-resources` fixes for a rule."""
        stated = self._workflow.resource_settings.overwrite_resources
        return _number(stated.get(rule, {}).get("mem_mb"))

    def _executor_is(self, trait: str) -> bool:
        plugin = self._workflow.executor_plugin
        return plugin is not None and getattr(plugin.common_settings, trait)


def _number(resource: Any) -> int | None:
    amount = getattr(resource, "value", resource)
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
        reason = getattr(error, "strerror", None)
        place = getattr(error, "filename", None) or Path.cwd()
        _log.error("error: %s", f"{place}: {reason}" if reason else error)
        raise SystemExit(2) from None
