"""The one way to run a child process: as a group that is measured, and ends with its parent."""

import contextlib
import math
import os
import re
import signal
import subprocess
import sys
import time
import weakref
from collections.abc import Mapping, Sequence
from multiprocessing import connection
from typing import Any, ClassVar, NamedTuple

from krho.runtime import keeper

_LOG_BYTES, _TAIL_BYTES = 2**20, 2**13
# As C++, Python, Rust and Java say it.
_NO_MEMORY = re.compile(r"std::bad_alloc|MemoryError|memory allocation of \d+ bytes failed")
_KILLED = (-signal.SIGKILL, 128 + signal.SIGKILL)  # The latter is a shell's word for it.
_LAST_LINES = 12
_WORKER = (
    "import sys, importlib, multiprocessing.connection as c; sys.path[:] = sys.argv[3:]; "
    "importlib.import_module(sys.argv[1]).serve(c.Connection(int(sys.argv[2])))"
)


class Ending(NamedTuple):
    """How a child ended. A negative `code` is a signal. `peak_bytes` is of its largest process."""

    code: int
    seconds: float
    cpu_seconds: float
    peak_bytes: int
    output: str

    @property
    def lacked_memory(self) -> bool:
        """Whether it got the kernel's SIGKILL, or failed with words that say so."""
        last_words = "\n".join(self.output.splitlines()[-_LAST_LINES:])
        return self.code in _KILLED or bool(self.code and _NO_MEMORY.search(last_words))

    def __str__(self) -> str:
        how = f"ended with exit code {self.code}"
        if self.code < 0:
            how = f"was ended by signal {-self.code} ({signal.strsignal(-self.code)})"
        return ": ".join([how, *self.output.splitlines()[-1:]])


class Child:
    """A running program. The start and the end of what it prints go to a descriptor `log`."""

    started: ClassVar[weakref.WeakSet["Child"]] = weakref.WeakSet()

    def __init__(
        self,
        arguments: Sequence[str],
        log: int | None,
        passed: Sequence[int] = (),
        environment: Mapping[str, str] | None = None,
    ) -> None:
        """Raises OSError, with the program as its `filename`, if that cannot be started."""
        self.ending: Ending | None = None
        self._log, self._printed, self._tail = log, 0, b""
        ours, theirs = os.pipe()
        self._report = os.fdopen(ours, "rb", buffering=0)
        settings = [str(theirs), str(os.getpid()), " ".join(map(str, passed))]
        try:
            self.keeper = subprocess.Popen(
                [sys.executable, "-I", "-S", keeper.__file__, *settings, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                pass_fds=[theirs, *passed],
                env=environment,
                start_new_session=True,
            )
        finally:
            os.close(theirs)
        assert self.keeper.stdout
        self._output = self.keeper.stdout
        os.set_blocking(self._output.fileno(), False)
        self.pid = int(self._report.readline() or 0)
        if self.pid <= 0:
            ending = self._finish()
            if self.pid == 0:
                raise OSError(f"cannot start a process: its keeper {ending}")
            raise OSError(-self.pid, os.strerror(-self.pid), arguments[0])
        self.started.add(self)

    def wait(self, seconds: float = math.inf, *others: Any) -> Ending | None:
        """Wait for its end, for at most `seconds`, or until one of `others` can be read."""
        deadline = time.monotonic() + seconds
        while not self.ending:
            left = min(3600, max(0, deadline - time.monotonic()))
            watched: list[Any] = [one for one in (self._report, self._output) if not one.closed]
            ready = connection.wait([*watched, *others], left)
            if self._output in ready:
                self._read_output()
            if self._report in ready:
                return self._finish()
            if not left or any(one in ready for one in others):
                break
        return self.ending

    def stop(self, grace: float = 0) -> Ending:
        """Kill all of it. With seconds of `grace`, it first gets SIGTERM and that long."""
        if grace:
            self.keeper.terminate()
            self.wait(grace)
        while not self.ending:
            self.keeper.send_signal(signal.SIGUSR1)
            self.wait(0.05)
        return self.ending

    def take_output(self) -> str:
        """The end of what it has printed since the last call."""
        for _ in range(64):  # One that never stops printing must not hold us here.
            if self._output.closed or not self._read_output():
                break
        if self._printed > _LOG_BYTES:
            self._write_log(b"\n[...]\n" + self._tail)
        tail, self._printed, self._tail = self._tail, 0, b""
        return tail.decode(errors="replace").strip()

    def _read_output(self) -> bool:
        try:
            chunk = os.read(self._output.fileno(), 2**16)
        except BlockingIOError:
            return False
        if not chunk:
            self._output.close()
        self._write_log(chunk[: max(0, _LOG_BYTES - self._printed)])
        self._printed, self._tail = self._printed + len(chunk), (self._tail + chunk)[-_TAIL_BYTES:]
        return bool(chunk)

    def _write_log(self, chunk: bytes) -> None:
        if self._log is not None:
            with contextlib.suppress(OSError):  # No run fails for its log.
                os.write(self._log, chunk)

    def _finish(self) -> Ending:
        words, code = self._report.readline().split(), self.keeper.wait()
        if not words and self.pid > 0:  # The keeper itself was killed.
            with contextlib.suppress(OSError):
                os.killpg(self.pid, signal.SIGKILL)
        status, seconds, cpu_seconds, peak = map(float, words) if words else (code, 0, 0, 0)
        self.ending = Ending(int(status), seconds, cpu_seconds, int(peak), self.take_output())
        self._report.close()
        self._output.close()
        return self.ending


class Worker(Child):
    """A Python that runs `module.serve(connection)`, and sends pairs of a kind and a value.

    Unlike multiprocessing, this does not import the user's script again.
    """

    def __init__(
        self, module: str, environment: Mapping[str, str] | None = None, log: int | None = 2
    ) -> None:
        self.connection, theirs = connection.Pipe()
        with theirs:
            arguments = [sys.executable, "-P", "-c", _WORKER, module, str(theirs.fileno())]
            super().__init__([*arguments, *map(str, sys.path)], log, [theirs.fileno()], environment)

    def send(self, message: Any) -> None:
        """If it has died, `receive` tells."""
        with contextlib.suppress(ConnectionError):
            self.connection.send(message)

    def receive(self, seconds: float = math.inf) -> tuple[str, Any]:
        """Its next message, or `died` with its `Ending`, or `silent` after `seconds`."""
        ending = self.wait(seconds, self.connection)
        if self.connection.poll():
            try:
                return self.connection.recv()
            except (EOFError, OSError):
                ending = self.wait(5) or self.stop()
        return ("died", ending) if ending else ("silent", None)
