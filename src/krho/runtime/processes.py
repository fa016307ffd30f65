"""Ending the processes that a run has started."""

import contextlib

import psutil


def end_descendants(pid: int | None) -> None:
    """Kill every process below `pid`, or below this one."""
    with contextlib.suppress(psutil.Error):
        for process in psutil.Process(pid).children(recursive=True):
            with contextlib.suppress(psutil.Error):
                process.kill()
