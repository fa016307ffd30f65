"""What the Snakefile asks: which jobs are left, and what each of them needs."""

import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from krho.campaign.config.settings import merge_config
from krho.campaign.lock import clear_stale_locks, hold_lock
from krho.campaign.plan.batches import Batch, pack, read_batch, write_batch
from krho.campaign.plan.campaign import Campaign, folder_of, new_campaign, stored_campaign
from krho.campaign.store.records import finished_keys
from krho.campaign.store.storage import read_json, write_json
from krho.errors import InputError


class Planner:
    """Plans only the runs that have no record. It writes nothing before `start`."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign
        self._folder = campaign.folder
        self._batches: dict[str, Batch] = {}
        self._plans: dict[str, list[str]] = {}
        self._started = False

    def start(self) -> None:
        """Take the lock, and hand the campaign and its batches to the jobs."""
        with plain_errors():
            hold_lock()
            self._folder.invalid.unlink(missing_ok=True)
            self.campaign.save()
            self._started = True
            for group in self._plans:
                self._save(group)

    def batches_done(self, group: str) -> list[str]:
        """The marks that a group's jobs leave. Ask only once the group's catalog is there."""
        if group not in self._plans:
            self._plans[group] = self._plan(group)
            if self._started:
                self._save(group)
        return [str(self._folder.batch_done(name)) for name in self._plans[group]]

    def batch(self, name: str) -> Batch:
        """A batch of this start or of an earlier one."""
        if name not in self._batches:
            self._batches[name] = read_batch(self._folder, name)
        return self._batches[name]

    def _plan(self, group: str) -> list[str]:
        finished = finished_keys(self._folder)
        unfinished = (
            replace(task, runs=tuple(run for run in task.runs if task.key(run) not in finished))
            for task in self.campaign.tasks(group)
        )
        seconds = self.campaign.config["batch_seconds"]
        batches = pack(unfinished, self.campaign.start, group, seconds)
        self._batches |= {batch.name: batch for batch in batches}
        return [batch.name for batch in batches] or self._gathered_batches(group)

    def _gathered_batches(self, group: str) -> list[str]:
        """The batches behind current tables: without them, Snakemake would see changed inputs."""
        plan = self._folder.plan(group)
        if not (plan.exists() and self._folder.gathered(self.campaign.version).exists()):
            return []
        names = read_json(plan)["batches"]
        return [name for name in names if self._folder.batch_done(name).exists()]

    def _save(self, group: str) -> None:
        for name in self._plans[group]:
            if not self._folder.batch(name).exists():
                write_batch(self._folder, self._batches[name])
        write_json(self._folder.plan(group), {"batches": self._plans[group]})


def open_planner(changes: Mapping[str, Any], is_main_process: bool) -> Planner:
    """A job on a cluster parses the Snakefile again, and must see the campaign as it started."""
    with plain_errors():
        config = merge_config(changes)
        _put_this_python_first()
        if not is_main_process:
            return Planner(stored_campaign(folder_of(config)))
        campaign = new_campaign(config)
        clear_stale_locks()
        return Planner(campaign)


@contextmanager
def plain_errors() -> Iterator[None]:
    """Snakemake would wrap the message in a traceback."""
    try:
        yield
    except (InputError, OSError) as error:
        print(f"krho: error: {error}", file=sys.stderr)
        raise SystemExit(2) from None


def _put_this_python_first() -> None:
    """So that `python` and `krho` in a user's rule are this installation's."""
    if shutil.which("python") != str(Path(sys.executable).with_name("python")):
        folders = [str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)]
        os.environ["PATH"] = os.pathsep.join(folders)
