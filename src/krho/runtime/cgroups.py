"""The limits of Linux control groups, by which Slurm, systemd and containers confine a process.

A process is bound by its own group and by each ancestor. Versions 1 and 2 may be mounted together.
"""

import functools
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_PROCESS = Path("/proc/self")
_NO_LIMIT = 2**60  # Version 1 writes a huge number for "no limit".
# The kernel drops these caches before it refuses memory. tmpfs files are not among them.
_RECLAIMABLE_V1 = ("total_active_file", "total_inactive_file")
_RECLAIMABLE_V2 = ("active_file", "inactive_file", "slab_reclaimable")


def memory_left() -> Iterator[int]:
    """For each memory limit on this process, the bytes that its group can still take."""
    for height, group in _groups("memory"):
        # Beyond `memory.high` a process is not killed, but slowed down almost to a halt.
        limits = _numbers(group / "memory.max") + _numbers(group / "memory.high")
        if limits:
            yield _left(min(limits), group / "memory.current", _statistics(group), _RECLAIMABLE_V2)
        elif limits := _numbers(group / "memory.limit_in_bytes"):
            if height and _numbers(group / "memory.use_hierarchy") == [0]:
                continue
            statistics = _statistics(group)
            # This figure covers the ancestors that a container cannot see.
            limit = min(*limits, statistics.get("hierarchical_memory_limit", _NO_LIMIT))
            if limit < _NO_LIMIT:
                yield _left(limit, group / "memory.usage_in_bytes", statistics, _RECLAIMABLE_V1)


def cpu_quotas() -> Iterator[float]:
    """Each quota of CPU time on this process, in cores."""
    for _, group in _groups("cpu"):
        files = "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"
        match [number for name in files for number in _numbers(group / name)]:
            case [quota, period] if period:  # Without a quota, there is only the period.
                yield quota / period


def _left(limit: int, usage: Path, statistics: dict[str, int], caches: tuple[str, ...]) -> int:
    used = sum(_numbers(usage)) - sum(statistics.get(name, 0) for name in caches)
    return max(0, limit - max(0, used))


def _groups(controller: str) -> list[tuple[int, Path]]:
    """The folders of this process's groups, each with its height above the process's own."""
    groups: list[tuple[int, Path]] = []
    for line in _read(_PROCESS / "cgroup").splitlines():
        controllers, _, name = line.partition(":")[2].partition(":")
        if controllers and controller not in controllers.split(","):
            continue
        for root, folder in _mounts(_PROCESS, controller if controllers else None):
            # A container may be shown only a part of the hierarchy, from `root` down.
            own = PurePosixPath(name)
            steps: tuple[str, ...] = ()
            if own.is_relative_to(root) and ".." not in own.parts:
                steps = own.relative_to(root).parts
            lineage = [Path(folder, *steps[:depth]) for depth in range(len(steps), -1, -1)]
            groups += enumerate(lineage)
    return groups


@functools.cache
def _mounts(process: Path, controller: str | None) -> list[tuple[str, str]]:
    """The topmost group and its folder, for each mount of a controller, or of version 2."""
    mounts = []
    for line in _read(process / "mountinfo").splitlines():
        place, _, system = line.partition(" - ")
        kind, options = system.split(" ")[0], system.split(" ")[-1].split(",")
        if (kind == "cgroup" and controller in options) or (kind == "cgroup2" and not controller):
            root, folder = map(_unescaped, place.split(" ")[3:5])
            mounts.append((root, folder))
    return mounts


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), field)


def _statistics(group: Path) -> dict[str, int]:
    lines = re.findall(r"^(\w+) (\d+)$", _read(group / "memory.stat"), re.MULTILINE)
    return {name: int(number) for name, number in lines}


def _numbers(path: Path) -> list[int]:
    """The numbers in a file, without `max` and −1, which mean that there is no limit."""
    return [int(word) for word in _read(path).split() if word.isdecimal()]


def _read(path: Path) -> str:
    with suppress(OSError):
        return path.read_text(errors="surrogateescape")
    return ""
