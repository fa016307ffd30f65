"""Edge lists: plain, CSV, TSV, KONECT, SNAP, and the form that starts with the node count."""

import re
from dataclasses import replace

import numpy as np

from krho.graph.edges import Edges
from krho.graph.formats import ambiguities
from krho.graph.formats.dialect import SAMPLE_ROWS, detect_dialect
from krho.graph.formats.header import choose_columns, count_preamble
from krho.graph.formats.nodes import number_nodes, separate_sides, with_node_count
from krho.graph.formats.notes import read_notes
from krho.graph.formats.options import MAX_COLUMNS, ReadOptions
from krho.graph.text.fields import Dialect, FieldTable, split_rows
from krho.graph.text.numbers import read_weights
from krho.graph.text.source import TextFile, excerpt

_SEPARATOR_LINE = re.compile(rb'"?sep=([,;|\t])"?[\r\n]')  # Excel's way to name the delimiter.
_OUR_HEADER = re.compile(rb'"?source"?([,;\t])"?target\b')
_KIND = re.compile(rb"[#%]+\s*(sym|asym|bip|bipartite|directed|undirected)\b", re.IGNORECASE)
_EDGE_COUNT = re.compile(rb"%\s+(\d{1,18})\s+\d+\s+\d+$|#\s*Nodes: \d+\s+Edges: (\d{1,18})$")
_DIRECTED = {b"sym": False, b"undirected": False, b"asym": True, b"directed": True}


def read_edge_list(source: TextFile, options: ReadOptions) -> Edges:
    """Read one edge a row."""
    notes, start = read_notes(source), 0
    if separator := _SEPARATOR_LINE.match(source.data):
        options = replace(options, delimiter=options.delimiter or separator[1].decode())
        start = separator.end()
    first_line = next((line for _, line in source.lines(start) if line[:1] not in b"#%"), b"")
    our_header = _OUR_HEADER.match(first_line)
    if options.delimiter is None and (our_header or notes):
        dialect = Dialect(our_header[1].decode() if our_header else "", blanks=not our_header)
        dialect = replace(dialect, comments="#%" if options.comments is None else options.comments)
    else:
        dialect = detect_dialect(source, start, options)
    if notes and options.header is None:
        options = replace(options, header=bool(our_header))
    sample = split_rows(source, dialect, range(MAX_COLUMNS), start, SAMPLE_ROWS)
    rows = [sample.row(row) for row in range(len(sample))]
    counted = int(
        bool(rows and not notes and len(rows[0]) == 1 and re.fullmatch("[0-9]{1,30}", rows[0][0]))
    )
    skipped = int(bool(options.header)) if notes else count_preamble(sample, rows, options)
    skipped = min(max(counted, skipped), len(rows))
    names = _header_names(sample, rows, skipped, counted)
    columns = choose_columns(sample, skipped - 1, names, options)
    kind = next((m[1].lower() for _, x in source.leading_comments() if (m := _KIND.match(x))), b"")
    is_guess = not (names or options.columns or notes or kind)
    if is_guess and rows[skipped:]:
        ambiguities.check_first_columns(sample, skipped, rows[skipped:])

    start = split_rows(source, dialect, [0], start, skipped).end if skipped else start
    table = _split_edges(source, dialect, columns[: 2 + options.weighted], start, options)
    if not len(table) and not (counted or notes):
        raise source.error("the file has no edges", len(source.data.rstrip()))
    _check_widths(table, names, columns, options)
    edges = number_nodes(table, notes)
    if len(table) and not notes:
        _check_meaning(table, edges, options, is_guess and not skipped and options.header is None)
    if counted:
        edges = with_node_count(table, edges, int(rows[0][0]), sample.position(0))
    if options.two_sided or kind == b"bip":
        edges = separate_sides(table, edges)
    elif kind == b"bipartite":
        source.warn("both columns are read as one node set; if each has its own, pass --two-sided")
    if options.weighted:
        weights = read_weights(table, 2, options.decimal, edges.tails != edges.heads)
        edges = replace(edges, weights=weights)
    return replace(edges, directed=notes.directed if notes else _DIRECTED.get(kind))


