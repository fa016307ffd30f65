"""Runs GIL-free kernels over ranges on a thread pool.

Unlike numba's own parallel loops, this survives a fork, and the calling thread stays free for the
progress bar and Ctrl-C.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import TypeVar

from krho.progress import progress_bar

Result = TypeVar("Result")
Scratch = TypeVar("Scratch")

_CHUNK_SECONDS = 0.05


def map_ranges(
    work: Callable[[Scratch, int, int], Result],
    count: int,
    threads: int,
    new_scratch: Callable[[], Scratch],
    description: str,
) -> list[Result]:
    """Call `work(scratch, start, stop)` on ranges that cover 0…count, and return results in order.

    Each thread has its own scratch. Range lengths adapt to the measured time, so callers must
    combine the results in a way that does not depend on where the ranges end.
    """
    results: dict[int, Result] = {}
    lock = threading.Lock()
    next_start = 0
    threads = max(1, min(threads, count // 32))

    def drain(advance: Callable[[float], None]) -> None:
        nonlocal next_start
        scratch, length = new_scratch(), 16
        while True:
            with lock:
                start = next_start
                # Ranges shrink towards the end, so that the threads finish together.
                share = max(16, (count - start) // (2 * threads)) if threads > 1 else count
                stop = next_start = min(count, start + min(length, share))
            if start == count:
                return
            began = time.perf_counter()
            results[start] = work(scratch, start, stop)
            spare = _CHUNK_SECONDS / max(time.perf_counter() - began, 1e-9)
            length = max(1, int((stop - start) * min(spare, 4)))
            with lock:
                advance(stop - start)

    with progress_bar(description, count) as advance:
        if threads == 1:
            drain(advance)
        else:
            with ThreadPoolExecutor(threads) as pool:
                try:
                    running = [pool.submit(drain, advance) for _ in range(threads)]
                    wait(running, return_when=FIRST_EXCEPTION)
                finally:
                    with lock:
                        next_start = count  # After Ctrl-C or an error, no new range starts.
            for thread in running:
                thread.result()
    return [results[start] for start in sorted(results)]
