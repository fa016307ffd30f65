"""`krho check`."""

import argparse
from collections import Counter
from pathlib import Path

SUMMARY = "Recheck every solution and certificate that a result folder keeps."
EXAMPLES = """\
  krho check results/study
  krho check results/published --threads 4
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="made with keep_solutions: true")
    add("--threads", type=int, metavar="N", help="threads to use (default: all cores)")


def run(arguments: argparse.Namespace) -> int:
    """Name each row that fails, and return 1 if one does."""
    from krho.campaign.control.check import check_folder
    from krho.problem.run import threads_or_all

    counts, failures = Counter[str](), 0
    for line in check_folder(arguments.folder, threads_or_all(arguments.threads), counts):
        print(line, flush=True)
        failures += 1
    print(
        f"Valid solutions: {counts['solutions']:,}. "
        f"Valid certificates: {counts['certificates']:,}. Failures: {failures:,}."
    )
    if counts["proofs"]:
        print(
            f"Lower bounds of exact algorithms: {counts['proofs']:,}. They have no certificate, "
            "and were only compared with the other rows."
        )
    return int(bool(failures))
