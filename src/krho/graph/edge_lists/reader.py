"""Edge lists: plain, CSV, TSV, KONECT, SNAP, and the form that starts with the node count."""

import re
from dataclasses import replace

import numpy as np

from krho.graph.attributes.columns import (
    NOT_A_NODE,
    choose_ends,
    choose_weight,
    find_ends,
    plain_name,
    weight_candidates,
)
from krho.graph.attributes.directions import weigh_and_orient
from krho.graph.attributes.doubts import check_table
from krho.graph.attributes.ends import row_numbers
from krho.graph.edge_lists import ambiguities
from krho.graph.edge_lists.cells import TextCells
from krho.graph.edge_lists.dialect import SAMPLE_ROWS, our_header, table_dialect
from krho.graph.edge_lists.nodes import number_nodes, separate_sides, with_node_count
from krho.graph.edge_lists.notes import read_notes
from krho.graph.edge_lists.preamble import Preamble, read_preamble
from krho.graph.edge_lists.shapes import check_form
from krho.graph.edges import Edges
from krho.graph.options import MAX_COLUMNS, ReadOptions
from krho.graph.origin import counted, excerpt
from krho.graph.text.fields import Dialect, FieldTable, split_rows
from krho.graph.text.source import TextFile

_EDGE_COUNT = re.compile(rb"%\s+(\d{1,18})\s+\d+\s+\d+$|#\s*Nodes: \d+\s+Edges: (\d{1,18})$")
_KIND = re.compile(rb"(?i)[#%]+\s*(sym|asym|bip|bipartite|directed|undirected)\b")  # As KONECT's.
_DIRECTED = {b"sym": False, b"undirected": False, b"asym": True, b"directed": True}


def read_edge_list(source: TextFile, options: ReadOptions) -> Edges:
    """Read one edge a row."""
    notes, (dialect, start) = read_notes(source), table_dialect(source, options)
    if notes and options.header is None:
        options = replace(options, header=bool(our_header(source, start)))
    sample = split_rows(source, dialect, range(MAX_COLUMNS), start, SAMPLE_ROWS)
    rows = [sample.row(row) for row in range(len(sample))]
    kinds = (_KIND.match(line) for _, line in source.leading_comments())
    kind = next((match[1].lower() for match in kinds if match), b"")
    preamble = read_preamble(sample, rows, options, bool(notes))
    skipped, header = preamble.rows, preamble.header
    is_named = find_ends(header.names) and len(header.examples) <= len(header.names)
    may_be_other = bool(rows[skipped:]) and not (is_named or notes or options.is_edge_list)
    is_guess = not (header.names or options.columns or notes or kind)
    if is_guess and rows[skipped:]:
        ambiguities.check_first_columns(sample, skipped, rows[skipped:])
    if may_be_other and not (kind and len(header.examples) <= 4):
        _check_form(sample, skipped, rows[skipped:], options)
    if is_guess and (doubt := row_numbers(rows[skipped:])):
        source.warn(doubt, sample.position(skipped))
    if is_guess and rows and not skipped and options.header is None:
        ambiguities.check_numbered_header(rows, sample)
    names_weight_only = preamble.is_comment and not (find_ends(header.names) or options.columns)
    ends = [0, 1] if names_weight_only else choose_ends(source, header, options)
    weight = _choose_weight(source, preamble, ends, options) if options.weighted else None

    start = split_rows(source, dialect, [0], start, skipped).end if skipped else start
    columns = ends if weight is None else [*ends, weight]
    table = _split_edges(source, dialect, columns, start, options)
    if not len(table) and not (preamble.nodes or notes):
        raise source.error("the file has no edges", len(source.data.rstrip()))
    if may_be_other and not kind:
        _check_later_form(table, rows[skipped:], options)
    _check_decimal_commas(table, header.names, columns, options)
    if dialect.blanks and dialect.delimiters and ends != [0, 1]:
        source.warn(f"columns are counted between {dialect} alike; if not, pass --delimiter")
    edges = number_nodes(table, notes)
    if len(table) and not notes:
        _check_meaning(table, edges, options, is_guess and not skipped and options.header is None)
    cells = TextCells(table, columns, start, options)
    if not notes:
        check_table(source, edges, header, cells, ends, options)
    if preamble.nodes:
        edges = with_node_count(table, edges, *preamble.nodes)
    if options.two_sided or kind == b"bip":
        edges = separate_sides(table, edges)
    elif kind == b"bipartite":
        source.warn("both columns are read as one node set; if each has its own, pass --two-sided")
    edges = replace(edges, directed=notes.directed if notes else _DIRECTED.get(kind))
    edges = weigh_and_orient(source, edges, header, cells, ends, weight, options.directed)
    place = f" from line {source.line_number(table.position(0))}" if len(table) else ""
    read = f"{counted(len(table), 'row')}{place}, split at {dialect}"
    return replace(edges, reading=f"{read}; {edges.reading}")


