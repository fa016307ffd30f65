"""Runs a user's program on a graph file, and reads the shortcuts that it writes."""

import contextlib
import logging
import shlex
import signal
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from krho.errors import InputError
from krho.external.command import filled, split_command
from krho.external.failure import RunFailedError, how_it_ended
from krho.external.pairs import checked_pairs, weigh_pairs
from krho.graph.graph import Graph, edge_arrays
from krho.graph.text.render import render_rows
from krho.graph.write import write_blocks
from krho.problem.problem import Problem
from krho.problem.run import Options, Outcome
from krho.problem.shortcut_file import read_shortcuts
from krho.problem.shortcuts import Shortcuts
from krho.runtime.processes import end_descendants

_OUTPUT_TAIL_BYTES = 2000
_log = logging.getLogger(__name__)


def run_program(
    command: str, problem: Problem, options: Options, keep_in: Path | None = None
) -> Outcome:
    """Time the program from its start to its end. Its files stay only in a folder `keep_in`."""
    graph = replace(problem.graph, decimals=0)  # The program sees whole weights.
    with contextlib.ExitStack() as stack:
        folder = keep_in or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="krho-")))
        graph_file, answer = folder / "input.edges", folder / "answer.txt"
        labels = [*map(str, range(graph.nodes))]
        write_blocks(graph_file, render_rows(labels, *edge_arrays(graph), 0, " "))
        answer.unlink(missing_ok=True)
        values = _values(problem, options) | {"graph": graph_file, "shortcuts": answer}
        arguments = filled(split_command(command), values)
        if keep_in:
            _log.info("running %s", shlex.join(arguments))
        seconds = _execute(arguments, folder / "output.log", options.time_limit)
        try:
            shortcuts = _read_answer(graph, answer, options.threads)
        except (InputError, ValueError) as error:
            message = str(error).replace(str(answer), "{shortcuts}")
            raise RunFailedError("unreadable", message) from None
    return Outcome(shortcuts, seconds=seconds)


def _values(problem: Problem, options: Options) -> dict[str, object]:
    return {
        "k": problem.k,
        "rho": problem.rho,
        "seed": options.seed,
        "n": problem.graph.nodes,
        "directed": int(problem.graph.directed),
        "one_way": int(problem.one_way),
        "ties": problem.ties,
        "threads": options.threads,
        "time_limit": f"{options.time_limit or 0:g}",
    }


def _execute(arguments: list[str], log: Path, time_limit: float | None) -> float:
    overran = threading.Event()

    def end() -> None:
        end_descendants(process.pid)
        process.kill()

    def end_at_limit() -> None:
        overran.set()
        end()

    # Waiting with a time-out would poll, and so round the measured time.
    timer = threading.Timer(min(time_limit or np.inf, threading.TIMEOUT_MAX), end_at_limit)
    with log.open("wb") as output:
        started = time.perf_counter()
        try:
            process = subprocess.Popen(
                arguments, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
        except OSError as error:
            raise RunFailedError("crashed", f"cannot start {arguments[0]}: {error}") from None
    try:
        timer.start()
        exit_code = process.wait()
        seconds = time.perf_counter() - started
    finally:
        timer.cancel()
        if process.returncode is None:
            end()
    if overran.is_set():
        raise RunFailedError("timed_out", f"no answer within the limit of {time_limit:g} s")
    if exit_code == -signal.SIGKILL:  # That is how the kernel answers a lack of memory.
        raise MemoryError
    if exit_code != 0:
        last_lines = _tail(log)
        print(*last_lines, sep="\n", file=sys.stderr)
        words = [f"the program {how_it_ended(exit_code)}", *last_lines[-1:]]
        raise RunFailedError("crashed", ": ".join(words))
    return seconds


def _tail(log: Path) -> list[str]:
    with log.open("rb") as stream:
        stream.seek(max(0, log.stat().st_size - _OUTPUT_TAIL_BYTES))
        return stream.read().decode(errors="replace").strip().splitlines()


def _read_answer(graph: Graph, path: Path, threads: int) -> Shortcuts:
    if not path.is_file():
        raise InputError("the program did not write {shortcuts}")
    lines = path.read_text("utf-8-sig", "replace").replace(",", " ").strip().splitlines()
    header = lines[0].lower().split() if lines else []
    if "weight" in header:
        return read_shortcuts(graph, path)
    with warnings.catch_warnings(action="ignore"):  # No line at all is a fair answer.
        try:
            rows = np.loadtxt(
                lines, np.int64, skiprows=int(header == ["source", "target"]), ndmin=2
            )
        except (ValueError, OverflowError) as error:
            cause = str(error).partition(";")[0].rstrip(".")
            raise InputError(f"{{shortcuts}} must have two node numbers a line: {cause}") from None
    if rows.shape[1] != 3:
        return weigh_pairs(graph, checked_pairs(rows, graph.nodes), threads)
    sources, targets = checked_pairs(rows[:, :2], graph.nodes).T.astype(np.int32, order="C")
    return Shortcuts(sources, targets, rows[:, 2].copy())
