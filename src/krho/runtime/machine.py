"""What this process may use: cores and memory."""

import os

from krho.errors import InputError
from krho.runtime.cgroups import cpu_quotas, memory_left

_NEVER_REFUSED_BYTES = 2**24


class TooLargeError(InputError):
    """The work would not fit in memory, and was refused before it began."""


def available_cores() -> int:
    """The cores that this process may run on, within any quota of CPU time."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    # Rounded down: threads that wait for their quota would lengthen the measured times.
    return max(1, int(min([cores, *cpu_quotas()])))


def available_bytes() -> int:
    """Free memory, within the cgroups' and the process's limits and `KRHO_MEMORY_MB`."""
    import psutil

    limits = [psutil.virtual_memory().available, *memory_left()]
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
