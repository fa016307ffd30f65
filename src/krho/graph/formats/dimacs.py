"""DIMACS shortest-path (`.gr`) and clique (`.clq`) files, and PACE's form without line letters."""

import re
from dataclasses import replace

import numpy as np

from krho.graph.edges import Edges
from krho.graph.formats.options import ReadOptions
from krho.graph.text.fields import SPAN_BITS, SPAN_MASK, Dialect, byte_view, split_rows
from krho.graph.text.numbers import read_weights, whole_numbers
from krho.graph.text.source import TextFile

_PROBLEM = re.compile(rb"p\s+([A-Za-z]+)\s+(\d{1,30})\s+(\d{1,30})")
_DIALECT = Dialect(comments="cn#%")  # Lines with n give node weights, which play no part here.


def find_problem_line(source: TextFile) -> tuple[int, re.Match[bytes] | None]:
    """The position of the first line that is no comment, and its match if it is `p KIND n m`."""
    for position, line in source.lines():
        if line[:1] not in b"c#%":
            return position, _PROBLEM.fullmatch(line)
    return 0, None


def read_dimacs(source: TextFile, options: ReadOptions) -> Edges:
    """Lines with `a` are arcs, and lines with `e` edges."""
    position, problem = find_problem_line(source)
    if not problem:
        raise source.error("expected a line such as 'p sp 5 7' (see --format)", position)
    nodes, stated = int(problem[2]), int(problem[3])
    source.check_node_count(nodes, position)
    table = split_rows(source, _DIALECT, range(4), source.line_end(position))
    letters = byte_view(source)[np.minimum(table.spans[0] >> SPAN_BITS, len(source.data) - 1)]
    lettered = bool(len(table)) and letters[0] in b"ae"
    if lettered:
        if (bad := (letters != letters[0]) | (table.spans[0] & SPAN_MASK != 1)).any():
            message = f"expected a line that starts with '{chr(letters[0])}'"
            raise source.error(message, table.position(int(bad.argmax())))
        table = replace(table, spans=table.spans[1:], widths=table.widths - 1)
    directed = bool(lettered and letters[0] == ord("a"))
    tails, heads = (whole_numbers(table, end, 1, nodes, "a node") - 1 for end in (0, 1))
    message = f"{stated:,} edges are announced, but {len(table):,} follow"
    if len(table) < stated and (directed or 2 * len(table) != stated):  # Some count both ways.
        raise source.error(f"the file is cut off: {message}", position)
    if len(table) > stated:
        source.warn(message, position)
    weights = None
    if options.weighted:
        weights = read_weights(table, 2, options.decimal, tails != heads)
    elif table.widths.max(initial=0) > 2:
        source.inform("the lengths are ignored (every edge counts 1 without --weighted)")
    return Edges(np.arange(1, nodes + 1), tails, heads, weights, directed)