def read_wel(source: TextFile, options: ReadOptions) -> Edges:
    """GAPBS's rows of three numbers are edges, whatever else they look like."""
    if re.match(rb"\d+ \d+ \d+\n", source.data):
        options = replace(options, columns=options.columns or (1, 2))
    return read_edge_list(source, options)


def _check_form(
    sample: FieldTable, first: int, rows: list[list[str]], options: ReadOptions
) -> None:
    may_have_decimal_commas = options.weighted and sample.dialect.delimiters == ","
    if not (may_have_decimal_commas and set(map(len, rows)) == {3, 4}):
        check_form(sample.source, sample.position(first), rows, bool(options.weighted))


def _check_later_form(table: FieldTable, rows: list[list[str]], options: ReadOptions) -> None:
    """The first `rows` of adjacency lists may have one neighbour each."""
    if (wider := table.widths > max(map(len, rows))).any() and len(rows[0]) < MAX_COLUMNS:
        start = table.line_start(int(wider.argmax()))
        later = split_rows(table.source, table.dialect, range(MAX_COLUMNS), start, 100)
        _check_form(later, 0, rows[:100] + list(map(later.row, range(len(later)))), options)


def _choose_weight(
    source: TextFile, preamble: Preamble, ends: list[int], options: ReadOptions
) -> int:
    """A comment that leaves the choice open counts for no more than its absence."""
    names, is_chosen = preamble.header.names, options.weight or len(options.columns or ()) == 3
    fitting = weight_candidates(names, ends)
    is_open = preamble.is_comment and not is_chosen and len(fitting) > 1
    is_next = is_open and fitting[0] == max(ends) + 1
    if is_next and not NOT_A_NODE.fullmatch(plain_name(names[fitting[0]])):
        source.warn(f"the weights are the column {excerpt(names[fitting[0]])} (see --weight)")
        return fitting[0]
    return choose_weight(source, preamble.header, ends, options)


def _split_edges(
    source: TextFile, dialect: Dialect, columns: list[int], start: int, options: ReadOptions
) -> FieldTable:
    table = split_rows(source, dialect, columns, start)
    needed = max(columns[:2]) + 1
    if table.widths.min(initial=needed) >= needed:
        return table
    begin = table.line_start(int(np.argmax(table.widths < needed)))
    line = source.data[begin : source.line_end(begin)]
    mixed = replace(dialect, delimiters=",;|", blanks=True)
    if dialect != mixed and not options.delimiter and re.match(rb"\s*\d+[\s,;|]+\d+", line):
        retry = split_rows(source, mixed, columns, start)  # Delimiters change beyond the sample.
        if retry.widths.min() >= needed and number_nodes(retry, None).labels.dtype != object:
            return retry
    raise source.error(
        f"expected an edge with {needed} columns, but found {excerpt(line)} "
        "(see --delimiter and --columns, or --format adjlist for adjacency lists)",
        begin,
    )


def _check_decimal_commas(
    table: FieldTable, names: list[str], columns: list[int], options: ReadOptions
) -> None:
    is_open = options.weighted and not options.columns and table.dialect.delimiters == ","
    if is_open and len(table) and (len(names) or table.widths.min()) == columns[2] + 1:
        table.refuse(
            table.widths > columns[2] + 1,
            "the row has an extra field, perhaps from a decimal comma: "
            "quote such weights, or pass three --columns",
        )


def _check_meaning(table: FieldTable, edges: Edges, options: ReadOptions, is_guess: bool) -> None:
    is_text = isinstance(edges.labels[0], str)
    if options.comments is None:
        ambiguities.check_failed_formulas(table.source)
    if is_text and options.comments is None:
        ambiguities.check_marked_labels(table, edges.labels.tolist())
    if is_text and is_guess:
        ambiguities.check_unmarked_header(table, edges)
    for position, line in table.source.leading_comments():
        if match := _EDGE_COUNT.match(line):
            stated = max(len(table), int(match[1] or match[2]))
            table.source.check_edge_count(stated, len(table), position, may_lack=True)
