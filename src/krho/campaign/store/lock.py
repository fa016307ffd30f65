"""One campaign at a time in a working directory.

Snakemake's own lock outlives a crash, so the default profile turns it off. This one is a file
lock, which the kernel drops when its owner dies, however it dies.
"""

import functools
from pathlib import Path

from filelock import FileLock, Timeout

from krho.errors import InputError

_STATE = Path(".snakemake")
_PROBE_SECONDS = 1.0  # Another process may hold the lock for a moment, only to test it.


def hold_lock() -> None:
    """Take the lock until this process ends, or refuse."""
    try:
        _lock(Path.cwd()).acquire(timeout=_PROBE_SECONDS)
    except Timeout:
        raise InputError(
            f"another campaign is running in {Path.cwd()}: wait for it, or use another directory"
        ) from None


def is_running() -> bool:
    """Whether another process runs a campaign here."""
    try:
        with _lock(Path.cwd()).acquire(timeout=0):
            return False
    except Timeout:
        return True


@functools.cache
def _lock(directory: Path) -> FileLock:
    return FileLock(directory / _STATE / "krho.lock", thread_local=False)
