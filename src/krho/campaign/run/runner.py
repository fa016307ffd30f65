"""Runs a batch in a child process, so that a crash, a hang or the OOM killer costs one run."""

import contextlib
import logging
import multiprocessing
import signal
import sys
import time
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from krho.campaign.plan.batches import ATTEMPTS, Batch
from krho.campaign.plan.campaign import Campaign
from krho.campaign.plan.tasks import Run, Task
from krho.campaign.store.provenance import without_paths
from krho.campaign.store.records import Record, write_record
from krho.campaign.store.storage import write_text
from krho.errors import InputError, InvalidSolutionError
from krho.external.failure import how_it_ended
from krho.runtime.processes import end_descendants

_POLL_SECONDS = 0.2
_SIGNAL_SECONDS = 0.02
_DETAIL_CHARACTERS = 400
_log = logging.getLogger(__name__)


@dataclass
class BatchRunner:
    """Runs what has no record yet. Lack of memory fails the job, until its last attempt."""

    campaign: Campaign
    batch: Batch
    threads: int
    memory_mb: int
    attempt: int
    _put_off: set[str] = field(default_factory=set)

    def run(self) -> None:
        """Return once every run has a record, or raise."""
        while runs := self._unfinished():
            self._raise_if_invalid()
            ours, theirs = multiprocessing.Pipe()
            child = multiprocessing.get_context("fork").Process(
                target=self._child, args=(runs, ours, theirs)
            )
            child.start()
            theirs.close()
            try:
                self._follow(child, ours)
            finally:
                end_descendants(child.pid)
                child.kill()
                child.join()
        if self._put_off:
            raise InputError(f"{len(self._put_off)} runs need more memory; a retry gets more")

    def _unfinished(self) -> list[tuple[Task, Run]]:
        folder = self.campaign.folder
        return [
            (task, run)
            for task in self.batch.tasks
            for run in task.runs
            if (key := task.key(run)) not in self._put_off and not folder.record(key).exists()
        ]

    def _child(self, runs: list[tuple[Task, Run]], ours: Connection, theirs: Connection) -> None:
        # Imported after the fork, so that the parent stays small and has no threads.
        from krho.campaign.run.worker import work

        ours.close()  # So that the pipe breaks if the parent dies.
        sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
        with contextlib.suppress(KeyboardInterrupt, EOFError, BrokenPipeError):
            try:
                work(self.campaign, runs, self.threads, theirs)
                theirs.send(("done", None))
            except (InputError, OSError) as error:
                theirs.send(("error", str(error)))
            theirs.recv()  # The parent ends this process, with whatever it has started.

    def _follow(self, child: BaseProcess, pipe: Connection) -> None:
        """Record the child's runs until it is done, dead or overdue."""
        current: tuple[str, Record] | None = None
        limit, deadline = 0.0, float("inf")
        while True:
            kind, value = _next_message(child, pipe, deadline)
            if kind == "begin":
                current = value
            elif kind == "deadline":
                limit, deadline = value, time.monotonic() + (value or float("inf"))
            elif kind == "error":
                raise InputError(value)
            elif kind == "done":
                return
            elif current is None:
                ending = how_it_ended(child.exitcode or 0)
                raise InputError(f"the batch {self.batch.name} {ending} between two runs")
            elif kind == "end":
                self._record(*current, value)
                self._raise_if_invalid()
                current = None
                pipe.send("go on")
            else:
                self._record(*current, _cause_of_death(child.exitcode, limit))
                return

    def _record(self, key: str, record: Record, outcome: Record) -> None:
        record |= outcome | {
            "threads": self.threads,
            "memory_mb": self.memory_mb,
            "budget_mb": self.campaign.budget_mb,
            "commit": self.campaign.commit,
        }
        what = "{algorithm} on {graph}, k = {k}, rho = {rho}, seed {seed}".format_map(record)
        _log.info("%s: %s, %s", what, record["status"], record.get("detail") or record["shortcuts"])
        if record["status"] == "invalid" and self.campaign.contenders[record["algorithm"]].is_ours:
            write_text(self.campaign.folder.invalid, f"{what}: {record['detail']}")
            self._raise_if_invalid()
        if record["status"] == "out_of_memory" and self.attempt < ATTEMPTS:
            self._put_off.add(key)
            return
        if record["status"] == "crashed":
            time.sleep(_SIGNAL_SECONDS)  # A signal to the whole job may have ended the run first.
        if "detail" in record:
            detail = " ".join(without_paths(record["detail"]).split())
            record["detail"] = "".join(filter(str.isprintable, detail))[:_DETAIL_CHARACTERS]
        write_record(self.campaign.folder, key, record)

    def _raise_if_invalid(self) -> None:
        """Else a retry could hide an invalid solution that depends on timing."""
        if self.campaign.folder.invalid.exists():
            raise InvalidSolutionError(self.campaign.folder.invalid.read_text(encoding="utf-8"))


def _next_message(child: BaseProcess, pipe: Connection, deadline: float) -> tuple[str, Any]:
    """The child's next message, or `lost` once it is dead or overdue."""
    while True:
        is_lost = not child.is_alive() or time.monotonic() > deadline
        if pipe.poll(0 if is_lost else min(_POLL_SECONDS, max(0, deadline - time.monotonic()))):
            try:
                return pipe.recv()
            except (EOFError, OSError):
                child.join()
                return "lost", None
        if is_lost:
            return "lost", None


def _cause_of_death(exit_code: int | None, limit: float) -> Record:
    if exit_code is None:
        return {"status": "timed_out", "detail": f"no answer within the limit of {limit:g} s"}
    # The kernel answers a lack of memory with SIGKILL.
    status = "out_of_memory" if exit_code == -signal.SIGKILL else "crashed"
    return {"status": status, "detail": f"the process {how_it_ended(exit_code)}"}
