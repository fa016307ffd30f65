"""Keeps Snakemake's output off the terminal."""

import contextlib
import logging
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO


@contextlib.contextmanager
def output_to(log: Path) -> Iterator[TextIO]:
    """Send what this process and its children print to `log`, except for krho's own notices.

    Yields the terminal.
    """
    handlers = logging.getLogger("krho").handlers
    with contextlib.ExitStack() as stack:
        terminal = stack.enter_context(os.fdopen(os.dup(2), "w", 1, errors="backslashreplace"))
        file = stack.enter_context(log.open("wb"))
        for stream, descriptor in ((sys.stdout, 1), (sys.stderr, 2)):
            stream.flush()
            before = os.dup(descriptor)
            stack.callback(os.close, before)
            stack.callback(os.dup2, before, descriptor)
            stack.callback(stream.flush)
            os.dup2(file.fileno(), descriptor)
        for handler in (one for one in handlers if isinstance(one, logging.StreamHandler)):
            stack.callback(handler.setStream, handler.setStream(terminal))
        yield terminal
