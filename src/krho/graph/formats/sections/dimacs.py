"""DIMACS shortest-path, clique and flow files, and PACE's form without line letters."""

import re
from dataclasses import replace

import numpy as np

from krho.graph.attributes.values import wants_weights
from krho.graph.edges import Edges
from krho.graph.options import ReadOptions
from krho.graph.text.fields import SPAN_BITS, SPAN_MASK, Dialect, FieldTable, byte_view, split_rows
from krho.graph.text.numbers import read_weights, whole_numbers
from krho.graph.text.source import TextFile

_PROBLEM = re.compile(rb"p\s+([A-Za-z]+)\s+(\d{1,30})\s+(\d{1,30})")
# Lines with n, d, v and x give node weights, coordinates and parameters, which play no part here.
_DIALECT = Dialect(comments="cndvx#%")
# The fields after the two ends, by the kind of problem. The last is the weight.
_FIELDS = {b"min": ("lower", "capacity", "cost"), b"max": ("capacity",)}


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
    kind, nodes, stated = problem[1].lower(), int(problem[2]), int(problem[3])
    source.check_node_count(nodes, position)
    table = split_rows(
        source, _DIALECT, range(6 if kind == b"min" else 4), source.line_end(position)
    )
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
        column = _weight_column(table, kind, options)
        weights = read_weights(table, column, options.decimal, tails != heads)
    elif table.widths.max(initial=0) > 2:
        source.inform("the lengths are ignored (every edge counts 1 without --weighted)")
    return Edges(np.arange(1, nodes + 1), tails, heads, weights, directed)


def _weight_column(table: FieldTable, kind: bytes, options: ReadOptions) -> int:
    names = _FIELDS.get(kind, ("length", "cost"))
    wants_weights(table.source, options, True, *names)
    if kind != b"min" or not len(table):
        if table.widths.max(initial=0) > 3:
            table.source.warn("the weight is the field after the ends; the others are ignored")
        return 2
    width = int(table.widths.max())
    if width > 5 or table.widths.min() < width:
        message = "expected an arc with its ends, lower bound, capacity and cost"
        raise table.source.error(message, table.position(int(np.argmax(table.widths != 5))))
    wanted = (options.weight or "weight").lower()
    column = width - (1 if wanted == "weight" else len(names) - names.index(wanted))
    if column < 2:  # Some files leave out the lower bound, or the capacity too.
        raise table.source.no_weights(options.weight)
    return column
