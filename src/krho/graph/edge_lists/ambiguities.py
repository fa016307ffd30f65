"""Files that split into an edge list without a fault, and yet may mean something else."""

import itertools
import re
from dataclasses import replace

from krho.graph.attributes.columns import named_ends
from krho.graph.attributes.ends import column_ambiguity
from krho.graph.edges import Edges
from krho.graph.labels import NUMBER, open_brackets
from krho.graph.origin import excerpt
from krho.graph.text.fields import FieldTable, split_rows
from krho.graph.text.source import TextFile

_MARKED_WORD = re.compile(rb"[#%](?<![^\r\n][#%])[^\s#%]")
_FAILED_FORMULA = re.compile(rb"#(?<![^\r\n]#)(N/A|(REF|VALUE|DIV/0|NUM|NULL)!|NAME\?)(?=[,;\t])")
_WORD = re.compile(r"(?!(nan?|inf|infinity|null|none|true|false)$)[^\W\d_]", re.IGNORECASE)
_ARROW = re.compile(r"<?[-=]+>|<[-=]+|--|[→↔]")


def check_first_columns(sample: FieldTable, first: int, rows: list[list[str]]) -> None:
    """Check the guess that an edge is in columns 1 and 2 of `rows`, which start at row `first`."""
    source, width = sample.source, min(map(len, rows))
    for at, row in enumerate(rows, first):
        if sample.dialect.blanks and len(row) > width > 1:
            words = [text for text in row if not NUMBER.fullmatch(text.replace(",", "."))]
            if len(words) > 2 and row[0] == words[0] and words[2][:1] != "{":
                raise source.error(
                    f"{excerpt(' '.join(row))} has more fields than other rows: quote labels "
                    "with spaces, or pass --delimiter, --skip-rows or --columns 1,2; "
                    "for adjacency lists, pass --format adjlist",
                    sample.position(at),
                )
    if ambiguity := _label_ambiguity(sample, first, rows) or column_ambiguity(rows):
        raise source.error(ambiguity, sample.position(first))


def _label_ambiguity(sample: FieldTable, first: int, rows: list[list[str]]) -> str | None:
    """Why rows of one width may have been cut inside a label, or hold a word between the ends."""
    source, bare, spaced = sample.source, [], []
    for at, row in enumerate(rows, first):
        start = sample.position(at)
        line = source.data[max(0, start - 1) : source.line_end(start)]
        if len(row) > 1 and b'"' not in line and b"\t" not in line:
            bare.append(row)
            if sample.dialect.blanks and len(row) > 2:
                spaced.append(row)
    for row in bare:
        if max(map(open_brackets, row[:2])) > 0 and open_brackets("".join(row)) == 0:
            piece = excerpt(max(row[:2], key=open_brackets))
            return (
                f"a label is cut inside its brackets, at {piece}: "
                "quote the labels, separate them by tabs, or pass --delimiter or --columns 1,2"
            )
    if 2 * len(spaced) <= len(rows):
        return None
    one, two, three = ({row[column] for row in spaced} for column in range(3))
    is_relation = len(two) == 1 and _WORD.match(spaced[0][1]) and one & three
    if is_relation or all(map(_ARROW.fullmatch, two)):
        return (
            f"{excerpt(spaced[0][1])} seems to stand between the ends of an edge: "
            "pass --columns 1,3, or --columns 1,2 if it is a node"
        )
    has_words = 2 * sum(bool(_WORD.match(row[2])) for row in spaced) > len(spaced)
    if has_words and not all(map(NUMBER.fullmatch, one | two)):
        return (
            "column 3 is text, so labels may hold spaces: quote them or separate them by tabs, "
            "or name the ends of an edge, as in --columns 1,2 or --columns 1,3; "
            "for adjacency lists, pass --format adjlist"
        )
    return None


def check_failed_formulas(source: TextFile) -> None:
    """A row that starts with a spreadsheet's `#N/A` would be dropped as a comment."""
    if b"#" in source.data and (found := _FAILED_FORMULA.search(source.data)):
        message = f"a node is {excerpt(found[0])}, a formula that failed: correct the row"
        raise source.error(message, found.start())


def check_numbered_header(rows: list[list[str]], sample: FieldTable) -> None:
    """pandas calls columns without names 0, 1 and 2, and writes that above them."""
    first, body = rows[0], rows[1:]
    if body and sample.dialect.delimiters == "," and first == list(map(str, range(len(first)))):
        later = {text for row in body for text in row[:2]}
        is_odd = len(first) > 2 or first in body or not later.intersection(first)
        report = sample.source.warn if is_odd else sample.source.inform
        message = "is read as an edge; if pandas wrote it as the header, pass --header"
        report(f"{excerpt(','.join(first))} {message}", sample.position(0))


def check_unmarked_header(table: FieldTable, edges: Edges) -> None:
    """A header with unknown names above text labels looks like an edge apart from all others."""
    ends = edges.tails[0], edges.heads[0]
    recur = ((column[1:] == end).any() for column in (edges.tails, edges.heads) for end in ends)
    if len(table) > 2 and not any(recur):
        table.source.warn(
            f"{excerpt(' '.join(table.row(0)))} is read as an edge, but its labels occur nowhere "
            "else; if it is a header or a title, pass --header",
            table.position(0),
        )


def check_marked_labels(table: FieldTable, labels: list[str]) -> None:
    """Among text labels, `#python #numpy` could be a comment or an edge between hashtags."""
    source, dialect = table.source, table.dialect
    if not any(mark in source.data for mark in (b"#", b"%")):
        return
    plain, known = replace(dialect, comments=""), set(labels)
    has_marked_labels = any(label[:1] in ("#", "%") for label in labels)
    for match in itertools.islice(_MARKED_WORD.finditer(source.data), 1000):
        line = source.data[match.start() : source.line_end(match.start())]
        if b'"' in line:
            continue
        row = split_rows(source, plain, range(8), match.start(), 1).row(0)
        if len(row) != table.widths[0] or named_ends(row):
            continue
        is_inside = match.start() > table.position(0)
        if is_inside or has_marked_labels or row[1][:1] in ("#", "%") or row[1] in known:
            raise source.error(
                f"{excerpt(line)} could be a comment or an edge: "
                "pass --comments none or --comments '#%'",
                match.start(),
            )
