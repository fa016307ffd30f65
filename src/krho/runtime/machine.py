"""What this process may use: cores and memory."""

import os
from pathlib import Path

from krho.errors import InputError

_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_NEVER_REFUSED_BYTES = 2**24


class TooLargeError(InputError):
    """The work would not fit in memory, and was refused before it began."""


def available_cores() -> int:
    """The cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def available_bytes() -> int:
    """Free memory, within the container's and the process's limits and `KRHO_MEMORY_MB`."""
    import psutil

    limits = [psutil.virtual_memory().available]
    for path in map(Path, _CGROUP_LIMITS):
        if path.exists() and (text := path.read_text().strip()).isdigit():
            limits.append(int(text))
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        address_space = process.rlimit(psutil.RLIMIT_AS)[0]
        if address_space > 0:
            limits.append(max(0, address_space - process.memory_info().vms))
    if stated := os.environ.get("KRHO_MEMORY_MB"):
        if not stated.isdecimal():
            raise InputError(f"KRHO_MEMORY_MB must be a whole number, not {stated!r}")
        limits.append(int(stated) * 10**6)
    return min(limits)


def require_memory(needed: float, what: str, advice: str = "lower rho") -> None:
    """Refuse `what` if its estimate of `needed` bytes does not fit."""
    if needed > _NEVER_REFUSED_BYTES and needed > (free := available_bytes()):
        raise TooLargeError(
            f"{what} needs about {needed / 1e9:,.2f} GB of memory, "
            f"but {free / 1e9:,.2f} GB is available: {advice}"
        )
