"""What the Snakefile asks: which jobs are left, and what each of them needs.

Snakemake cannot see which runs have a record. So each start asks for jobs of its own, named after
it, and only where the records leave work. The tables depend on the records, not on those jobs.
"""

import logging
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from krho.campaign.config.contenders import Contender
from krho.campaign.config.settings import OWN_CONFIG, Config, merge_config
from krho.campaign.config.spelling import check_spelling
from krho.campaign.invocation import Invocation, plain_errors, prepare_process
from krho.campaign.plan import forecast
from krho.campaign.plan.backlog import Backlog, backlog, unread_real_runs
from krho.campaign.plan.batches import Batch, batch_kind, fill_batches, read_batch, write_batch
from krho.campaign.plan.campaign import GROUPS, Campaign, folder_of, new_campaign, stored_campaign
from krho.campaign.plan.catalog import Catalog, needs_fetching
from krho.campaign.store.lock import hold_lock
from krho.campaign.store.records import mark_changed, set_aside
from krho.campaign.store.storage import write_json

_log = logging.getLogger(__name__)


class Planner:
    """Plans only the runs that have no record. It writes nothing unless jobs will run."""

    def __init__(self, config: Config, invocation: Invocation) -> None:
        self._invocation, self._folder = invocation, folder_of(config)
        self.campaign = self._campaign(config)
        version = self.campaign.versions["repository"]
        self.must_fetch = bool(version) and needs_fetching(self._folder.fetched(version))
        self._has_begun = False
        self._plans: dict[str, list[Batch]] = {}
        self._batches: dict[str, Batch] = {}
        self._first_look: dict[str, tuple[Backlog, list[Batch]]] = {}
        self._announced: dict[str, int] = {}
        self._unplanned: dict[str, tuple[int, float]] = {}
        self.unread = [group for group in GROUPS if self.campaign.catalog(group) is None]

    def begin(self) -> None:
        """Take the lock, hand the campaign to its jobs, and say what is left. Acts only once."""
        if self._has_begun or not self._invocation.is_main:
            return
        self._has_begun = True
        with plain_errors():
            if self._invocation.executes:
                hold_lock()
                self._invocation.keep_scheduler_idle()
                self._folder.invalid.unlink(missing_ok=True)
                self.campaign.save()
                if not self._folder.gathered(self.campaign.version).exists():
                    mark_changed(self._folder)  # Other records belong in the tables now.
            if self._invocation.executes or self._invocation.is_dry_run:
                self._announce()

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

    def _campaign(self, config: Config) -> Campaign:
        if not self._invocation.is_main and self._folder.campaign.exists():
            return stored_campaign(self._folder)
        with plain_errors():
            self._invocation.limit("gurobi_licences", config.get("gurobi_licences"))
            return replace(new_campaign(config), budget_mb=self._invocation.memory_budget_mb())

    def _backlog(self, group: str) -> tuple[Backlog, list[Batch]]:
        def stated_mb(contender: Contender) -> int | None:
            return self._invocation.stated_mb(rule_name(batch_kind(contender)))

        left = backlog(self.campaign, self.campaign.tasks(group), stated_mb)
        return left, fill_batches(self.campaign, group, left.tasks, left.least_mb)

    def _plan(self, group: str) -> list[Batch]:
        # The catalog of the other groups may have been made again since the announcement.
        left, batches = self._first_look.get(group) or self._backlog(group)
        self._batches |= {batch.name: batch for batch in batches}
        if self._invocation.executes:
            for key in left.void:
                set_aside(self._folder, key)
            for batch in batches:
                write_batch(self._folder, batch)
            if self._unplanned.pop(group, None):
                write_json(self._folder.unplanned, self._unplanned)
        if group in self._announced:
            self._report(group, left, batches)
        return batches

    def _announce(self) -> None:
        campaign, invocation = self.campaign, self._invocation
        looks = {group: self._backlog(group) for group in GROUPS}
        self._first_look["built-in"] = looks["built-in"]
        self._announced = {group: _runs(batches) for group, (_, batches) in looks.items()}
        batches = [batch for _, some in looks.values() for batch in some]
        unread = unread_real_runs(campaign)
        self._announced["real"] += unread
        if invocation.executes:
            for group, runs in self._announced.items():
                self._unplanned[group] = runs, sum(batch.seconds for batch in looks[group][1])
            write_json(self._folder.unplanned, self._unplanned)
        left = sum(self._announced.values())
        planned = unread + sum(found.planned.total() for found, _ in looks.values())
        # Whether a run on an unread graph has a record is known only once that is read.
        is_guess = any(self._announced[g] for g in self.unread) and self._folder.records.exists()
        lines = [
            f"{campaign.config['name']}: {'up to ' * is_guess}{left:,} of {planned:,} runs are left"
        ]
        if left:
            extra = forecast.DRAWING_SECONDS
            cost = forecast.needs(batches, invocation.cores, campaign.budget_mb, extra)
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
        seconds = forecast.wall_seconds(batches, self._invocation.cores)
        is_news = _runs(batches) != self._announced[group] or seconds > forecast.DRAWING_SECONDS
        if batches and is_news and group in self.unread:
            cost = forecast.needs(batches, self._invocation.cores, self.campaign.budget_mb)
            _log.info("the %s graphs are read: their %d runs need %s", group, _runs(batches), cost)


def load_config(changes: Mapping[str, Any], invocation: Invocation) -> Config:
    """The checked config. A job on a cluster must see it as it was at the start."""
    prepare_process()
    with plain_errors():
        if invocation.is_main:
            files, entries = invocation.config_sources
            check_spelling(changes, [OWN_CONFIG, *files], entries)
        config = merge_config(changes)
        if not invocation.is_main and folder_of(config).campaign.exists():
            return stored_campaign(folder_of(config)).config
        from krho.campaign.config.validation import check_config  # Jobs are spared jsonschema.

        check_config(config)
        return config


def rule_name(kind: str) -> str:
    """The rule that runs a kind of batch."""
    return f"run_{kind}"


def _runs(batches: list[Batch]) -> int:
    return sum(len(task.runs) for batch in batches for task in batch.tasks)
