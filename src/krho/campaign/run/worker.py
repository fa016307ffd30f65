"""The process that does a batch's runs, and tells its parent of each before and after."""

import errno
import functools
import gc
import logging
import os
import sys
import traceback
from logging.handlers import BufferingHandler
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from krho.campaign.config.contenders import Contender
from krho.campaign.config.home import PACKAGE
from krho.campaign.plan.campaign import Campaign
from krho.campaign.plan.tasks import Run, Task
from krho.campaign.run import answers
from krho.campaign.run.instances import Loader, describe
from krho.campaign.run.measure import Measurement
from krho.campaign.run.stepping import measure_stepping
from krho.campaign.store.kept import JobFile
from krho.campaign.store.records import Record
from krho.campaign.store.storage import file_stamps
from krho.errors import InputError, InvalidSolutionError
from krho.external.failure import RunFailedError
from krho.loading import compile_kernels
from krho.problem.problem import Problem
from krho.problem.run import Options
from krho.runtime.files import file_checksum
from krho.runtime.keeper import adopt_orphans
from krho.runtime.machine import TooLargeError

_log = logging.getLogger(__name__)


def serve(parent: Connection) -> None:
    """Do the runs that the parent sends, and wait for it to end this process."""
    adopt_orphans()  # So that what a run leaves behind is measured with it, and ended.
    logging.basicConfig(format="krho: %(message)s")
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    campaign, runs, threads, warm = parent.recv()
    try:
        _Work(campaign, parent, warm).do(runs, threads)
        parent.send(("done", None))
    except (InputError, OSError) as error:
        parent.send(("error", str(error)))
    parent.recv()


class _Work:
    """`warm` has the names of the functions that are not to be warmed up again."""

    def __init__(self, campaign: Campaign, parent: Connection, warm: set[str]) -> None:
        self._campaign, self._parent, self._warm = campaign, parent, warm
        self._kept = JobFile(campaign.folder)
        self._keep_graph = functools.lru_cache(1)(
            lambda graph: self._kept.keep(answers.graph_bytes(graph))
        )
        self._notices = BufferingHandler(sys.maxsize)
        about_answers = logging.getLogger("krho.external")
        about_answers.addHandler(self._notices)
        about_answers.propagate = False

    def do(self, runs: list[tuple[Task, Run]], threads: int) -> None:
        """Send `begin` and `end` for each run, and wait for the parent's word before the next."""
        contenders = {run.algorithm: self._campaign.contenders[run.algorithm] for _, run in runs}
        files = self._unchanged_files([*contenders.values()])
        stamps = file_stamps(files)
        compile_kernels(sorted({one.algorithm for one in contenders.values() if one.is_ours}))
        loader, loaded = Loader(), None
        for task, run in runs:
            if task is not loaded:
                instance, loaded = loader.instance(task), task
            contender = contenders[run.algorithm]
            limit, solver = run.time_limit, run.solver or "auto"
            options = Options(task.seed(run), threads, limit, contender.effort, solver)
            record = describe(task, instance, run) | {"threads": threads}
            self._ask("begin", (task.key(run), record))
            measurement = Measurement(contender, options, self._alarm)
            outcome = self._outcome(measurement, instance.problem, task, run)
            if file_stamps(files) != stamps:  # Else the record would name code that did not run.
                self._unchanged_files([contender])
            self._ask("end", outcome)

    def _outcome(self, measurement: Measurement, problem: Problem, task: Task, run: Run) -> Record:
        """Faults of the machine or the set-up are raised: they are no result of the algorithm."""
        contender, record = measurement.contender, measurement.record
        try:
            if contender.name not in self._warm:
                self._warm_up(measurement, problem)
            self._notices.flush()
            answer = measurement.run(problem)
        except (Exception, SystemExit) as error:
            return record | _failure(error, contender)
        if notices := [notice.getMessage() for notice in self._notices.buffer]:
            record["notice"] = "; ".join(notices)
        if sources := run.stepping_sources:
            threads = measurement.options.threads
            record |= measure_stepping(answer, sources, task.source.seed, threads)
        if self._campaign.config.get("keep_solutions"):
            record["kept_graph"] = self._keep_graph(problem.graph)
            record["kept_solution"] = self._kept.keep(
                answers.shortcuts_bytes(answer.shortcuts)
                if contender.traits.solves
                else answers.certificate_bytes(answer.certificate)
            )
        return record

    def _warm_up(self, measurement: Measurement, problem: Problem) -> None:
        contender = measurement.contender
        if contender.function and contender.warm_up:
            measurement.function()  # A failed import is the run's failure.
            self._ask("warming", contender.name)
            try:
                measurement.warm_up(problem)
            except (Exception, SystemExit) as error:
                _log.warning("the warm-up of %s failed: %r", contender.name, error)
            self._ask("warming", None)
        self._warm.add(contender.name)
        gc.collect()
        gc.freeze()  # A collection within a run then skips all that has been loaded.

    def _ask(self, kind: str, value: Any) -> None:
        sys.stdout.flush()
        self._parent.send((kind, value))
        self._parent.recv()

    def _alarm(self, seconds: float | None) -> None:
        self._parent.send(("alarm", seconds))

    def _unchanged_files(self, contenders: list[Contender]) -> list[Path]:
        """The files that define these algorithms, if they are still as at the start."""
        known: dict[str, str] = {}
        changed = []
        for contender in contenders:
            known |= self._campaign.checksums.get(contender.name, {})
            if contender.traits.revision != self._campaign.revisions.get(contender.algorithm, 1):
                changed.append(contender.algorithm)
        if changed := changed + [path for path in known if file_checksum(path) != known[path]]:
            raise InputError(f"{changed[0]} changed while the campaign ran: run the campaign again")
        return [*map(Path, known)]


def _failure(error: BaseException, contender: Contender) -> Record:
    if isinstance(error, TooLargeError | MemoryError):
        return {"status": "out_of_memory", "detail": str(error)}
    if isinstance(error, RunFailedError):
        return {"status": error.status, "detail": str(error)}
    if isinstance(error, InvalidSolutionError):
        return {"status": "invalid", "detail": str(error)}
    is_full = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
    if is_full or (isinstance(error, InputError | OSError) and not contender.function):
        raise error
    traceback.print_exc()
    frames = traceback.extract_tb(error.__traceback__)
    libraries = ("<", sys.prefix, sys.base_prefix, str(PACKAGE))
    place = ([one for one in frames if not one.filename.startswith(libraries)] or frames)[-1]
    cause = traceback.format_exception_only(error)[-1].strip()
    where = f"{os.path.basename(place.filename)}, line {place.lineno}"
    return {"status": "crashed", "detail": f"{cause} ({where})"}