def _header_names(
    sample: FieldTable, rows: list[list[str]], skipped: int, counted: int
) -> list[str]:
    """The last skipped row, if it fits the columns. Reports the rows that are not read as edges."""
    names = rows[skipped - 1] if skipped and len(rows[skipped - 1]) > 1 else []
    body = rows[skipped:]
    if names and body and sample.dialect.blanks and len(names) > max(map(len, body)):
        names = []  # A title of several words.
    for at in range(counted, skipped):
        is_header = bool(names) and at == skipped - 1
        if not is_header or [name.lower() for name in names[:2]] != ["source", "target"]:
            role = "the header" if is_header else "a title"
            hint = " (see --no-header)" * (len(rows[at]) > 1)
            sample.source.inform(
                f"{excerpt(' '.join(rows[at]))} is taken as {role}{hint}", sample.position(at)
            )
    if (
        names
        and body
        and all(len(row) == len(names) + 1 for row in body)
        and ambiguities.counts_rows(body)
    ):
        return ["", *names]  # pandas and R leave the index out of a header between blanks.
    return names


def _split_edges(
    source: TextFile, dialect: Dialect, columns: list[int], start: int, options: ReadOptions
) -> FieldTable:
    table = split_rows(source, dialect, columns, start)
    needed = max(columns[:2]) + 1
    if table.widths.min(initial=needed) >= needed:
        return table
    position = table.position(int(np.argmax(table.widths < needed)))
    begin = max(source.data.rfind(end, 0, position) for end in (b"\n", b"\r")) + 1
    line = source.data[begin : source.line_end(begin)]
    mixed = replace(dialect, delimiters=",;|", blanks=True)
    if dialect != mixed and not options.delimiter and re.match(rb"\s*\d+[\s,;|]+\d+", line):
        retry = split_rows(source, mixed, columns, start)  # Delimiters change beyond the sample.
        if retry.widths.min() >= needed and number_nodes(retry, None).labels.dtype != object:
            return retry
    raise source.error(
        f"expected an edge with {needed} columns, but found {excerpt(line)} "
        "(see --delimiter, --columns and --format)",
        position,
    )


def _check_widths(
    table: FieldTable, names: list[str], columns: list[int], options: ReadOptions
) -> None:
    source, widest = table.source, int(table.widths.max(initial=0))
    if len(table) and options.weighted and table.dialect.delimiters == ",":
        usual = len(names) or int(table.widths.min())
        if widest > usual == columns[2] + 1 and not options.columns:
            raise source.error(
                "the row has an extra field, perhaps from a decimal comma: "
                "quote such weights, or pass three --columns",
                table.position(int(np.argmax(table.widths > usual))),
            )
    used = columns[: 2 + options.weighted]
    ignored = [str(column + 1) for column in range(min(widest, 12)) if column not in used]
    if ignored:
        listed = (
            f"column {ignored[0]} is" if len(ignored) == 1 else f"columns {', '.join(ignored)} are"
        )
        hint = "see --columns" if options.weighted else "every edge counts 1 without --weighted"
        source.inform(f"{'further columns are' if widest > 12 else listed} ignored ({hint})")


def _check_meaning(table: FieldTable, edges: Edges, options: ReadOptions, is_guess: bool) -> None:
    is_text = isinstance(edges.labels[0], str)
    if is_text and options.comments is None:
        ambiguities.check_marked_labels(table, edges.labels.tolist())
    if is_guess:
        (ambiguities.check_unmarked_header if is_text else ambiguities.check_size_row)(table, edges)
    for position, line in table.source.leading_comments():
        if (match := _EDGE_COUNT.match(line)) and (stated := int(match[1] or match[2])) > len(
            table
        ):
            message = (
                f"{stated:,} edges are announced, but {len(table):,} follow: is the file cut off?"
            )
            table.source.warn(message, position)
