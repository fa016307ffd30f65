"""The CPU time and the peak memory of a run, its children included."""

import contextlib
import ctypes
import gc
import os
import re
import resource
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Self

import psutil

from krho.runtime.children import Child
from krho.runtime.clock import Clock
from krho.runtime.processes import cpu_seconds, descendants, end_descendants, held_bytes

_SAMPLE_SECONDS = 0.05
_GROWTH = 1.02
_SAMPLING_SHARE = 0.01  # Of one core.
_SERVER = re.compile(r"from multiprocessing\.(forkserver|resource_tracker) import main")


class Sampler(threading.Thread):
    """Adds up the memory of processes now and then, as the kernel only knows each one's peak."""

    def __init__(self, pids: Callable[[], list[int]]) -> None:
        super().__init__(daemon=True)
        self.peak_bytes, self.cpu_seconds = 0, 0.0
        self._pids, self._done = pids, threading.Event()

    def run(self) -> None:
        """Telling shared pages apart is dear, so that waits unless the plain sum has grown."""
        highest, due = 0, 0.0
        while not self._done.wait(_SAMPLE_SECONDS):
            pids = self._pids()
            plain = sum(held_bytes([pid]) for pid in pids)
            if len(pids) > 1 and plain > self.peak_bytes:
                if plain > _GROWTH * highest or time.monotonic() > due:
                    began, highest = time.thread_time(), max(highest, plain)
                    self.peak_bytes = max(self.peak_bytes, held_bytes(pids))
                    due = time.monotonic() + (time.thread_time() - began) / _SAMPLING_SHARE
            else:
                self.peak_bytes = max(self.peak_bytes, plain)
            self.cpu_seconds = time.thread_time()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._done.set()
        self.join()


class Meter(Clock):
    """Measures a run in this process, and ends the processes that the run leaves behind.

    Whenever it starts or stops, `alarm` is told what is left of `limit` seconds, or None.
    """

    def __init__(self, limit: float | None, alarm: Callable[[float | None], None]) -> None:
        self.cpu_seconds, self.peak_bytes = 0.0, 0
        self._limit, self._alarm = limit, alarm
        self._sampler = Sampler(lambda: [] if self._since is None else _family())

    def __enter__(self) -> Self:
        _release_garbage()
        self._before = set(_family())
        self._sampler.start()
        return super().__enter__()

    def __exit__(self, *error: object) -> None:
        super().__exit__(*error)
        self._sampler.__exit__()
        self.peak_bytes = max(self.peak_bytes, self._sampler.peak_bytes)
        if new := set(_family()) - self._before:
            end_descendants(os.getpid(), self._before | _idle_helpers(new))

    def resume(self) -> None:
        if self._limit:
            self._alarm(max(0, self._limit - self.seconds))
        self._knows_peak = _forget_peak()
        self._reaped = resource.getrusage(resource.RUSAGE_CHILDREN)
        self.cpu_seconds -= sum(map(cpu_seconds, _family()[1:])) + self._own_cpu_seconds()
        super().resume()

    def pause(self) -> None:
        super().pause()
        own, family = self._own_cpu_seconds(), _family()
        reaped = resource.getrusage(resource.RUSAGE_CHILDREN)
        self.cpu_seconds += own + sum(map(cpu_seconds, family[1:]))
        self.cpu_seconds += sum(reaped[:2]) - sum(self._reaped[:2])
        peaks = [self.peak_bytes, held_bytes(family), _own_peak() if self._knows_peak else 0]
        if sys.platform == "linux" and reaped.ru_maxrss > self._reaped.ru_maxrss:
            peaks.append(1024 * reaped.ru_maxrss)  # Of a child that came and went between samples.
        self.peak_bytes = max(peaks)
        if self._limit:
            self._alarm(None)

    def _own_cpu_seconds(self) -> float:
        sampling = self._sampler.cpu_seconds
        return time.process_time() - sampling


def _family() -> list[int]:
    if sys.platform == "linux":
        try:  # Most runs have no child, and are spared a look at every process.
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        except ChildProcessError:
            return [os.getpid()]
    return [os.getpid(), *descendants(os.getpid())]


def _idle_helpers(pids: set[int]) -> set[int]:
    """An exact algorithm's worker and multiprocessing's servers, which the next run expects."""
    ours = [one for one in Child.started if not one.ending]
    helpers = {pid for one in ours for pid in (one.pid, one.keeper.pid)}
    for pid in pids:
        with contextlib.suppress(psutil.Error):
            process = psutil.Process(pid)
            if process.ppid() == os.getpid() and _SERVER.search(" ".join(process.cmdline())):
                helpers.add(pid)
    return helpers


def _release_garbage() -> None:
    """What an earlier run has left must count neither as this one's memory nor as its time."""
    gc.collect()
    with contextlib.suppress(AttributeError):  # Only glibc has it.
        ctypes.CDLL(None).malloc_trim(0)


def _forget_peak() -> bool:
    """Have Linux start this process's peak again from what it holds now."""
    try:
        Path("/proc/self/clear_refs").write_bytes(b"5")
    except OSError:
        return False
    return True


def _own_peak() -> int:
    found = re.search(rb"VmHWM:\s*(\d+)", Path("/proc/self/status").read_bytes())
    return 1024 * int(found[1]) if found else 0
