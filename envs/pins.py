"""Writes or checks requirements.txt, by uv's dry resolution for each supported platform.

Both ask the package index, and install nothing. Run `make pins` or `make check-pins`.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

from platforms import MACOS, PLATFORMS, PYTHONS, Platform

Pins = dict[str, str]

REQUIREMENTS = Path(__file__).with_name("requirements.txt")
PROJECT = [str(Path(__file__).parents[1] / "pyproject.toml"), "--all-extras"]
# connection-pool has no wheel anywhere, but is plain Python.
WHEELS_ONLY = ["--only-binary=:all:", "--no-binary=connection-pool"]
HEADER = "# Written by `make pins`. A platform gets an older version where the newest has no wheel."


class NoResolutionError(Exception):
    """uv's explanation of why no set of wheels meets the requirements."""


def resolve(platform: Platform, python: str, preferred: str = "", required: str = "") -> Pins:
    """The versions of the `required` lines, then of the `preferred` ones, or else the newest."""
    with tempfile.TemporaryDirectory() as folder:
        fixed, output = Path(folder, "required.txt"), Path(folder, "pins.txt")
        fixed.write_text(required)
        output.write_text(preferred)
        command = [sys.executable, "-m", "uv", "pip", "compile", str(fixed), *PROJECT, *WHEELS_ONLY]
        command += ["--python-platform", platform.target, "--python-version", python]
        command += ["--prerelease=disallow", "--no-annotate", "--no-header", "--quiet"]
        ended = subprocess.run(
            [*command, "--output-file", str(output)],
            env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": f"{MACOS}.0"},
            stderr=subprocess.PIPE,
            text=True,
        )
        if ended.returncode:
            raise NoResolutionError(ended.stderr.strip())
        return dict(line.split("==") for line in output.read_text().split())


def lines(pins: dict[Platform, Pins]) -> Iterator[str]:
    """A line for each version of each package, with a marker unless all platforms share it."""
    for name in sorted(set().union(*pins.values())):
        users: dict[str, list[Platform]] = {}
        for platform, own in pins.items():
            if name in own:
                users.setdefault(own[name], []).append(platform)
        for version, platforms in users.items():
            marker = " or ".join(platform.marker for platform in platforms)
            yield f"{name}=={version}" + (f" ; {marker}" if len(platforms) < len(pins) else "")


def fault(text: str, platform: Platform, python: str) -> str:
    """Whether the pins here lack a wheel, break pyproject.toml, or leave a package open."""
    where = f"{platform.target}, Python {python}"
    try:
        needed = resolve(platform, python, required=text)
    except NoResolutionError as error:
        return f"{where}: {error}"
    own = [line for line in text.splitlines() if ";" not in line or platform.marker in line]
    if unpinned := sorted(needed.keys() - {line.partition("==")[0] for line in own}):
        return f"{where}: no pin for {', '.join(unpinned)}"
    sys.stdout.write(f"{where}: all {len(needed)} pins resolve\n")  # One write, amid threads.
    return ""


def renewed(preferred: str) -> str:
    """The text of requirements.txt. Other platforms keep to the first one where they can."""
    first = resolve(PLATFORMS[0], PYTHONS[0], preferred)
    shared = "\n".join(lines({PLATFORMS[0]: first}))
    pins = {PLATFORMS[0]: first}
    pins |= {platform: resolve(platform, PYTHONS[0], shared) for platform in PLATFORMS[1:]}
    return "\n".join([HEADER, *WHEELS_ONLY, *lines(pins), ""])


def main() -> str | None:
    """Returns what went wrong. Pins that fail the check are not written."""
    parser = argparse.ArgumentParser(description=__doc__)
    actions = ("check", "upgrade", "complete")
    parser.add_argument("action", choices=actions, help="complete keeps the versions that it can")
    action, text = parser.parse_args().action, REQUIREMENTS.read_text()
    try:
        text = text if action == "check" else renewed(text if action == "complete" else "")
    except NoResolutionError as error:
        return str(error)
    with ThreadPoolExecutor(3) as pool:  # Most of the time is spent waiting for the index.
        faults = pool.map(lambda case: fault(text, *case), product(PLATFORMS, PYTHONS))
        if found := "\n".join(filter(None, faults)):
            return found
    if action != "check":
        REQUIREMENTS.write_text(text)
    return None


if __name__ == "__main__":
    sys.exit(main())
