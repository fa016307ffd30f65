"""Spreads compiling over processes, which meet in the kernel cache."""

import gc
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from contextvars import ContextVar
from typing import Any

from numba.core import event

from krho.runtime.compile_progress import progress
from krho.runtime.kernel_cache import cache_root
from krho.runtime.machine import available_bytes

WarmUp = Callable[[], object]

_MOST_HELPERS = 4  # Warm-ups share kernels, which more would only compile twice.
_BYTES_PER_PROCESS = 6e8
_POLL_SECONDS = 0.05

processes_allowed = ContextVar("processes_allowed", default=0)  # 0 outside of `side_by_side`.
_waiting: list[WarmUp] = []
_handed_out: list[WarmUp] = []


def side_by_side(*warm_ups: WarmUp, processes: int | None = None) -> None:
    """Call `warm_ups`, which do not depend on each other, can be pickled, and are cheap to repeat.

    Once one has to compile, helper processes take the others, from the last on, so put a long one
    there. Calls within a warm-up add to that work, and inherit the number of `processes`.
    """
    token, taken = processes_allowed.set(processes or processes_allowed.get() or 1), []
    _waiting[:0] = warm_ups  # An outer call's go first, as they share fewer kernels with these.
    try:
        for warm_up in warm_ups:
            if _remove(_waiting, warm_up):
                warm_up()
            else:
                taken.append(warm_up)
        for warm_up in taken:
            while warm_up in _handed_out:
                if other := _take([]):
                    other()
                time.sleep(_POLL_SECONDS)
            warm_up()  # This loads its kernels, or compiles what a failed helper has left.
    finally:
        processes_allowed.reset(token)
        if not processes_allowed.get():
            progress.hide()
        for warm_up in warm_ups:
            _remove(_waiting, warm_up)
            _remove(_handed_out, warm_up)


def _remove(queue: list[WarmUp], warm_up: WarmUp) -> bool:
    with suppress(ValueError):
        queue.remove(warm_up)
        return True
    return False


def _take(destination: list[WarmUp]) -> WarmUp | None:
    with suppress(IndexError):
        destination.append(warm_up := _waiting.pop())
        return warm_up
    return None


def _start_helpers() -> None:
    most = min(processes_allowed.get() - 1, _MOST_HELPERS)
    while _waiting and len(_handed_out) < most and cache_root():
        if available_bytes() < _BYTES_PER_PROCESS * (len(_handed_out) + 2):
            return
        threading.Thread(target=_feed_helper, args=[_take(_handed_out)], daemon=True).start()


def _feed_helper(warm_up: WarmUp | None) -> None:
    """Hand out warm-ups until none is waiting, or the one in hand is withdrawn."""
    from krho.runtime.children import Worker  # Most starts are spared the import.

    with suppress(OSError), ExitStack() as stack:
        stack.callback(lambda: warm_up and _remove(_handed_out, warm_up))
        stack.callback((helper := Worker(__name__)).stop)
        helper.send(warm_up)
        while warm_up in _handed_out and (news := helper.receive(_POLL_SECONDS)[0]) != "died":
            if news == "compiled":
                progress.count()
            elif news == "done":
                finished, warm_up = warm_up, _take(_handed_out)
                _remove(_handed_out, finished)
                helper.send(warm_up)


def serve(connection: Any) -> None:
    """What a helper does. It stays silent about errors, which its parent then meets by itself."""
    progress.on_kernel = lambda: connection.send(("compiled", None))
    with suppress(Exception):
        while warm_up := connection.recv():
            warm_up()
            connection.send(("done", None))


class _Compiling(event.Listener):
    """numba compiles one kernel at a time, and those that it calls within that."""

    _depth, _collecting = 0, False

    def on_start(self, started: Any) -> None:
        if _is_ours(started):
            if not self._depth:
                # The collector would take a tenth of the time, and find little before the end.
                self._collecting = gc.isenabled()
                gc.disable()
            self._depth += 1
            _start_helpers()

    def on_end(self, ended: Any) -> None:
        if _is_ours(ended):
            self._depth -= 1
            progress.count()
            if not self._depth and self._collecting:
                gc.enable()
            if not self._depth and not processes_allowed.get():
                progress.hide()


def _is_ours(happening: Any) -> bool:
    return str(happening.data["dispatcher"].py_func.__module__).startswith("krho.")


event.register("numba:compile", _Compiling())
