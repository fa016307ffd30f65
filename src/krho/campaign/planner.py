"""What the Snakefile asks: which jobs are left, and what each of them needs.

Snakemake cannot see which runs have a record. So each start asks for jobs of its own, named after
it, and only where the records leave work. The tables depend on the records, not on those jobs.
"""

import logging
import os
import platform
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from krho.campaign.config.contenders import Contender
from krho.campaign.config.home import PACKAGE
from krho.campaign.config.settings import OWN_CONFIG, Config, merge_config
from krho.campaign.config.spelling import check_spelling
from krho.campaign.invocation import Invocation, plain_errors, prepare_process
from krho.campaign.plan import forecast
from krho.campaign.plan.backlog import Backlog, backlog, unread_real_runs
from krho.campaign.plan.batches import Batch, batch_kind, fill_batches, read_batch, write_batch
from krho.campaign.plan.campaign import GROUPS, folder_of, new_campaign, stored_campaign
from krho.campaign.plan.catalog import Catalog, needs_fetching
from krho.campaign.store.lock import hold_lock
from krho.campaign.store.records import mark_changed, set_aside
from krho.campaign.store.storage import digest, file_stamps, write_json
from krho.errors import InputError
from krho.results.tables.csv_tables import STUDY

# Jobs inherit the names of the campaigns that were started, as their config may be edited since.
_STARTED = "KRHO_STARTED"
_log = logging.getLogger(__name__)


