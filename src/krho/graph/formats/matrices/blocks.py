"""Finding a square block of numbers, and its labels, among rows of text."""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from krho.graph.formats.edge_lists.dialect import table_dialect
from krho.graph.formats.edge_lists.guessing.shapes import is_entry
from krho.graph.formats.edge_lists.header import MAX_TITLE_ROWS
from krho.graph.options import ReadOptions
from krho.graph.origin import excerpt
from krho.graph.text.fields import SPAN_MASK, FieldTable, split_rows
from krho.graph.text.numbers import read_decimals
from krho.graph.text.source import TextFile
from krho.runtime.arrays import Array

_WORDS = {"true": 1.0, "false": 0.0, "": 0.0, "-": 0.0}
_WORDS |= dict.fromkeys(("inf", "+inf", "infinity", "∞", "nan", "na"), np.nan)


class SquareBlock(NamedTuple):
    """The n² cells by rows, their rough values (NaN for infinity too), and the labels."""

    cells: FieldTable
    values: Array
    above: list[str]
    beside: list[str]


def square_blocks(
    source: TextFile, options: ReadOptions, strict: bool = False
) -> list[SquareBlock]:
    """The ways in which the last rows are a square block of numbers.

    If `strict`, a cell that is no number is an error.
    """
    lines = (line for _, line in source.lines() if line[:1] not in b"#%" and line.strip(b",;|"))
    longest = max(map(len, itertools.islice(lines, 2 * MAX_TITLE_ROWS)), default=0)
    if next(itertools.islice(lines, longest, None), None):  # More rows than there can be columns.
        return []
    dialect, start = table_dialect(source, options)
    dialects = [dialect]
    if "," in dialect.delimiters and (dialect.blanks or len(dialect.delimiters) > 1):
        dialects.append(replace(dialect, delimiters=dialect.delimiters.replace(",", "")))
    blocks = []
    for dialect in dialects:  # The second is for decimal commas.
        widths = split_rows(source, dialect, [0], start).widths.tolist()
        for width in dict.fromkeys([*widths[-1:], max(widths, default=0)]):
            if width and -1 <= len(widths) - width <= MAX_TITLE_ROWS:
                table = split_rows(source, dialect, range(width + 1), start, len(widths))
                blocks += [
                    _block(table, width - beside, beside, options, strict) for beside in (1, 0)
                ]
    return [block for block in blocks if block]


def _block(
    table: FieldTable, size: int, beside: int, options: ReadOptions, strict: bool
) -> SquareBlock | None:
    """The last `size` rows, with `beside` columns of labels, if all that is above them fits."""
    first = len(table) - size
    if first < 0 or not size or table.widths[first:].max() > size + beside:
        return None
    top, above = [table.row(row) for row in range(first)], []
    if top and options.header is not False and len(top[-1]) in (size, size + beside):
        corner, above = top[-1][:-size], top[-1][-size:]
        if len(set(above)) < size or (any(map(is_entry, corner)) and not options.header):
            return None
        top.pop()
    labels = table.texts(table.spans[0, first:]) if beside else []
    is_title = (len(row) == 1 or not any(map(is_entry, (row[0], row[-1]))) for row in top)
    if not all(is_title) or len(set(labels)) < len(labels) or (options.header and not above):
        return None
    if not (above or beside or table.text(table.spans[0, first])):
        return None  # An empty corner has labels around it.
    may_have_gaps = not table.dialect.blanks and (above or beside)
    if table.widths[first:].min() < size + beside and not may_have_gaps:
        return None
    spans = table.spans[beside : beside + size, first:].T.reshape(1, -1)
    cells = replace(table, spans=spans, widths=np.ones(size * size, np.int32))
    values = _values(cells, options, strict)
    return None if values is None else SquareBlock(cells, values.reshape(size, size), above, labels)


def _values(cells: FieldTable, options: ReadOptions, strict: bool) -> Array | None:
    values, used = np.zeros(len(cells)), np.flatnonzero(cells.spans[0] & SPAN_MASK)
    numbers, valid = read_decimals(cells.take(used), 0, options.decimal, fallback=".")
    values[used] = numbers.approximate()
    words = [_WORDS.get(text.lower()) for text in cells.texts(cells.spans[0, used[~valid]])]
    if None in words and strict:
        bad = int(used[~valid][words.index(None)])
        found = excerpt(cells.text(cells.spans[0, bad]))
        raise cells.source.error(f"the entry {found} is no number", cells.position(bad))
    if None in words:
        return None
    values[used[~valid]] = words
    return values
