"""The arguments of every command that reads a graph."""

import argparse
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from krho.graph.graph import Graph

_OPTIONS = (
    *("weighted", "directed", "largest_component", "format", "columns", "header", "skip_rows"),
    *("delimiter", "decimal", "comments", "encoding", "member", "two_sided", "weight"),
)


def add_graph_arguments(parser: argparse.ArgumentParser) -> None:
    """Add GRAPH and the flags that say how to read it."""
    parser.add_argument(
        "graph", metavar="GRAPH", help="a graph file, perhaps compressed, or - for standard input"
    )
    add = parser.add_argument_group("reading the graph").add_argument
    add("--weighted", action="store_true", help="use the file's weights, not 1 for every edge")
    add("--weight", metavar="NAME", help="the column or attribute that holds the weights")
    # Each of these is short for --weighted, though it is a prefix of --weight as well.
    short = "--w", "--we", "--wei", "--weig", "--weigh"
    add(*short, dest="weighted", action="store_true", help=argparse.SUPPRESS)
    add("--directed", action="store_true", help="read edges as arcs; shortcuts are then one-way")
    add("--largest-component", action="store_true", help="keep only the largest component")
    add("--format", metavar="NAME", help="such as edgelist, matrix or metis (default: detected)")
    add("--columns", metavar="2,3", help="source, target and perhaps weight, by number or name")
    add = parser.add_argument_group("for a file that is ambiguous").add_argument
    add("--header", action=argparse.BooleanOptionalAction, help="the first row names the columns")
    add("--skip-rows", type=int, default=0, metavar="N", help="ignore the first N lines")
    add("--delimiter", metavar="NAME", help="comma, semicolon, tab, space or one character")
    add("--decimal", metavar="MARK", help="the decimal mark of weights: point or comma")
    add("--comments", metavar="MARKS", help="the characters that start a comment line, or none")
    add("--encoding", metavar="NAME", help="the text encoding, such as cp1251")
    add("--member", metavar="NAME", help="the file to read from an archive, or a workbook's sheet")
    add("--two-sided", action="store_true", help="sources and targets are separate node sets")


def parse_arguments(
    parser: argparse.ArgumentParser, argv: Sequence[str] | None
) -> argparse.Namespace:
    """Parse a command line. A `--weight` with no word to spare as its name is `--weighted`."""
    words = list(sys.argv[1:] if argv is None else argv)
    if "--weight" in words:
        bare = ["--weighted" if word == "--weight" else word for word in words]
        arguments, spare = parser.parse_known_args(bare)
        if not spare:
            return arguments
    return parser.parse_args(words)


def load_graph(arguments: argparse.Namespace) -> "Graph":
    """Read the graph that the arguments describe."""
    from krho.graph.read import read_graph

    return read_graph(arguments.graph, **{name: getattr(arguments, name) for name in _OPTIONS})
