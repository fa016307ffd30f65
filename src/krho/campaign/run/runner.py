"""Runs a batch in a child process, so that a crash, a hang or the OOM killer costs one run."""

import logging
import math
import os
import time
from dataclasses import dataclass, field

from krho.campaign.plan.batches import ATTEMPTS, Batch
from krho.campaign.plan.campaign import Campaign
from krho.campaign.plan.tasks import Run, Task
from krho.campaign.store.provenance import without_paths
from krho.campaign.store.records import Record, write_record
from krho.errors import InputError, InvalidSolutionError
from krho.runtime.children import Ending, Worker
from krho.runtime.files import write_text
from krho.runtime.machine import thread_limits

_SIGNAL_SECONDS = 0.02
_DETAIL_CHARACTERS, _OUTPUT_CHARACTERS = 400, 2000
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
    _failed_warm_ups: set[str] = field(default_factory=set)

    def run(self) -> None:
        """Return once every run has a record, or raise."""
        first = self.campaign.contenders[self.batch.tasks[0].runs[0].algorithm]
        first.require_threads(self.threads)
        threads = first.threads or self.threads
        while runs := self._unfinished():
            self._raise_if_invalid()
            worker = Worker("krho.campaign.run.worker", os.environ | thread_limits(threads))
            try:
                worker.send((self.campaign, runs, threads, self._failed_warm_ups))
                self._follow(worker)
            finally:
                worker.stop()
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

    def _follow(self, worker: Worker) -> None:
        """Record the worker's runs until it is done, dead or overdue."""
        current: tuple[str, Record] | None = None
        warming, alarm = None, None
        while True:
            kind, value = worker.receive(math.inf if alarm is None else alarm)
            if kind == "alarm":
                alarm = value
                continue
            if kind == "error":
                raise InputError(value)
            if kind == "done":
                return
            output = value.output if kind == "died" else worker.take_output()
            if kind == "begin":
                current = value
            elif kind == "warming":
                warming = value
            elif current is None:
                raise InputError(f"between two runs, the batch {self.batch.name} {value}")
            elif kind == "end":
                self._record(*current, {"output": output} | value)
                current = None
            elif warming:
                _log.warning("%s died or hung in its warm-up, and goes on without one", warming)
                return self._failed_warm_ups.add(warming)
            else:
                return self._record(*current, {"output": output} | _lost(value, current[1]))
            self._raise_if_invalid()
            worker.send("go on")

    def _record(self, key: str, record: Record, outcome: Record) -> None:
        record |= outcome | {
            "memory_mb": self.memory_mb,
            "budget_mb": self.campaign.budget_mb,
            "commit": self.campaign.commit,
            "algorithm_version": self.campaign.algorithm_version(record["algorithm"]),
        }
        what = "{algorithm} on {graph}, k = {k}, rho = {rho}, seed {seed}".format_map(record)
        _log.info("%s: %s, %s", what, record["status"], record.get("detail") or record["shortcuts"])
        if "notice" in record:
            _log.warning("%s", record["notice"])
        if record["status"] == "invalid" and self.campaign.contenders[record["algorithm"]].is_ours:
            write_text(self.campaign.folder.invalid, f"{what}: {record['detail']}")
            self._raise_if_invalid()
        if record["status"] == "out_of_memory" and self.attempt < ATTEMPTS:
            self._put_off.add(key)
            return
        if record["status"] == "crashed":
            time.sleep(_SIGNAL_SECONDS)  # A signal to the whole job may have ended the run first.
        for name in record.keys() & {"detail", "notice"}:
            record[name] = _printable(" ".join(record[name].split()))[:_DETAIL_CHARACTERS]
        record["output"] = _printable(record["output"])[-_OUTPUT_CHARACTERS:]
        write_record(self.campaign.folder, key, record)

    def _raise_if_invalid(self) -> None:
        """Else a retry could hide an invalid solution that depends on timing."""
        if self.campaign.folder.invalid.exists():
            raise InvalidSolutionError(self.campaign.folder.invalid.read_text(encoding="utf-8"))


def _lost(ending: Ending | None, record: Record) -> Record:
    if ending is None:
        limit = record["time_limit"]
        return {"status": "timed_out", "detail": f"no answer within the limit of {limit:g} s"}
    status = "out_of_memory" if ending.lacked_memory else "crashed"
    return {"status": status, "detail": f"the process {ending}"}


def _printable(text: str) -> str:
    return "".join(one for one in without_paths(text) if one.isprintable() or one in "\n\t")
