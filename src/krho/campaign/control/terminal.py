"""Keeps Snakemake's output off the terminal, and finds in it what the user must see."""

import contextlib
import logging
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

_RETRY = "Trying to restart job"
_OUR_ERROR = re.compile(r"^(?:krho: error|krho\.[\w.]*Error): (.*(?:\n  +\S.*)*)", re.MULTILINE)
_JOB_TABLE = re.compile(r"^Job stats:\n(?:.+\n)+", re.MULTILINE)
_TAIL_LINES = 30
_SHORT_LINES = 100


@contextlib.contextmanager
def output_to(log: Path) -> Iterator[TextIO]:
    """Send what this process and its children print to `log`, except for krho's own notices.

    Yields the terminal.
    """
    log.parent.mkdir(parents=True, exist_ok=True)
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


def causes(log: str) -> list[str]:
    """Why Snakemake failed: our own messages if there are any, or else the end of its output."""
    # An error before the last retry may have passed.
    if ours := _OUR_ERROR.findall(log.rpartition(_RETRY)[2]) or _OUR_ERROR.findall(log):
        return list(dict.fromkeys(ours))
    if first := re.search(r"^(RuleException|MissingOutputException|Error in rule)", log, re.M):
        # What a user's rule printed comes before Snakemake's words about it.
        printed = log[: first.start()].rpartition("\n\n")[2].splitlines()
        lines = [*printed[-_TAIL_LINES:], *log[first.start() :].splitlines()[:_TAIL_LINES]]
    else:
        lines = [line for line in log.splitlines() if line.strip()][-_TAIL_LINES:]
    return ["\n  ".join(["Snakemake failed:", *(line[:300] for line in lines)])]


def dry_run_text(log: str) -> str:
    """Snakemake's list of jobs if it is short, or else its count for each rule."""
    counts = _JOB_TABLE.search(log)
    if not counts or log.count("\n") <= _SHORT_LINES:
        return log
    return f"{counts[0]}Add --verbose to see each job.\n"
