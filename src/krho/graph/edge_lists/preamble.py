"""All that stands above the edges: comments, titles, a header, and a line of counts."""

import re
from typing import NamedTuple

from krho.graph.attributes.columns import Header, find_ends
from krho.graph.attributes.ends import counts_up, is_walk
from krho.graph.edge_lists.header import comment_header, count_preamble, is_number
from krho.graph.edge_lists.shapes import is_metis
from krho.graph.options import ReadOptions
from krho.graph.origin import excerpt
from krho.graph.text.fields import FieldTable, split_rows
from krho.graph.text.numbers import OTHER, scan_numbers
from krho.graph.weights import on_grid

_FEW_ROWS = 10


class Preamble(NamedTuple):
    """`rows` counts the rows that are no edges. `nodes` is a declared count and its position."""

    rows: int
    header: Header
    nodes: tuple[int, int] | None = None
    is_comment: bool = False


def read_preamble(
    sample: FieldTable, rows: list[list[str]], options: ReadOptions, is_ours: bool
) -> Preamble:
    """Tell the first `rows`, those of `sample`, from the edges."""
    counted = bool(rows and not is_ours and re.fullmatch("[0-9]{1,30}", " ".join(rows[0])))
    skipped = int(bool(options.header)) if is_ours else count_preamble(sample, rows, options)
    skipped = min(max(int(counted), skipped), len(rows))
    names = _header_names(sample, rows, skipped, counted)
    nodes = (int(rows[0][0]), sample.position(0)) if counted else None
    position = sample.position(skipped - 1) if names else None
    may_detect = not is_ours and options.header is None and bool(rows[skipped:])
    has_usual_ends = not options.columns or options.columns[:2] == (1, 2)
    may_be_size = may_detect and has_usual_ends and not counted
    if may_be_size and (count := _declared_nodes(sample, rows[skipped:], skipped)):
        nodes, skipped = (count, sample.position(skipped)), skipped + 1
    body = rows[skipped:]
    examples = [
        next((row[column] for row in body if len(row) > column and row[column]), "")
        for column in range(max(map(len, [names, *body])))
    ]
    if may_detect and not find_ends(names):
        header = comment_header(sample, skipped, examples, options)
        if header and (not names or find_ends(header.names)):
            return Preamble(skipped, header, nodes, is_comment=True)
    return Preamble(skipped, Header(names, examples, position, () if is_ours else body), nodes)


def _header_names(
    sample: FieldTable, rows: list[list[str]], skipped: int, counted: int
) -> list[str]:
    """The last skipped row, if it fits the columns."""
    names = rows[skipped - 1] if skipped and len(rows[skipped - 1]) > 1 else []
    body = rows[skipped:]
    if names and body and sample.dialect.blanks and len(names) > max(map(len, body)):
        names = []  # A title of several words.
    labels = {label for row in body for label in row[:2] if not is_number(label)}
    for at in range(counted, skipped):
        if len(rows[at]) == 1 and rows[at][0] in labels and not names:
            raise sample.source.error(
                f"{excerpt(rows[at][0])} could be a title, or a node of adjacency lists: "
                "pass --skip-rows or --format adjlist",
                sample.position(at),
            )
    if names and body and all(len(row) == len(names) + 1 for row in body):
        return [""] * _has_row_names(sample, skipped, body) + names
    return names


def _has_row_names(sample: FieldTable, first: int, body: list[list[str]]) -> bool:
    """Whether the column that the header lacks is the first, as pandas and R write it."""
    starts = [row[0] for row in body]
    if len(set(starts)) < len(starts):
        return False
    # R quotes the names of rows, though not the numbers in a column.
    is_quoted = sample.source.data[sample.position(first)] == ord('"')
    is_by_r = is_quoted and all(map(str.isdecimal, starts))
    is_index = is_by_r or counts_up(starts)
    # The sources of a path count up too.
    is_doubtful = is_walk(body) and not sample.dialect.blanks if is_index else not is_walk(body)
    if is_doubtful and len(body) > 1 and not is_by_r:
        taken, flag = ("first", "1,2") if is_index else ("last", "2,3")
        message = f"the header lacks a name, taken to be the {taken}; if not, pass --columns {flag}"
        sample.source.warn(message, sample.position(first - 1))
    return is_index


def _declared_nodes(sample: FieldTable, rows: list[list[str]], at: int) -> int | None:
    """The node count, if row `at`, the first of the `rows` of `sample`, is `n m` or `n n m`."""
    first, body = rows[0], rows[1:]
    if not body or not re.fullmatch(r"[1-9][0-9]{0,11}(\0[0-9]{1,12}){1,2}", "\0".join(first)):
        return None
    numbers, widths = list(map(int, first)), {len(row) for row in body}
    ids = [int(text) for row in body for text in row[:2] if text.isdecimal() and len(text) < 20]
    if len(widths) > 1 or min(widths) < 2 or max(ids, default=0) > max(numbers[:2]):
        return None
    if is_metis(rows) or not (extent := _extent(sample, at)):
        return None
    count, lowest, highest = extent
    source, position, shown = sample.source, sample.position(at), excerpt(" ".join(first))
    is_square = len(numbers) == 3 and numbers[0] == numbers[1]
    nodes, edges = numbers[0], numbers[2 if is_square else 1]
    stands_out, fits = len(first) not in widths, lowest >= 0 and highest - (lowest > 0) < nodes
    is_miscounted = is_square or (len(first) == 2 and count != nodes)
    if fits and stands_out and (count in (edges, 2 * edges) or is_miscounted):
        source.check_edge_count(edges, edges if count == 2 * edges else count, position, True)
        return nodes
    # As an edge, the row would be a loop, lead to a node of its own, or be a coincidence.
    is_no_edge = is_square or (len(first) == 2 and (edges >= nodes or count >= _FEW_ROWS))
    if fits and is_no_edge and count == edges > 1 and nodes <= 2 * count + _FEW_ROWS:
        if numbers[0] != numbers[1]:
            source.warn(f"{shown} is taken as the size; if an edge, pass --no-header", position)
        return nodes
    if count in numbers and stands_out:
        raise source.error(
            f"{shown} could be a size line or an edge: pass --header to skip it, --no-header to "
            "keep it, or --format mtx or metis if that is the format",
            position,
        )
    is_count = count in (edges, 2 * edges) and highest <= nodes
    if count > 1 and (is_count or (count in (numbers[0], numbers[-1]) and count >= _FEW_ROWS)):
        message = f"{shown} is read as an edge; if it counts nodes and edges, pass --header"
        source.warn(message, position)
    return None


def _extent(sample: FieldTable, at: int) -> tuple[int, int, int] | None:
    """The number of rows below row `at`, and their lowest and highest id, if all are whole."""
    table = split_rows(sample.source, sample.dialect, [0, 1], sample.line_start(at))
    table = table.take(slice(1, None))
    bounds: list[int] = []
    for column in (0, 1):
        values, kinds = scan_numbers(table, column)
        ids, exact = on_grid(values, 0)
        if (kinds == OTHER).any() or not exact.all():
            return None
        bounds += int(ids.min()), int(ids.max())
    return len(table), min(bounds), max(bounds)
