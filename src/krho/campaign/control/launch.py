"""Starts Snakemake on the packaged workflow, in this process."""

import contextlib
import signal
from collections.abc import Sequence
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

from krho.campaign.config.home import HOME
from krho.campaign.config.settings import (
    OWN_CONFIG,
    Config,
    merge_config,
    read_yaml,
    uses_own_config,
)
from krho.errors import InputError
from krho.runtime.machine import available_cores

# With one of these, the user has said how much may run at once.
_CAPACITY_FLAGS = ("--cores", "-c", "--jobs", "-j", "--profile", "--executor")
_LOOKING_FLAGS = (
    *("dryrun", "dag", "rulegraph", "filegraph", "d3dag", "lint", "report", "summary"),
    *("detailed_summary", "list_rules", "list_target_rules", "list_changes", "list_untracked"),
)


def snakemake_arguments(
    extra: Sequence[str], directory: Path, cores: int | None, files: list[Path], entries: list[str]
) -> list[str]:
    """The command line for Snakemake: the user's, with our config files and entries joined in."""
    arguments = [word for argument in extra for word in _split_config_flag(argument)]
    _join(arguments, ("--configfile", "--configfiles"), [str(path.absolute()) for path in files])
    _join(arguments, ("--config", "-C"), entries)
    if cores is not None or not any(word.startswith(_CAPACITY_FLAGS) for word in extra):
        arguments += ["--cores", str(cores or available_cores())]
    # These hold with any profile: our own lock guards the directory, and errors are in the logs.
    arguments += ["--nolock", "--rerun-incomplete", "--show-failed-logs"]
    return [*arguments, "--snakefile", str(HOME / "Snakefile"), "--directory", str(directory)]


class Launch(NamedTuple):
    """The config that Snakemake will build, and whether it will run jobs or only list them."""

    config: Config
    runs_jobs: bool
    is_dry_run: bool
    cores: int


def requested(arguments: list[str], directory: Path) -> Launch:
    """Read `arguments` as Snakemake will."""
    from snakemake.cli import get_argument_parser, parse_config
    from snakemake.utils import update_config

    parsed = get_argument_parser().parse_args(arguments)
    changes: dict[str, Any] = {}
    for path in parsed.configfile or ():
        update_config(changes, read_yaml(Path(path)))
    try:
        update_config(changes, parse_config(parsed.config))
    except ValueError as error:
        raise InputError(str(error)) from None
    only_looks = any(getattr(parsed, flag) for flag in _LOOKING_FLAGS)
    with contextlib.chdir(directory):
        if uses_own_config(changes):
            update_config(own := read_yaml(OWN_CONFIG), changes)
            changes = own
        stated = str(parsed.cores)
        cores = int(stated) if stated.isdecimal() else available_cores()
        return Launch(merge_config(changes), not only_looks, parsed.dryrun, cores)


def run_snakemake(arguments: list[str]) -> int:
    """Return Snakemake's exit code, or raise KeyboardInterrupt after Ctrl-C."""
    from snakemake.cli import main

    interrupted = False

    def note_interrupt(number: int, frame: FrameType | None) -> None:
        nonlocal interrupted
        interrupted = True  # Snakemake swallows the exception.
        raise KeyboardInterrupt

    before = signal.signal(signal.SIGINT, note_interrupt)
    try:
        main(arguments)
    except SystemExit as stop:
        if interrupted:
            raise KeyboardInterrupt from None
        return int(stop.code or 0)
    finally:
        signal.signal(signal.SIGINT, before)
    return 0


def _split_config_flag(argument: str) -> list[str]:
    return argument.split("=", 1) if argument.startswith("--config") else [argument]


def _join(arguments: list[str], flags: tuple[str, ...], values: list[str]) -> None:
    """Snakemake keeps only the last use of a flag, so ours go into the user's, before theirs."""
    uses = [index for index, word in enumerate(arguments) if word in flags]
    if uses:
        arguments[uses[-1] + 1 : uses[-1] + 1] = values
    elif values:
        arguments += [flags[0], *values]
