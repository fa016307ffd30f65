"""One progress bar for a whole campaign, from the records that its jobs write."""

import contextlib
import logging
import math
import os
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

from tqdm import tqdm

from krho.campaign.plan.forecast import AHEAD, JOB_START_SECONDS, duration
from krho.campaign.plan.tasks import Task
from krho.campaign.store.folder import Folder

_POLL_SECONDS = 0.5
_LINE_SECONDS = 60  # Between two lines, where there is no terminal to redraw a bar on.
_TRUST_SECONDS = 30  # The forecast counts as much as this much measured time, or as one run.
_log = logging.getLogger(__name__)


@dataclass
class _Work:
    """The core-seconds that one rule's blocks should take, all and those done, and the time spent.

    What is left takes `at_limits` if each time limit is reached, and no more if it `is_limited`.
    """

    expected: float = 0
    done: float = 0
    spent: float = 0
    at_limits: float = 0
    is_limited: bool = True
    trust: float = _TRUST_SECONDS

    def left(self, cores: int) -> float:
        """The forecast is scaled by how far it has been off so far, but a limit holds anyway."""
        pace = (self.spent + self.trust) / (self.done / cores + self.trust)
        paced = pace * (self.expected - self.done)
        return (min(paced, self.at_limits) if self.is_limited else paced) / cores

    def most_left(self, cores: int) -> float:
        """With every time limit reached."""
        return max(self.left(cores), self.at_limits / cores)


class Progress:
    """Follows the blocks that this process's Snakemake is to run."""

    def __init__(self, folder: Folder, cores: int) -> None:
        self._folder, self._cores, self._began = folder, cores, time.time()
        self._finished: Counter[str] = Counter()
        # Each rule has its own pace: a slow proof says nothing about the heuristics.
        self._work: dict[str, _Work] = defaultdict(_Work)
        self._running: list[_Work] = []
        self._looked = time.monotonic()
        self.done = self.total = 0

    def update(self) -> None:
        """A block's runs are done in order, so one look at each block tells whether it moved."""
        before, self._looked = self._looked, time.monotonic()
        for work in self._running:
            work.spent += (self._looked - before) / len(self._running)
        for work in self._work.values():
            work.expected = work.done = work.at_limits = 0
            work.is_limited = True
        self.done = self.total = 0
        running = []
        for block in AHEAD:
            runs, done = block.runs, self._finished[block.name]
            if done < len(runs) and self._is_new(self._folder.block(block.name)):
                done = len(runs)
            while done < len(runs) and self._is_new(self._folder.record(Task.key(*runs[done]))):
                done += 1
            self._finished[block.name] = done
            self.done, self.total = self.done + done, self.total + len(runs)
            work = self._work[block.name.rpartition("/")[2].rpartition("-")[0]]
            seconds, cores = JOB_START_SECONDS + block.seconds, min(block.threads, self._cores)
            work.expected += cores * seconds
            work.done += cores * seconds * done / len(runs)
            work.trust = max(work.trust, seconds / len(runs))
            if done == len(runs):
                continue
            work.is_limited &= block.is_limited
            if block.is_limited or block.most_seconds > block.seconds:
                most = cores * (JOB_START_SECONDS + block.most_seconds)
                work.at_limits += most * (1 - done / len(runs))
            if self._is_new(self._folder.logs / f"{block.name}.log"):
                running.append(work)
        self._running = running or self._running  # The pause between two jobs counts too.

    def state(self) -> str:
        """What is going on, in a few words."""
        log = self._folder.logs / "compile_kernels.log"
        has_begun = self.done or self._running
        if not has_begun and self._is_new(log) and b"compiling" in log.read_bytes():
            return "compiling, once: a minute or two"
        if self.done == self.total:
            return "making the tables and figures"
        if not has_begun:
            return "making and reading graphs"
        left = sum(work.left(self._cores) for work in self._work.values())
        most = sum(work.most_left(self._cores) for work in self._work.values())
        ends = dict.fromkeys(map(duration, (left, most)))
        return f"about {' to '.join(ends)} left"

    def _is_new(self, file: str | Path) -> bool:
        return os.path.exists(file) and os.path.getmtime(file) >= self._began


@contextlib.contextmanager
def shown_progress(folder: Folder, cores: int, terminal: TextIO) -> Iterator[None]:
    """Show a bar on `terminal` within the block, or a line now and then if it is a file."""
    progress, stop = Progress(folder, cores), threading.Event()
    thread = threading.Thread(target=_show, args=(progress, stop, terminal), daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def _show(progress: Progress, stop: threading.Event, terminal: TextIO) -> None:
    layout, last_line = "{n:,} of {total:,} runs |{bar:20}| {desc}", -math.inf
    style: dict[str, Any] = {"leave": False, "dynamic_ncols": True, "disable": None}
    with tqdm(total=0, file=terminal, bar_format="{desc}", **style) as bar:
        while not stop.wait(_POLL_SECONDS):
            # Snakemake removes a job's files before it retries it.
            with contextlib.suppress(OSError):
                progress.update()
                done, total, state = progress.done, progress.total, progress.state()
                if total and not bar.disable:
                    bar.n, bar.total, bar.bar_format = done, total, layout
                    bar.set_description_str(state)
                elif total and time.monotonic() - last_line > _LINE_SECONDS:
                    last_line = time.monotonic()
                    _log.info("%s", f"{done:,} of {total:,} runs: {state}")
