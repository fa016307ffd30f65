"""The process that does a batch's runs, and tells its parent of each before and after."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection
from pathlib import Path

from krho.campaign.config.contenders import Contender
from krho.campaign.config.home import PACKAGE
from krho.campaign.plan.campaign import Campaign
from krho.campaign.plan.tasks import Run, Task
from krho.campaign.run.measure import Loader, describe, measure, run_options
from krho.campaign.store.records import Record
from krho.campaign.store.storage import file_stamps
from krho.errors import InputError, InvalidSolutionError
from krho.external.failure import RunFailedError
from krho.loading import compile_kernels
from krho.problem.problem import Problem
from krho.problem.run import Options
from krho.runtime.files import file_checksum
from krho.runtime.machine import TooLargeError


def work(
    campaign: Campaign, runs: list[tuple[Task, Run]], threads: int, parent: Connection
) -> None:
    """Send `begin` and `end` for each run, and wait for the parent's word before the next."""
    contenders = {run.algorithm: campaign.contenders[run.algorithm] for _, run in runs}
    files = _unchanged_files(campaign, [*contenders.values()])
    stamps = file_stamps(files)
    compile_kernels(sorted({one.algorithm for one in contenders.values() if one.is_ours}))
    loader, loaded = Loader(), None
    for task, run in runs:
        if task is not loaded:
            instance, loaded = loader.instance(task), task
        contender = contenders[run.algorithm]
        parent.send(("begin", (task.key(run), describe(task, instance, run))))
        options = run_options(task, run, contender, threads)
        outcome = _outcome(contender, instance.problem, options, run.stepping_sources, parent)
        if file_stamps(files) != stamps:  # Else the record would name code that did not make it.
            _unchanged_files(campaign, [contender])
        parent.send(("end", outcome))
        parent.recv()


def _outcome(
    contender: Contender, problem: Problem, options: Options, sources: int, parent: Connection
) -> Record:
    """Faults of the machine or the set-up are raised: they are no result of the algorithm."""

    @contextmanager
    def deadline(seconds: float) -> Iterator[None]:
        parent.send(("deadline", seconds))
        try:
            yield
        finally:
            parent.send(("deadline", None))

    try:
        return measure(contender, problem, options, deadline, sources)
    except (TooLargeError, MemoryError) as error:
        return {"status": "out_of_memory", "detail": str(error)}
    except RunFailedError as error:
        return {"status": error.status, "detail": str(error)}
    except InvalidSolutionError as error:
        return {"status": "invalid", "detail": str(error)}
    except (Exception, SystemExit) as error:
        if isinstance(error, InputError | OSError) and not contender.function:
            raise
        traceback.print_exc()
        frames = traceback.extract_tb(error.__traceback__)
        libraries = ("<", sys.prefix, sys.base_prefix, str(PACKAGE))
        place = ([one for one in frames if not one.filename.startswith(libraries)] or frames)[-1]
        cause = traceback.format_exception_only(error)[-1].strip()
        where = f"{os.path.basename(place.filename)}, line {place.lineno}"
        return {"status": "crashed", "detail": f"{cause} ({where})"}


def _unchanged_files(campaign: Campaign, contenders: list[Contender]) -> list[Path]:
    """The files that define these algorithms, if they are still as at the start."""
    files: list[Path] = []
    for contender in contenders:
        known = campaign.checksums.get(contender.name, {})
        changed = [path for path in known if file_checksum(path) != known[path]]
        if contender.traits.revision != campaign.revisions.get(contender.algorithm, 1):
            changed.append(contender.algorithm)
        if changed:
            raise InputError(f"{changed[0]} changed while the campaign ran: run the campaign again")
        files += map(Path, known)
    return files
