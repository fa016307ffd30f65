"""The processes below one, and the memory and CPU time that they use."""

import contextlib
import sys
import time
from collections import defaultdict

import psutil

_parent_of: dict[int, int] = {}


def descendants(root: int) -> list[int]:
    """Asks only new processes for their parent, as a cluster's node has thousands."""
    global _parent_of
    alive, children = set(psutil.pids()), defaultdict(list)
    known = {pid: parent for pid, parent in _parent_of.items() if pid in alive and parent in alive}
    for pid in alive - known.keys():
        with contextlib.suppress(psutil.Error):
            known[pid] = psutil.Process(pid).ppid()
    _parent_of = known
    for pid, parent in known.items():
        children[parent].append(pid)
    found = [root]
    for pid in found:
        found += children.pop(pid, ())
    return found[1:]


def held_bytes(pids: list[int]) -> int:
    """The resident memory of some processes together. On Linux, a shared page counts once."""
    held = 0
    for pid in pids:
        with contextlib.suppress(psutil.Error):
            if len(pids) > 1 and sys.platform == "linux":
                held += psutil.Process(pid).memory_full_info().pss
            else:
                held += psutil.Process(pid).memory_info().rss
    return held


def cpu_seconds(pid: int) -> float:
    """The CPU time of a process, and of the children that it has waited for."""
    try:
        times = psutil.Process(pid).cpu_times()
        # psutil counts in ticks of 10 ms. This is the id that clock_getcpuclockid gives.
        own = time.clock_gettime(~pid << 3 | 2) if sys.platform == "linux" else sum(times[:2])
    except (psutil.Error, OSError):
        return 0
    return own + times.children_user + times.children_system


def end_descendants(root: int, spared: set[int]) -> None:
    """Kill and wait for every process below `root`, but for the `spared`."""
    # A new process may have the id of one that is remembered, so the victims are looked up anew.
    while set(descendants(root)) - spared:
        _parent_of.clear()
        victims = [one for one in psutil.Process(root).children(True) if one.pid not in spared]
        for process in victims:
            with contextlib.suppress(psutil.Error):
                process.kill()
        if psutil.wait_procs(victims, timeout=5)[1]:
            return
