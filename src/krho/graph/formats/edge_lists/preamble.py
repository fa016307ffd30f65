"""All that stands above the edges: comments, titles, a header, and a line of counts."""

import re
from typing import NamedTuple

from krho.graph.attributes.columns import Header, find_ends
from krho.graph.attributes.ends import counts_up, is_walk
from krho.graph.formats.edge_lists.comment_header import comment_header
from krho.graph.formats.edge_lists.header import count_preamble, is_number
from krho.graph.formats.edge_lists.size_line import declared_nodes
from krho.graph.options import ReadOptions
from krho.graph.origin import excerpt
from krho.graph.text.fields import FieldTable

_KIND = re.compile(rb"[#%]+\s*(sym|asym|bip|bipartite|directed|undirected)\b", re.IGNORECASE)


class Preamble(NamedTuple):
    """`rows` counts the rows that are no edges. `nodes` is a declared count and its position."""

    rows: int
    header: Header
    nodes: tuple[int, int] | None = None
    is_comment: bool = False


def declared_kind(sample: FieldTable) -> bytes:
    """KONECT's word for the kind of graph, or the like, from the leading comments."""
    comments = sample.source.leading_comments()
    return next((kind[1].lower() for _, line in comments if (kind := _KIND.match(line))), b"")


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
    if may_be_size and (count := declared_nodes(sample, rows[skipped:], skipped)):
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
    """The last skipped row, if it fits the columns. Reports the rows that are not read as edges."""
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
        is_header = bool(names) and at == skipped - 1
        if not is_header or [name.lower() for name in names[:2]] != ["source", "target"]:
            role = "the header" if is_header else "a title"
            hint = " (see --no-header)" * (len(rows[at]) > 1)
            sample.source.inform(
                f"{excerpt(' '.join(rows[at]))} is taken as {role}{hint}", sample.position(at)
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
