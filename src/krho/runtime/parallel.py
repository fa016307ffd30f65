"""Runs GIL-free kernels over ranges on several threads.

Unlike numba's own parallel loops, this survives a fork, and leaves room for the progress bar and
Ctrl-C between ranges.
"""

import threading
import time
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import TypeVar

from krho.runtime.progress import progress_bar

Item = TypeVar("Item")
Result = TypeVar("Result")
Scratch = TypeVar("Scratch")
GoOn = Callable[[], bool]

_RANGE_SECONDS = 0.05


def map_ranges(
    work: Callable[[Scratch, int, int], Result],
    count: int,
    threads: int,
    new_scratch: Callable[[], Scratch],
    description: str,
    least: int = 16,
) -> list[Result]:
    """Call `work(scratch, start, stop)` on ranges that cover 0…count, and return results in order.

    Each thread has its own scratch. Range lengths adapt to the measured time, so callers must
    combine the results in a way that does not depend on where the ranges end. `least` items are
    taken to be worth a call.
    """
    results: dict[int, Result] = {}
    lock = threading.Lock()
    next_start = 0
    threads = max(1, min(threads, count // (2 * least - 1)))

    def drain(_: int, go_on: GoOn) -> None:
        nonlocal next_start
        scratch, length = new_scratch(), least
        while go_on():
            with lock:
                start = next_start
                # Ranges shrink towards the end, so that the threads finish together.
                share = max(least, (count - start) // (2 * threads)) if threads > 1 else count
                stop = next_start = min(count, start + min(length, share))
            if start == count:
                return
            began = time.perf_counter()
            results[start] = work(scratch, start, stop)
            spare = _RANGE_SECONDS / max(time.perf_counter() - began, 1e-9)
            length = max(1, int((stop - start) * min(spare, 4)))
            with lock:
                advance(stop - start)

    with progress_bar(description, count) as advance:
        run_together(drain, threads)
    return [results[start] for start in sorted(results)]


def for_each(work: Callable[[Item], object], items: Iterable[Item], threads: int) -> None:
    """Call `work` on each of a few short tasks, in no fixed order."""
    waiting = list(items)[::-1]

    def drain(_: int, go_on: GoOn) -> None:
        while go_on():
            try:
                item = waiting.pop()
            except IndexError:
                return
            work(item)

    run_together(drain, min(threads, len(waiting)))


def even_parts(count: int, parts: int) -> list[tuple[int, int]]:
    """The (start, stop) of so many ranges that cover 0…count."""
    return list(pairwise(count * part // parts for part in range(parts + 1)))


def run_together(drain: Callable[[int, GoOn], None], threads: int) -> None:
    """Call `drain(thread, go_on)` here and on further threads, to take work until none is left.

    After an error or Ctrl-C, or once this thread has found no more, `go_on()` is false.
    """
    errors: list[BaseException] = []
    ended = False

    def go_on() -> bool:
        return not (ended or errors)

    def guarded(thread: int) -> None:
        try:
            drain(thread, go_on)
        except BaseException as error:
            errors.append(error)

    others = [threading.Thread(target=guarded, args=[thread]) for thread in range(1, threads)]
    try:
        for other in others:
            other.start()
        drain(0, go_on)
    finally:
        ended = True
        for other in others:
            if other.is_alive():
                other.join()
    if errors:
        raise errors[0]
