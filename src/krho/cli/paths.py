"""`krho paths`."""

import argparse
import json
import logging
import sys

from krho.cli.outputs import check_csv_name, check_outputs, check_standard_input, goes_to_stdout
from krho.cli.problem_options import add_problem_arguments, load_problem
from krho.errors import InputError

SUMMARY = "find shortest paths by radius stepping, with a saved shortcut file"
EXAMPLES = """\
  krho paths roads.edges shortcuts.csv --weighted -k 3 --rho 100 --source 7 > distances.csv
  krho paths roads.edges shortcuts.csv --weighted -k 3 --rho 100 --source 7 --json
"""

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's flags."""
    add_problem_arguments(parser)
    add = parser.add_argument
    add("shortcuts", metavar="SHORTCUTS.csv", help="source,target,weight rows")
    add("--source", required=True, metavar="NODE", help="the label of the node to start from")
    add(
        "-o",
        "--output",
        metavar="DISTANCES.csv",
        help="write node,distance rows here (default: standard output, unless --json is given)",
    )
    add("--json", action="store_true", help="print the counts as one JSON object")


def run(arguments: argparse.Namespace) -> int:
    """Verify the shortcuts first, as a wrong weight would give wrong distances."""
    from krho.problem.node_file import write_lengths
    from krho.problem.shortcut_file import nodes_by_text, read_shortcuts

    to_stdout = goes_to_stdout(arguments.output, arguments.json)
    check_standard_input(arguments.graph, arguments.shortcuts)
    check_csv_name(arguments.output)
    inputs = {arguments.graph: "the input graph", arguments.shortcuts: "the shortcuts"}
    check_outputs(inputs, None if to_stdout else arguments.output)
    problem = load_problem(arguments)
    if (source := nodes_by_text(problem.graph).get(arguments.source)) is None:
        raise InputError(f"--source: the graph has no node {arguments.source!r}")
    shortcuts = read_shortcuts(problem.graph, arguments.shortcuts)

    from krho.api import verify_problem  # Only now, as bad input should not wait for numba.
    from krho.problem.radii import ball_radii
    from krho.problem.shortcuts import with_shortcuts
    from krho.stepping.paths import path_counts, radius_stepping

    if not (verdict := verify_problem(problem, shortcuts, arguments.threads)[0]):
        _log.error("error: %s is %s", arguments.shortcuts, verdict)
        return 1
    radii = ball_radii(problem.graph, problem.rho, arguments.threads)
    graph = with_shortcuts(problem.graph, shortcuts, problem.one_way)
    paths = radius_stepping(graph, radii, problem.k, source)
    if to_stdout or arguments.output:
        destination = sys.stdout if to_stdout else arguments.output
        write_lengths(graph, "distance", paths.lengths, destination)
    counts = {"reached": int((paths.lengths >= 0).sum())} | path_counts(paths)
    sentence = (
        "reached {reached} nodes; steps: {steps}, substeps: {substeps} "
        "(at most {max_substeps} in a step), relaxations: {relaxations}"
    ).format_map(counts)
    if to_stdout:
        _log.info("%s", sentence)
    else:
        print(json.dumps(counts) if arguments.json else sentence)
    return 0
