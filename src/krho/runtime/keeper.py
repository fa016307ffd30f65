"""Stands between krho and a child: starts it, measures it, and leaves nothing of it behind.

It is a script that imports next to nothing, since a program's peak memory starts at that of the
process that starts it. It reports the child's id (or minus the errno) on one line, and its end on
another. SIGTERM asks the child's group to end, and SIGUSR1 or the death of krho kills it.
"""

import os
import signal
import sys
import time

_PARENT_CHECK_SECONDS = 0.1
_PR_SET_CHILD_SUBREAPER = 36


def adopt_orphans() -> None:
    """On Linux, become the parent of any process below this one that loses its own."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1), 0, 0, 0)


def keep(report: int, parent: int, passed: list[int], arguments: list[str]) -> None:
    """Run `arguments` as a process group. It alone gets the descriptors that were `passed`."""
    adopt_orphans()
    os.set_inheritable(report, False)
    started = time.perf_counter()
    try:
        ignored_by_python = (signal.SIGPIPE, signal.SIGXFSZ)
        child = os.posix_spawnp(
            arguments[0], arguments, os.environ, setpgroup=0, setsigdef=ignored_by_python
        )
    except OSError as error:
        return _say(report, -(error.errno or 1))
    asked_to_end = False

    def on_signal(number: int, frame: object) -> None:
        nonlocal asked_to_end
        if number == signal.SIGUSR1 or os.getppid() != parent:
            _kill_all(child)
        elif number == signal.SIGTERM:
            asked_to_end = True
            _send(-child, signal.SIGTERM)

    for number in (signal.SIGTERM, signal.SIGUSR1, signal.SIGALRM):
        signal.signal(number, on_signal)
    signal.setitimer(signal.ITIMER_REAL, _PARENT_CHECK_SECONDS, _PARENT_CHECK_SECONDS)
    for descriptor in passed:
        os.close(descriptor)
    _say(report, child)
    code, seconds, cpu_seconds, peak = None, 0.0, 0.0, 0
    while True:
        try:
            pid, status, usage = os.wait4(-1, 0)
        except ChildProcessError:
            break
        cpu_seconds += usage.ru_utime + usage.ru_stime
        peak = max(peak, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
        if code is None or asked_to_end:
            seconds = time.perf_counter() - started
        if pid == child:
            code = os.waitstatus_to_exitcode(status)
        # SIGTERM ends a wrapper script at once, while its solver may still write the answer.
        if code is not None and not asked_to_end:
            _kill_all(child)
    _send(-child, signal.SIGKILL)  # Where orphans are not adopted.
    _say(report, code, seconds, cpu_seconds, peak)


def _kill_all(group: int) -> None:
    """Kill the group, and each child of ours that has left it. Theirs then become ours."""
    _send(-group, signal.SIGKILL)
    if sys.platform != "linux":
        return
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return
    for pid in filter(str.isdecimal, os.listdir("/proc")):
        try:
            with open(f"/proc/{pid}/stat", "rb") as stat:
                if int(stat.read().rpartition(b")")[2].split()[1]) == os.getpid():
                    _send(int(pid), signal.SIGKILL)
        except (OSError, IndexError):
            continue


def _send(pid: int, number: int) -> None:
    try:
        os.kill(pid, number)
    except OSError:
        return


def _say(report: int, *values: object) -> None:
    try:
        os.write(report, " ".join(map(str, values)).encode() + b"\n")
    except BrokenPipeError:
        return


if __name__ == "__main__":
    keep(int(sys.argv[1]), int(sys.argv[2]), [*map(int, sys.argv[3].split())], sys.argv[4:])
    os._exit(0)