class Planner:
    """Plans only the runs that have no record. It writes nothing unless jobs will run."""

    def __init__(self, config: Config, invocation: Invocation) -> None:
        self._invocation, self._folder = invocation, folder_of(config)
        with plain_errors():
            if invocation.is_main or not self._folder.campaign.exists():
                self.campaign = new_campaign(config)
                invocation.limit("gurobi_licences", config.get("gurobi_licences"))
            else:
                self.campaign = stored_campaign(self._folder)
                invocation.limit("mem_mb", self.campaign.budget_mb)  # A job is not passed it.
        version = self.campaign.versions["repository"]
        self.must_fetch = bool(version) and needs_fetching(self._folder.fetched(version))
        self.unread = [group for group in GROUPS if self.campaign.catalog(group) is None]
        self._has_begun = False
        self._looks: dict[str, tuple[Backlog, list[Batch]]] = {}
        self._expected: dict[str, tuple[int, float]] = {}
        self._plans: dict[str, list[Batch]] = {}
        self._batches: dict[str, Batch] = {}

    def begin(self) -> None:
        """Take the lock, hand the campaign to its jobs, and say what is left. Acts only once."""
        invocation = self._invocation
        if self._has_begun or not invocation.is_main:
            return
        self._has_begun = True
        with plain_errors():
            self.campaign = replace(self.campaign, budget_mb=invocation.memory_budget_mb())
            if invocation.slurm_option("array_jobs"):
                raise InputError(
                    "the tasks of a job array would all get the first one's memory and runtime: "
                    "leave out slurm-array-jobs, and raise batch_seconds for fewer jobs"
                )
            if invocation.executes:
                hold_lock()
            if invocation.executes or invocation.is_dry_run:
                self._announce()
            if invocation.executes:
                invocation.keep_scheduler_idle()
                self._folder.invalid.unlink(missing_ok=True)
                self.campaign.save()
                write_json(self._folder.expected, self._expected)
                os.environ[_STARTED] = f"{os.environ.get(_STARTED, '')} {self._folder.root.name}"
                if not self._folder.gathered(self.campaign.version).exists():
                    mark_changed(self._folder)  # Other records belong in the tables now.

    def batches(self, group: str) -> list[Batch]:
        """A group's jobs. Ask only once its catalog is up to date."""
        if group not in self._plans:
            with plain_errors():
                self._plans[group] = self._plan(group)
        return self._plans[group]

    def batch(self, name: str) -> Batch:
        """A batch of this start. On a cluster, the Snakemake of its job reads it from disk."""
        if name not in self._batches:
            self._batches[name] = read_batch(self._folder, name)
        return self._batches[name]

    def kernels(self) -> str:
        """Changes when kernels may be cold. If it misses that, each batch compiles its own."""
        algorithms = sorted({one.algorithm for one in self.campaign.contenders.values()})
        numba = Path(getattr(find_spec("numba"), "origin", ""))
        cache = [os.environ.get(name) for name in ("KRHO_CACHE_DIR", "XDG_CACHE_HOME", "HOME")]
        code = file_stamps([numba, *PACKAGE.rglob("*.py")])
        return digest(algorithms, code, cache, platform.node())

    def _look(self, group: str) -> tuple[Backlog, list[Batch]]:
        def stated_mb(contender: Contender) -> int | None:
            return self._invocation.stated_mb(rule_name(batch_kind(contender)))

        campaign, site = self.campaign, self._invocation.site
        left = backlog(campaign, campaign.tasks(group), stated_mb)
        return left, fill_batches(campaign, group, left.tasks, left.least_mb, site)

    def _plan(self, group: str) -> list[Batch]:
        # The catalog of the other groups may have been made again since the announcement.
        is_known = group == "built-in" and self._looks
        left, batches = self._looks[group] if is_known else self._look(group)
        self._batches |= {batch.name: batch for batch in batches}
        if self._expected:
            self._report(group, left, batches)
            self._expected[group] = _work(batches)
        if self._invocation.executes:
            for key in left.void:
                set_aside(self._folder, key)
            for batch in batches:
                write_batch(self._folder, batch)
            write_json(self._folder.expected, self._expected)
        return batches

    def _announce(self) -> None:
        campaign, invocation = self.campaign, self._invocation
        self._looks = {group: self._look(group) for group in GROUPS}
        unread = unread_real_runs(campaign)
        for group, (_, some) in self._looks.items():
            self._expected[group] = _work(some, unread if group == "real" else 0)
        batches = [batch for _, some in self._looks.values() for batch in some]
        left = sum(runs for runs, _ in self._expected.values())
        planned = unread + sum(found.planned.total() for found, _ in self._looks.values())
        # Whether a run on an unread graph has a record is known only once that is read.
        is_guess = any(self._expected[g][0] for g in self.unread) and self._folder.records.exists()
        lines = [
            f"{campaign.config['name']}: {'up to ' * is_guess}{left:,} of {planned:,} runs are left"
        ]
        if left:
            is_study = campaign.config["preset"] == STUDY
            extra = forecast.STUDY_DRAWING_SECONDS if is_study else forecast.DRAWING_SECONDS
            cost = forecast.needs(batches, invocation.site.cores, campaign.budget_mb, extra)
            lines += [f"they need {cost}", *forecast.omissions(campaign, batches)]
        if any(name.startswith("run_") for name in invocation.forced):
            lines.append(
                "--forcerun repeats no finished run: use krho campaign --rerun, "
                "as in --rerun algorithm=dp"
            )
        for line in (*lines, *forecast.remarks(campaign)):
            _log.info("%s", line)

    def _report(self, group: str, left: Backlog, batches: list[Batch]) -> None:
        for notice in (self.campaign.catalog(group) or Catalog()).notices:
            _log.warning("%s", notice)
        for reason, count in Counter(left.void.values()).items():
            _log.warning("records to set aside and redo, as they are %s: %d", reason, count)
        cores, runs = self._invocation.site.cores, _work(batches)[0]
        is_long = forecast.wall_seconds(batches, cores) > forecast.DRAWING_SECONDS
        if batches and group in self.unread and (is_long or runs != self._expected[group][0]):
            cost = forecast.needs(batches, cores, self.campaign.budget_mb)
            _log.info("the %s graphs are read: their %d runs need %s", group, runs, cost)


def load_config(changes: Mapping[str, Any], invocation: Invocation) -> Config:
    """The checked config. A job on a cluster must see it as it was at the start."""
    prepare_process()
    with plain_errors():
        if not invocation.is_main:
            names = set(os.environ.get(_STARTED, "").split())
            named = {"name": names.pop()} if len(names) == 1 else merge_config(changes)
            if folder_of(named).campaign.exists():
                return stored_campaign(folder_of(named)).config
        if invocation.has_storage:
            raise InputError(
                "a storage provider cannot carry the records, which are no rule's output: leave "
                "out default-storage-provider, and work on a file system that the jobs share"
            )
        from krho.campaign.config.validation import check_config  # Jobs are spared jsonschema.

        check_spelling(changes, [OWN_CONFIG, *invocation.files], invocation.entries)
        config = merge_config(changes)
        check_config(config)
        return config


def rule_name(kind: str) -> str:
    """The rule that runs a kind of batch."""
    return f"run_{kind}"


def _work(batches: list[Batch], more_runs: int = 0) -> tuple[int, float]:
    """The runs, and the seconds of their jobs."""
    runs = sum(len(task.runs) for batch in batches for task in batch.tasks)
    return runs + more_runs, sum(forecast.JOB_START_SECONDS + batch.seconds for batch in batches)
