"""`krho replay`."""

import argparse
from pathlib import Path

SUMMARY = "Take one row of a result table to its graph file and its shortcuts."
EXAMPLES = """\
  krho replay results/quick/tables/small.csv 17
  krho replay results/quick/tables/small.csv graph=gilbert-20-3 algorithm=dp -o row
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("table", type=Path, metavar="TABLE", help="small.csv, large.csv, real.csv or theory.csv")
    add(
        "row",
        nargs="+",
        metavar="ROW",
        help="its number as in a spreadsheet, where the header is 1, or COLUMN=VALUE choices",
    )
    add(
        "-o",
        "--output",
        type=Path,
        default=Path("replay"),
        metavar="FOLDER",
        help="where graph.mtx and shortcuts.csv go (default: replay)",
    )
    add("--again", action="store_true", help="run the algorithm even if its solution was kept")


def run(arguments: argparse.Namespace) -> int:
    """Hand back the kept solution, or else run the row's algorithm again, from its seed."""
    from krho.campaign.control.replay import replay

    for line in replay(arguments.table, arguments.row, arguments.output, arguments.again):
        print(line, flush=True)
    return 0
