"""Progress bars on standard error. The library is silent unless a caller turns them on."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

from krho.runtime.clock import untimed

_DELAY_SECONDS = 1.0
_shown = ContextVar("progress_shown", default=False)


@contextmanager
def show_progress(shown: bool) -> Iterator[None]:
    """Turn progress bars on or off within the block."""
    token = _shown.set(shown)
    try:
        yield
    finally:
        _shown.reset(token)


@contextmanager
def progress_bar(description: str, total: float) -> Iterator[Callable[[float], None]]:
    """Yield a function that advances the bar. The bar appears only once the work is long."""
    shown, started, done, bar = _shown.get(), time.monotonic(), 0.0, None

    def advance(amount: float) -> None:
        nonlocal done, bar
        done = min(done + amount, total)
        if bar is not None:
            bar.update(done - bar.n)
        elif shown and time.monotonic() - started > _DELAY_SECONDS:
            with untimed():
                from tqdm import tqdm  # Short runs are spared the import.

            layout = "{l_bar}{bar}| {remaining} left"
            bar = tqdm(
                desc=description,
                total=total,
                initial=done,
                leave=False,
                file=sys.stderr,
                bar_format=layout,
            )
            stack.callback(bar.close)

    with ExitStack() as stack:
        yield advance
