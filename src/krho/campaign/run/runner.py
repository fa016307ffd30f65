"""Runs a batch in a child process, so that the parent can tell what the OOM killer ended."""

import json
import logging
import mmap
import multiprocessing
import os
import signal
import sys
from dataclasses import dataclass, field

from krho.campaign.plan.batches import Batch
from krho.campaign.plan.tasks import Run, Task
from krho.campaign.store.folder import Folder
from krho.campaign.store.records import Record, write_record
from krho.campaign.store.storage import write_text
from krho.errors import InputError, InvalidSolutionError
from krho.runtime.machine import TooLargeError

ATTEMPTS = 3

_OUT_OF_MEMORY_EXIT = 3
_NOTE_BYTES = 2**16
_log = logging.getLogger(__name__)


@dataclass
class BatchRunner:
    """Runs what has no record yet. Lack of memory fails the job, until its last attempt."""

    folder: Folder
    batch: Batch
    threads: int
    attempt: int
    commit: str
    _put_off: set[str] = field(default_factory=set)
    # The child notes here the record to write should it die.
    _note: mmap.mmap = field(default_factory=lambda: mmap.mmap(-1, _NOTE_BYTES))

    def run(self) -> None:
        """Return once every run has a record, or raise."""
        while self._unfinished():
            self._write_note(None)
            child = multiprocessing.get_context("fork").Process(target=self._child)
            child.start()
            try:
                child.join()
            finally:
                child.kill()
            self._raise_if_invalid()
            if child.exitcode != 0:
                self._after_death(child.exitcode)
        if self._put_off:
            raise InputError(f"{len(self._put_off)} runs need more memory; a retry gets more")

    def _unfinished(self) -> list[tuple[Task, Run]]:
        return [
            (task, run)
            for task in self.batch.tasks
            for run in task.runs
            if (key := task.key(run)) not in self._put_off and not self.folder.record(key).exists()
        ]

    def _after_death(self, exit_code: int | None) -> None:
        note = json.loads(self._note[: self._note.find(b"\n", 0)])
        if note is None or exit_code not in (_OUT_OF_MEMORY_EXIT, -signal.SIGKILL):
            raise InputError(f"the batch {self.batch.name} ended with exit code {exit_code}")
        key, record = note
        _log.warning("%s on %s ran out of memory", record["algorithm"], record["graph"])
        if self.attempt < ATTEMPTS:
            self._put_off.add(key)
        else:
            write_record(self.folder, key, record | {"status": "out_of_memory"})

    def _child(self) -> None:
        try:
            self._run_unfinished()
        except (TooLargeError, MemoryError) as error:
            _log.warning("%s", str(error) or "out of memory")
            sys.exit(_OUT_OF_MEMORY_EXIT)
        except (InputError, OSError) as error:
            _log.error("error: %s", error)
            sys.exit(2)
        except (InvalidSolutionError, KeyboardInterrupt):
            sys.exit(1)
        finally:
            _end_solver_processes()

    def _run_unfinished(self) -> None:
        # Imported after the fork, so that the parent stays small and has no threads.
        from krho.api import compile_kernels
        from krho.campaign.run.measure import Loader, describe, measure

        unfinished, parent = self._unfinished(), os.getppid()
        compile_kernels(sorted({run.algorithm for _, run in unfinished}))
        loader, loaded = Loader(), None
        for task, run in unfinished:
            if os.getppid() != parent:
                raise KeyboardInterrupt
            self._raise_if_invalid()
            if task is not loaded:
                instance, loaded = loader.instance(task), task
            key, record = task.key(run), describe(task, instance, run, self.threads, self.commit)
            what = f"{run.algorithm} on {task.source.name}, k = {task.k}, rho = {record['rho']}"
            self._write_note((key, record))
            try:
                record |= measure(task, instance, run, self.threads)
            except InvalidSolutionError as error:
                write_text(self.folder.invalid, f"{what}, seed {task.source.seed}: {error}")
                raise
            if record["status"] == "out_of_memory" and self.attempt < ATTEMPTS:
                raise MemoryError
            write_record(self.folder, key, record)
            self._write_note(None)
            _log.info("%s: %s, %s", what, record["shortcuts"], record["status"])

    def _raise_if_invalid(self) -> None:
        """Else a retry could hide an invalid solution that depends on timing."""
        if self.folder.invalid.exists():
            raise InvalidSolutionError(self.folder.invalid.read_text(encoding="utf-8"))

    def _write_note(self, note: tuple[str, Record] | None) -> None:
        line = json.dumps(note).encode() + b"\n"
        self._note[: len(line)] = line


def _end_solver_processes() -> None:
    """A forked child skips the `atexit` handlers that would end them."""
    import psutil

    for solver in psutil.Process().children():
        solver.kill()
        solver.wait()
