"""A program's command line, with placeholders. It is split into arguments; no shell sees it."""

import os
import re
import shlex
import shutil
from collections.abc import Mapping
from pathlib import Path

from krho.errors import InputError, one_of

PLACEHOLDERS = (
    *("graph", "shortcuts", "k", "rho", "seed"),
    *("n", "directed", "one_way", "ties", "threads", "time_limit"),
)
_PLACEHOLDER = re.compile(r"\{\{(\w+)\}\}|\{([A-Za-z_]\w*)\}")
_SHELL_WORDS = ("<", ">", ">>", "2>", "2>&1", "|", "&&", "||", ";")
_OUR_PYTHON = ("python", "python3")


def split_command(command: str) -> list[str]:
    """The arguments, with their placeholders checked and still in place."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"cannot split {command!r}: {str(error).lower()}") from None
    used = {found[2] for word in words for found in _PLACEHOLDER.finditer(word) if found[2]}
    for name in sorted(used):
        one_of("placeholder", name, PLACEHOLDERS)
    if missing := [name for name in PLACEHOLDERS[:2] if name not in used]:
        raise InputError(f"the command lacks {{{missing[0]}}}")
    if operators := [word for word in words if word in _SHELL_WORDS]:
        raise InputError(f"no shell runs the command, so {operators[0]} cannot work: use a script")
    return [os.path.expanduser(words[0]), *words[1:]]


def filled(words: list[str], values: Mapping[str, object]) -> list[str]:
    """The arguments of one run. `{{name}}` stands for the text `{name}`."""

    def fill(found: re.Match[str]) -> str:
        return f"{{{found[1]}}}" if found[1] else str(values[found[2]])

    return [_PLACEHOLDER.sub(fill, word) for word in words]


def program_files(command: str) -> list[Path]:
    """The program, and each file that an argument names, such as the script of an interpreter."""
    program, *arguments = split_command(command)
    files = [name for word in arguments for name in dict.fromkeys((word, word.partition("=")[2]))]
    files = [name for name in files if os.path.isfile(name)]
    if program in _OUR_PYTHON:  # Each record names its version.
        if len(arguments) > 1 and arguments[0].endswith(".py") and arguments[0] not in files:
            raise InputError(f"there is no file {arguments[0]}")
        return [*map(Path, files)]
    if found := shutil.which(program):
        return [*map(Path, [found, *files])]
    if os.path.isfile(program):
        advice = "make it executable" if os.sep in program else f"write ./{program}"
        raise InputError(f"{program} cannot be run: {advice}")
    raise InputError(f"there is no program {program}")
