"""The platforms on which every pinned package has a wheel. As a script, it refuses any other.

`make` runs this first, on whatever Python it is given, so it must work from Python 3.6 on.
"""

import os
import platform
import shutil
import sys
import sysconfig
from typing import NamedTuple

PYTHONS = ("3.11", "3.12", "3.13")  # Snakemake needs `immutables`, which has no wheel for 3.14.
GLIBC = "2.28"
MACOS = "15"
_DARWIN_OF_MACOS = 24  # Some builds of Python are told a false version of macOS, but not of Darwin.
_SYSTEM_NAMES = {"linux": "Linux", "darwin": "macOS", "win32": "Windows"}


class Platform(NamedTuple):
    """`system` and `machine` as Python names them, and `target` as uv does."""

    system: str
    machine: str
    target: str

    @property
    def marker(self) -> str:
        return f'(sys_platform == "{self.system}" and platform_machine == "{self.machine}")'


# Intel Macs are left out: numba's last wheel for them needs an older NumPy than Snakemake's Slurm
# plugin allows. The first platform leads, and the others share its pins where they can.
PLATFORMS = (
    Platform("linux", "x86_64", "x86_64-manylinux_" + GLIBC.replace(".", "_")),
    Platform("linux", "aarch64", "aarch64-manylinux_" + GLIBC.replace(".", "_")),
    Platform("darwin", "arm64", "aarch64-apple-darwin"),
)


def system_fault(system: str, machine: str, kernel: str, libc: str) -> str:
    """What this system is, if it is not supported, and else nothing."""
    if (system, machine) not in [known[:2] for known in PLATFORMS]:
        return f"{_SYSTEM_NAMES.get(system, system)} on {machine}"
    if system == "darwin":
        return "an older macOS" if _numbers(kernel) < [_DARWIN_OF_MACOS] else ""
    name, _, version = libc.partition(" ")
    if name != "glibc":
        return "Linux without glibc"
    return f"Linux with {libc}" if _numbers(version) < _numbers(GLIBC) else ""


def refusal(python: str, system: str) -> str:
    """What `make` needs in place of this Python, or of a system with this fault."""
    if system:
        return (
            f"make needs Linux with glibc {GLIBC} or later on x86-64 or 64-bit ARM, or macOS "
            f"{MACOS} or later on Apple silicon, but this Python runs on {system}. Use a container "
            "or WSL with such a Linux, or try `pip install --prefer-binary .`, which may have to "
            "compile packages."
        )
    if python in PYTHONS:
        return ""
    installed = [version for version in PYTHONS if shutil.which("python" + version)]
    advice = "Try" if installed else "Install one, as with conda or uv, and run"
    return (
        f"make needs Python {PYTHONS[0]} to {PYTHONS[-1]}, but this is {python}. "
        f"{advice} `make PYTHON=python{(installed or PYTHONS)[-1]}`."
    )


def _numbers(version: str) -> list:
    return [int(part) for part in version.split(".")[:2] if part.isdigit()]


def _this_python() -> str:
    version = ".".join(platform.python_version_tuple()[:2])
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        return version + " without the GIL"
    kind = platform.python_implementation()
    return version if kind == "CPython" else f"{kind} {version}"


def _this_libc() -> str:
    try:
        return os.confstr("CS_GNU_LIBC_VERSION") or ""
    except (AttributeError, OSError, ValueError):
        return ""


if __name__ == "__main__":
    fault = system_fault(sys.platform, platform.machine(), platform.release(), _this_libc())
    sys.exit(refusal(_this_python(), fault) or None)
