"""`krho compare`."""

import argparse
import logging
from pathlib import Path

from krho.errors import InputError

SUMMARY = "Evaluate the algorithms in result folders: profiles, tables and tests."
EXAMPLES = """\
  krho compare results/last-week results/study
  krho compare results/published --algorithms dp cover --baseline dp --where k=3
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("folders", nargs="+", type=Path, metavar="FOLDER", help="result folders, the oldest first")
    add("--baseline", default="", metavar="NAME", help="default: that of the first folder")
    add("--algorithms", nargs="+", default=[], metavar="NAME", help="only these, and the baseline")
    add(
        "--where",
        nargs="+",
        action="extend",
        default=[],
        metavar="KEY=VALUE",
        help="only these instances, such as k=3; a key that is named twice may have either value",
    )
    add(
        "-o",
        "--output",
        type=Path,
        default=Path("comparison"),
        metavar="FOLDER",
        help="where the figures, the tables and study.html go (default: comparison)",
    )


def run(arguments: argparse.Namespace) -> int:
    """Write a study's outputs, and print its summary."""
    from krho.results.analysis.versions import read_together
    from krho.results.figures.catalog import STUDY_PAGE
    from krho.results.figures.draw import write_all
    from krho.results.figures.study import notices
    from krho.results.figures.study_tables import summary_table

    where: dict[str, list[str]] = {}
    for choice in arguments.where:
        key, is_pair, value = choice.partition("=")
        if not is_pair:
            raise InputError(f"--where takes KEY=VALUE, as in k=3, not {choice!r}")
        where.setdefault(key, []).append(value)
    if (arguments.output / "tables" / "progress.csv").exists():
        raise InputError(f"{arguments.output} is a result folder: give -o a folder of its own")
    results = read_together(arguments.folders, arguments.baseline, arguments.algorithms, where)
    for notice in notices(results):
        logging.getLogger("krho").warning("warning: %s", notice)
    write_all(results, arguments.output)
    summary = summary_table(results.runs)
    print(f"{summary.text.plain()}\n{summary.note}".strip())
    print(f"The figures and tables are in {arguments.output / STUDY_PAGE}")
    return 0
