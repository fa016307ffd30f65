"""SteinLib and PACE's Steiner tree files. Only the section `Graph` is read."""

import re
from dataclasses import replace

import numpy as np

from krho.graph.attributes.values import wants_weights
from krho.graph.edges import Edges, with_directions
from krho.graph.options import ReadOptions
from krho.graph.text.fields import Dialect, split_rows
from krho.graph.text.numbers import read_weights, whole_numbers
from krho.graph.text.source import TextFile

_COUNTS = re.compile(
    rb"(?i)SECTION\s+Graph\s+Nodes\s+(\d{1,30})\s+(?:Edges|Arcs)\s+(\d{1,30})(?!\S)"
)
_END = re.compile(rb"(?i)[\r\n][ \t]*END\b")


def read_steinlib(source: TextFile, options: ReadOptions) -> Edges:
    """Lines with `E` are edges, and lines with `A` arcs."""
    if not (counts := _COUNTS.search(source.data)):
        raise source.error("expected 'SECTION Graph' with the counts of nodes and edges")
    nodes, stated = int(counts[1]), int(counts[2])
    source.check_node_count(nodes, counts.start())
    if not (end := _END.search(source.data, counts.end())):
        raise source.error("the file is cut off: the section has no END", counts.start())
    section = replace(source, data=source.data[: end.start()])
    table = split_rows(section, Dialect(), range(4), counts.end())
    letters = np.array([text.upper()[:2] for text in table.texts(table.spans[0])], str)
    if (bad := ~np.isin(letters, ["E", "A"]) | (table.widths > 4)).any():
        raise source.error("expected a line such as 'E 1 2 5'", table.position(int(bad.argmax())))
    if len(table) != stated:
        message = f"{stated:,} edges are announced, but {len(table):,} follow"
        raise source.error(message, counts.start())
    tails, heads = (whole_numbers(table, column, 1, nodes, "a node") - 1 for column in (1, 2))
    weights = None
    if wants_weights(source, options, not stated or bool(table.widths.max() > 3), "cost"):
        weights = read_weights(table, 3, options.decimal, tails != heads)
    return with_directions(Edges(np.arange(1, nodes + 1), tails, heads, weights), letters == "A")
