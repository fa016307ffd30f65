"""One campaign at a time in a working directory.

Snakemake's own lock outlives a crash, so the default profile turns it off. This one is a file lock,
which the kernel drops when its owner dies. Where the file system has none, each start adds its
host and process to the file, and the first that is alive has the lock.
"""

import atexit
import contextlib
import fcntl
import os
import platform
import time
from pathlib import Path
from typing import TextIO

from krho.errors import InputError

_LOCK = Path(".snakemake", "krho.lock")
_PROBE_SECONDS = 0.5  # Another process may hold the lock for a moment, only to test it.
_held: dict[Path, TextIO] = {}


def hold_lock() -> None:
    """Take the lock until this process ends, or refuse."""
    if (path := _LOCK.absolute()) in _held:
        return
    path.parent.mkdir(exist_ok=True)
    with contextlib.ExitStack() as stack:
        file = stack.enter_context(path.open("a+", encoding="utf-8"))
        if _is_taken(file):
            time.sleep(_PROBE_SECONDS)
        if _is_taken(file, claim=True):
            other = _first_alive(file)
            advice = f". If it has ended on {other.split()[0]}, delete {path}" if other else ""
            raise InputError(
                f"another campaign is running in {Path.cwd()}: wait for it, or use another "
                f"directory{advice}"
            )
        _held[path] = file
        atexit.register(stack.pop_all().close)
        atexit.register(file.truncate, 0)


def is_running() -> bool:
    """Whether another process runs a campaign here."""
    if _LOCK.absolute() in _held or not _LOCK.exists():
        return False
    with _LOCK.open(encoding="utf-8") as file:
        return _is_taken(file)


def _is_taken(file: TextIO, claim: bool = False) -> bool:
    try:
        fcntl.flock(file, (fcntl.LOCK_EX if claim else fcntl.LOCK_SH) | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    except OSError:
        if claim and not _first_alive(file):
            print(_process(os.getpid()), file=file, flush=True)
        return _first_alive(file) not in (None, _process(os.getpid()))
    return False


def _first_alive(file: TextIO) -> str | None:
    """A process on another host cannot be seen, and so counts as alive."""
    file.seek(0)
    for line in file.read().splitlines():
        match line.split():
            case host, pid, _ if host != platform.node() or line == _process(int(pid)):
                return line
    return None


def _process(pid: int) -> str:
    """Its start tells a process from a later one with the same number."""
    import psutil

    try:
        return f"{platform.node()} {pid} {psutil.Process(pid).create_time()}"
    except psutil.Error:
        return ""
