"""One progress bar for a whole campaign, from the files that its jobs read and write."""

import contextlib
import logging
import os
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from tqdm import tqdm

from krho.campaign.plan.batches import read_batch
from krho.campaign.plan.forecast import JOB_START_SECONDS, duration
from krho.campaign.store.folder import Folder
from krho.campaign.store.storage import read_json

_POLL_SECONDS = 0.5
_LINE_SECONDS = 60  # Between two lines, where there is no terminal to redraw a bar on.
_TRUST_SECONDS = 30  # The forecast counts as much as this much measured time.
_log = logging.getLogger(__name__)


class Progress:
    """Follows the batches that appear after it was made."""

    def __init__(self, folder: Folder, cores: int) -> None:
        self._folder, self._cores = folder, cores
        self._seen = {*self._batch_files(), *self._compile_logs()}
        self._waiting: dict[str, dict[str, float]] = {}
        self._listed: dict[str, int] = {}
        self._expected_done = 0.0
        self._first_done: float | None = None
        self._expected = 0.0
        self.done = self.total = 0
        folder.expected.unlink(missing_ok=True)

    def update(self) -> None:
        """Count the new records. Only folders that have changed are listed."""
        for path in sorted(set(self._batch_files()) - self._seen):
            self._seen.add(path)
            batch = read_batch(self._folder, f"{path.parent.name}/{path.stem}")
            keys = [task.key(run) for task in batch.tasks for run in task.runs]
            seconds = (JOB_START_SECONDS + batch.seconds) / len(keys)
            for record in map(self._folder.record, keys):
                folder = str(record.parent)
                self._waiting.setdefault(folder, {})[record.name] = seconds
                self._listed.pop(folder, None)
        groups = read_json(self._folder.expected).values()
        self.total, self._expected = map(sum, zip(*groups, strict=True))
        for folder, waiting in self._waiting.items():
            with contextlib.suppress(FileNotFoundError):
                changed = os.stat(folder).st_mtime_ns
                if waiting and self._listed.get(folder) != changed:
                    # A folder's time is coarse, so a recent one may hide a later change.
                    self._listed[folder] = changed if time.time_ns() - changed > 2e9 else 0
                    for name in waiting.keys() & os.listdir(folder):
                        self._expected_done += waiting.pop(name)
                        self.done += 1
        if self.done and self._first_done is None:
            self._first_done = time.monotonic()

    def is_compiling(self) -> bool:
        """Whether the job that fills the kernel cache found work, and is still at it."""
        return not self.done and any(
            b"compiling" in path.read_bytes() for path in set(self._compile_logs()) - self._seen
        )

    def state(self) -> str:
        """What is going on, in a few words."""
        if self.is_compiling():
            return "compiling, once: a minute or two"
        if self.done == self.total:
            return "making the tables and figures" if self.total else "preparing"
        if not self.done:
            return "making and reading graphs"
        # The forecast is scaled by how far it has been off so far.
        elapsed = time.monotonic() - (self._first_done or time.monotonic())
        pace = (elapsed + _TRUST_SECONDS) / (self._expected_done / self._cores + _TRUST_SECONDS)
        return f"about {duration(pace * (self._expected - self._expected_done) / self._cores)} left"

    def _batch_files(self) -> Iterator[Path]:
        return self._folder.work.glob("batches/*/*.json")

    def _compile_logs(self) -> Iterator[Path]:
        return self._folder.logs.glob("compile_kernels-*.log")


@contextlib.contextmanager
def shown_progress(folder: Folder, cores: int, terminal: TextIO) -> Iterator[None]:
    """Show a bar on `terminal` within the block, or a line now and then if it is a file."""
    progress, stop = Progress(folder, cores), threading.Event()
    show = _draw_bar if terminal.isatty() else _write_lines
    thread = threading.Thread(target=show, args=(progress, stop, terminal), daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def _updates(progress: Progress, stop: threading.Event) -> Iterator[str]:
    while not stop.wait(_POLL_SECONDS):
        # The planner may not have begun, and Snakemake removes a log before it retries its job.
        with contextlib.suppress(OSError):
            progress.update()
            if progress.total:
                yield progress.state()


def _draw_bar(progress: Progress, stop: threading.Event, terminal: TextIO) -> None:
    layout = "{n:,} of {total:,} runs |{bar:20}| {desc}"
    with contextlib.ExitStack() as stack:
        bar = None
        for state in _updates(progress, stop):
            if bar is None:
                style = {"file": terminal, "leave": False, "dynamic_ncols": True}
                bar = stack.enter_context(tqdm(total=progress.total, bar_format=layout, **style))  # type: ignore[call-overload]
                stack.enter_context(_notices_above(bar))
            bar.total, bar.n = progress.total, progress.done
            bar.set_description_str(state)


@contextlib.contextmanager
def _notices_above(bar: tqdm) -> Iterator[None]:
    def clear(record: logging.LogRecord) -> bool:
        bar.clear()
        return True

    handlers = list(logging.getLogger("krho").handlers)
    for handler in handlers:
        handler.addFilter(clear)
    try:
        yield
    finally:
        for handler in handlers:
            handler.removeFilter(clear)


def _write_lines(progress: Progress, stop: threading.Event, terminal: TextIO) -> None:
    last_time, last_phase = -float("inf"), ""
    for state in _updates(progress, stop):
        phase = "running" if state.endswith(" left") else state
        if phase != last_phase or time.monotonic() - last_time > _LINE_SECONDS:
            last_time, last_phase = time.monotonic(), phase
            _log.info("%s of %s runs: %s", f"{progress.done:,}", f"{progress.total:,}", state)
