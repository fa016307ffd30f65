"""Splitting text into rows and fields. A field is a span of the file's bytes, never a copy."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from krho.graph.text.source import TextFile
from krho.runtime.arrays import Array, Flags, Ints
from krho.runtime.kernels import borrowing
from krho.runtime.machine import require_memory

# A span is `start << SPAN_BITS | length`, quotes included. A missing field has no length.
SPAN_BITS = 24
SPAN_MASK = (1 << SPAN_BITS) - 1

# Bits that say what a byte may be.
_ENDS_LINE, _ENDS_FIELD, _BLANK, _DELIMITER, _COMMENT, _QUOTE = (1 << bit for bit in range(6))
_SPACE, _OPEN_BRACE, _CLOSE_BRACE, _RETURN, _FEED = b" {}\r\n"
_BAD_QUOTE, _LONG_FIELD = 1, 2
_FAULTS = {
    _BAD_QUOTE: "a quote is not closed at the end of its field",
    _LONG_FIELD: f"a field is longer than {SPAN_MASK:,} bytes",
}


@dataclass(frozen=True)
class Dialect:
    """Each of `delimiters` ends a field. With `blanks`, so does a run of spaces and tabs."""

    delimiters: str = ""
    blanks: bool = True
    comments: str = "#%"
    quote: str = '"'

    def __str__(self) -> str:
        names = {",": "commas", ";": "semicolons", "\t": "tabs"}
        marks = [names.get(mark, repr(mark)) for mark in self.delimiters]
        return " and ".join(marks + ["spaces or tabs"] * self.blanks)

    def byte_classes(self) -> Array:
        """What each byte means to the scanner."""
        classes = np.zeros(256, np.uint8)
        classes[list(b" \t\f\v")] = _BLANK | (_ENDS_FIELD if self.blanks else 0)
        classes[list(self.comments.encode())] = _COMMENT
        classes[ord(self.quote)] = _QUOTE
        classes[list(self.delimiters.encode())] = _DELIMITER | _ENDS_FIELD
        classes[list(b"\r\n")] = _ENDS_LINE | _ENDS_FIELD
        return classes


@dataclass(frozen=True)
class FieldTable:
    """`spans[c, r]` is the c-th chosen column of row r, and `widths[r]` its last filled column."""

    source: TextFile
    dialect: Dialect
    spans: Ints
    widths: Array
    end: int

    def __len__(self) -> int:
        return len(self.widths)

    def take(self, rows: slice | Array) -> "FieldTable":
        """The rows that a slice, an index or a mask picks."""
        return replace(self, spans=self.spans[:, rows], widths=self.widths[rows])

    def position(self, row: int) -> int:
        """A place in the row, for messages."""
        return int(self.spans[0, row]) >> SPAN_BITS

    def refuse(self, bad: Flags, message: str) -> None:
        """Raise at the first of the `bad` rows, if there is one."""
        if bad.any():
            raise self.source.error(message, self.position(int(bad.argmax())))

    def line_start(self, row: int) -> int:
        """Where the line of the row starts."""
        return max(self.source.data.rfind(end, 0, self.position(row)) for end in b"\n\r") + 1

    def text(self, span: int) -> str:
        """A field without its quotes and the blanks around it."""
        start, quote = int(span) >> SPAN_BITS, self.dialect.quote
        field = self.source.data[start : start + (int(span) & SPAN_MASK)].decode()
        return field[1:-1].replace(2 * quote, quote) if field[:1] == quote else field.strip()

    def texts(self, spans: Ints) -> list[str]:
        """Like `text`, for many fields."""
        data, starts = self.source.data, spans >> SPAN_BITS
        bounds = zip(starts.tolist(), (starts + (spans & SPAN_MASK)).tolist(), strict=True)
        joined = b"\0".join([data[start:stop] for start, stop in bounds])
        if len(spans) and joined.isascii() and self.dialect.quote.encode() not in joined:
            return joined.decode().split("\0")
        return [self.text(span) for span in spans.tolist()]

    def row(self, row: int) -> list[str]:
        """The chosen fields of a row, up to its width."""
        fields = [self.text(span) for span in self.spans[: self.widths[row], row].tolist()]
        return fields[:1] if fields[1:] == [""] else fields


def byte_view(source: TextFile) -> Array:
    """The text as kernels take it."""
    return np.frombuffer(source.data, np.uint8)


def split_rows(
    source: TextFile, dialect: Dialect, columns: Sequence[int], start: int = 0, limit: int = 0
) -> FieldTable:
    """Split up to `limit` rows (0 for all) from `start` on, without comments and empty rows."""
    if not limit:
        limit = 1 + _count_line_ends(byte_view(source))
    limit = min(limit, len(source.data) // 2 + 1)
    require_memory(24 * limit * len(columns), f"reading {source.name}", "use a machine with more")
    slots = np.full(max(columns) + 1, -1, np.int64)
    slots[list(columns)] = range(len(columns))
    spans, widths = np.empty((len(columns), limit), np.int64), np.empty(limit, np.int32)
    classes = dialect.byte_classes()
    rows, end, fault = _split(byte_view(source), start, classes, slots, spans, widths)
    if fault:
        raise source.error(_FAULTS[fault], end)
    return FieldTable(source, dialect, spans[:, :rows], widths[:rows], end)


@borrowing
def _count_line_ends(data: Array) -> int:
    """Unlike bytes.count, this loop is vectorised."""
    count = 0
    for at in range(1, len(data)):
        count += (data[at] == _RETURN) | ((data[at] == _FEED) & (data[at - 1] != _RETURN))
    return count


@borrowing
def _split(
    data: Array, at: int, classes: Array, slots: Ints, spans: Ints, widths: Array
) -> tuple[int, int, int]:
    """Returns the number of rows, the position reached, and any fault there."""
    size, rows = len(data), 0
    while at < size and rows < len(widths):
        for slot in range(len(spans)):
            spans[slot, rows] = at << SPAN_BITS
        column, width, after_field = 0, 0, False
        while at < size:
            kind, start = classes[data[at]], at
            if kind & _ENDS_LINE:
                at += 1
                break
            if kind & (_BLANK | _DELIMITER):
                if kind & _DELIMITER:
                    column, after_field = column + (not after_field), False
                at += 1
                continue
            # After two fields, only a mark that stands alone starts a comment.
            if kind & _COMMENT and (
                column == 0 or (column > 1 and at + 1 < size and data[at + 1] == _SPACE)
            ):
                while at < size and not classes[data[at]] & _ENDS_LINE:
                    at += 1
                continue
            if kind & _QUOTE:
                while at < size and data[at] == data[start]:  # A doubled quote goes on.
                    at += 1
                    while at < size and data[at] != data[start]:
                        at += 1
                    at += 1
                stop = at
                while at < size and classes[data[at]] == _BLANK:
                    at += 1
                if at > size or (at < size and not classes[data[at]] & _ENDS_FIELD):
                    return rows, start, _BAD_QUOTE
            else:
                if column > 1 and data[at] == _OPEN_BRACE:  # NetworkX's attributes are one field.
                    depth = 1
                    while depth and at + 1 < size and not classes[data[at + 1]] & _ENDS_LINE:
                        at += 1
                        depth += (data[at] == _OPEN_BRACE) - (data[at] == _CLOSE_BRACE)
                    at = start if depth else at
                while at < size and not classes[data[np.uint64(at)]] & _ENDS_FIELD:
                    at += 1
                stop = at
                while classes[data[stop - 1]] & _BLANK:
                    stop -= 1
            if stop - start > SPAN_MASK:
                return rows, start, _LONG_FIELD
            if column < len(slots) and slots[column] >= 0:
                spans[slots[column], rows] = start << SPAN_BITS | stop - start
            column, after_field = column + 1, True
            # "" is an empty label after a first one, and otherwise an empty cell.
            if not kind & _QUOTE or stop - start > 2 or (column == 2 and width):
                width = column
        if width:
            widths[rows] = width
            rows += 1
    return rows, at, 0
