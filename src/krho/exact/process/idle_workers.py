"""Starts worker processes, and keeps idle ones, so that a small solve pays no start-up."""

import atexit
import os
import subprocess
import sys
from multiprocessing import Pipe
from typing import Any

# Unlike multiprocessing, this does not import the user's script again. The parent handles Ctrl-C.
_PROGRAM = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[3:]; "
    "from krho.exact.process.worker import serve; serve(int(sys.argv[1]), int(sys.argv[2]))"
)
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


class Worker:
    """A process that runs `krho.exact.process.worker.serve`, and the connection to it."""

    def __init__(self) -> None:
        self.settings = _settings()
        self.finished: set[str] = set()
        self._has_ended = False
        self.connection, theirs = Pipe()
        with theirs:
            arguments = [str(theirs.fileno()), str(os.getpid()), *map(str, sys.path)]
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=os.environ | _ONE_THREAD,
            )

    def start(self, job: tuple[Any, ...]) -> None:
        """Hand over a job."""
        self._has_ended = False
        self.connection.send(job)

    def receive(self) -> tuple[str, Any]:
        """The next message, which is `died` if the process has gone. Raises the job's error."""
        try:
            kind, value = self.connection.recv()
        except (EOFError, OSError):
            return "died", None
        self._has_ended = kind in ("end", "error")
        if kind == "error":
            raise value
        return kind, value

    def becomes_idle(self, seconds: float) -> bool:
        """Whether the job has ended by itself, and hands back its licence within `seconds`."""
        return self._has_ended and self.connection.poll(seconds) and self.receive()[0] == "idle"

    def stop(self) -> None:
        """Kill the process, whatever it is doing."""
        self.process.kill()
        self.process.wait()
        self.connection.close()


_idle: list[Worker] = []


def take_worker() -> Worker:
    """An idle worker that is alive and saw today's settings, or else a new one."""
    while True:
        try:
            worker = _idle.pop()
        except IndexError:
            return Worker()
        if worker.process.poll() is None and worker.settings == _settings():
            return worker
        worker.stop()


def keep_worker(worker: Worker) -> None:
    """Keep a worker that has finished its job for the next one."""
    _idle.append(worker)


def _settings() -> dict[str, str]:
    return {name: text for name, text in os.environ.items() if name.startswith(("KRHO_", "GRB_"))}


@atexit.register
def _stop_idle() -> None:
    while _idle:
        _idle.pop().stop()


os.register_at_fork(after_in_child=_idle.clear)
