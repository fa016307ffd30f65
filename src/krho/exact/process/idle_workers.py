"""Starts worker processes, and keeps idle ones, so that a small solve pays no start-up."""

import atexit
import math
import os
from typing import Any

from krho.runtime.children import Worker
from krho.runtime.machine import thread_limits


class Solver(Worker):
    """A process that runs `krho.exact.process.worker.serve`."""

    def __init__(self) -> None:
        super().__init__("krho.exact.process.worker", os.environ | thread_limits(1))
        self.settings = _settings()
        self.finished: set[str] = set()
        self._is_done = False

    def receive(self, seconds: float = math.inf) -> tuple[str, Any]:
        """Raises the job's error."""
        kind, value = super().receive(seconds)
        self._is_done = kind in ("end", "error")
        if kind == "error":
            raise value
        return kind, value

    def becomes_idle(self, seconds: float) -> bool:
        """Whether the job has ended by itself, and hands back its licence within `seconds`."""
        return self._is_done and self.receive(seconds)[0] == "idle"


_idle: list[Solver] = []


def take_worker() -> Solver:
    """An idle worker that is alive and saw today's settings, or else a new one."""
    while True:
        try:
            worker = _idle.pop()
        except IndexError:
            return Solver()
        if not worker.wait(0) and worker.settings == _settings():
            return worker
        worker.stop()


def keep_worker(worker: Solver) -> None:
    """Keep a worker that has finished its job for the next one."""
    _idle.append(worker)


def _settings() -> dict[str, str]:
    return {name: text for name, text in os.environ.items() if name.startswith(("KRHO_", "GRB_"))}


@atexit.register
def _stop_idle() -> None:
    while _idle:
        _idle.pop().stop()


os.register_at_fork(after_in_child=_idle.clear)
