"""Makes a command heed Ctrl-C at once. Python alone would wait until a running kernel returns."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_PATIENCE_SECONDS = 1.0
_savers: list[None] = []


@contextmanager
def saving_on_interrupt() -> Iterator[None]:
    """A block that has something to save or to clean up on Ctrl-C, and is never cut off."""
    _savers.append(None)
    try:
        yield
    finally:
        _savers.pop()


@contextmanager
def prompt_interrupts() -> Iterator[None]:
    """Ctrl-C raises `KeyboardInterrupt`. If the block outlasts that, the process exits with 130."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed, excused, (reader, writer) = threading.Event(), threading.Event(), os.pipe()

    def interrupt(*_: Any) -> None:
        pressed.set()
        if _savers:
            excused.set()
        raise KeyboardInterrupt

    def watch() -> None:
        while number := os.read(reader, 1)[0]:
            if number == signal.SIGINT and signal.getsignal(signal.SIGINT) is interrupt:
                while not excused.wait(_PATIENCE_SECONDS):
                    if not _savers:
                        os.write(2, b"krho: interrupted\n")
                        os._exit(130)
                excused.clear()

    os.set_blocking(writer, False)
    wakeup, hook = signal.set_wakeup_fd(writer), sys.unraisablehook
    # Raised within one of the compiler's callbacks, it would be printed and dropped.
    sys.unraisablehook = lambda lost: None if pressed.is_set() else hook(lost)
    signal.signal(signal.SIGINT, interrupt)
    (watcher := threading.Thread(target=watch, daemon=True)).start()
    try:
        yield
    except Exception as error:
        # C code turns it into one of these.
        if pressed.is_set() and type(error) in (SystemError, RuntimeError, ImportError):
            raise KeyboardInterrupt from error
        raise
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.set_wakeup_fd(wakeup)
        sys.unraisablehook = hook
        excused.set()
        os.write(writer, b"\0")
        watcher.join()
        os.close(reader)
        os.close(writer)


@contextmanager
def fatal_interrupts() -> Iterator[None]:
    """Ctrl-C kills the process, which a shell reports as 130. For C code that holds the GIL."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
