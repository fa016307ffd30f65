"""Rows that look like another form than an edge list: a matrix, an edge index, adjacency lists.

Each test is of the first rows alone. It says that they are `_PLAINLY` of its form, or `_PERHAPS`.
"""

import itertools

from krho.graph.attributes.columns import named_ends
from krho.graph.attributes.ends import counts_up
from krho.graph.edge_lists.dialect import SAMPLE_ROWS
from krho.graph.edge_lists.header import MAX_TITLE_ROWS, is_number
from krho.graph.text.source import TextFile

_NOT, _PERHAPS, _PLAINLY = range(3)
_MAX_UNNAMED_COLUMNS = 6
_MANY_ROWS = SAMPLE_ROWS - MAX_TITLE_ROWS  # With more, the file may go on.


class _Rows:
    """`values` has −0.5 for a field that is no number, which is thus no id either."""

    def __init__(self, texts: list[list[str]], weighted: bool = False) -> None:
        self.texts, self.weighted, self.count = texts, weighted, len(texts)
        self.fields = list(itertools.chain(*texts))
        value_of = {x: float(x.replace(",", ".")) for x in set(self.fields) if is_number(x)}
        self.values = [[value_of.get(text, -0.5) for text in row] for row in texts]
        self.widths = {len(row) for row in texts}
        self.width = max(self.widths)
        self.is_numeric = all(text in value_of for text in self.fields)
        self.is_block = self.is_numeric and len(self.widths) == 1
        self.is_whole = _are_whole(self.values)
        self.is_per_node = len({row[0] for row in texts}) == self.count


def _are_whole(values: list[list[float]]) -> bool:
    return all(value.is_integer() for row in values for value in row)


def is_entry(text: str) -> bool:
    """Whether a matrix could hold this: a number, or a word for none."""
    return is_number(text) or text.lower() in ("inf", "infinity", "nan", "na", "true", "false")


def check_form(source: TextFile, position: int, texts: list[list[str]], weighted: bool) -> None:
    """Refuse rows without a header that are plainly no edges, and warn if they may be none."""
    rows = _Rows(texts, weighted)
    is_narrow = rows.width <= 2 + (weighted and not rows.widths <= {3})  # A weight is missing.
    tests = _FORMS[:2] if is_narrow else _FORMS
    verdict, name, flag = max(((test(rows), *form) for test, *form in tests), key=lambda x: x[0])
    if rows.is_block and rows.width == 3 and _is_sorted(rows):
        verdict = _NOT if weighted else min(verdict, _PERHAPS)  # As krho writes them, with no mark.
    if verdict == _PLAINLY:
        insist = "if each row is an edge, pass --columns, or --format edgelist for columns 1,2"
        raise source.error(f"this looks like {name}: pass --format {flag}; {insist}", position)
    if verdict == _PERHAPS:
        way_out = f"pass --format {flag}, or --format edgelist"
        source.warn(f"each row is read as an edge, but this could be {name}: {way_out}", position)


def _is_sorted(rows: _Rows) -> bool:
    tails = [row[0] for row in rows.values]
    return tails == sorted(tails) and all(
        tail < head and _are_whole([[tail, head]]) for tail, head, _ in rows.values
    )


def _are_mutual(owners: list[float] | range, lists: list[list[float]]) -> bool:
    """Whether each node is listed by those that it lists, as far as the rows show."""
    listed = {owner: set(row) for owner, row in zip(owners, lists, strict=False)}
    pairs = [(owner, other) for owner in listed for other in listed[owner] if other in listed]
    is_simple = sum(map(len, listed.values())) == sum(map(len, lists))
    is_mutual = all(owner != other and owner in listed[other] for owner, other in pairs)
    is_closed = len(pairs) == sum(map(len, lists)) or len(lists) > _MANY_ROWS
    return is_simple and is_mutual and is_closed and len(pairs) >= 6


def is_metis(texts: list[list[str]]) -> bool:
    """Whether the first row counts the others, which differ in length or list each other."""
    if len(texts[0]) not in (2, 3, 4) or not all(map(str.isdecimal, itertools.chain(*texts))):
        return False
    (nodes, edges, *_), *lists = [list(map(float, row)) for row in texts]
    fields, is_start = sum(map(len, lists)), _MANY_ROWS < len(lists) < nodes
    if len(set(map(len, lists))) > 1 and len(lists) <= nodes and fields in (2 * edges, 4 * edges):
        return True
    fits = is_start or (len(lists) == nodes and fields == 2 * edges)
    return fits and _are_mutual(range(1, len(texts)), lists)


def _bare_lists(rows: _Rows) -> int:
    """The rows start with their lengths, or list each other by their numbers."""
    if not rows.is_whole or rows.count < 3 + rows.is_block:
        return _NOT
    has_degrees = not rows.is_block and all(row[0] == len(row) - 1 for row in rows.values)
    are_mutual = any(_are_mutual(range(at, at + rows.count), rows.values) for at in (0, 1))
    return _PLAINLY * (has_degrees or are_mutual)


def _lists(rows: _Rows) -> int:
    """Each row starts with another node, and its further fields are nodes too."""
    labels = {text for row in rows.texts for text in row[:2] if not is_number(text)}
    further = [text for row in rows.texts for text in row[2:] if not is_number(text)]
    if rows.is_per_node and 10 * sum(text in labels for text in further) > len(further):
        return _PLAINLY
    if len(rows.widths) > 1:
        is_text = not any(is_number(text) or text[:1] in "{" for text in rows.fields)
        is_wide = rows.is_numeric and rows.width > 4 and (len(rows.widths) > 2 or rows.is_per_node)
        if is_wide or (rows.is_per_node and (rows.is_whole or is_text)):
            return _PLAINLY
    is_too_wide = rows.is_block and rows.width > _MAX_UNNAMED_COLUMNS
    if not rows.is_whole or is_too_wide or (rows.weighted and rows.width == 3):
        return _NOT
    if rows.count == 1:
        return _PERHAPS * (rows.width > 3 and not _ends_in_times(rows.values))
    # Weights and times in the range of the nodes would sooner or later equal an end of their edge.
    if any(len(set(row)) < len(row) for row in rows.values):
        return _NOT
    nodes = {value for row in rows.values for value in row[:2]}
    tops = [max(row[at] for row in rows.values if len(row) > at) for at in range(2, rows.width)]
    in_range = all(max(nodes) / 2 <= top <= 2 * max(nodes) + rows.width for top in tops)
    is_closed = rows.is_per_node and all(map(nodes.issuperset, rows.values))
    are_mutual = _are_mutual([row[0] for row in rows.values], [row[1:] for row in rows.values])
    if (rows.count > 4 and rows.width > 3 and in_range) or (rows.count > 3 and are_mutual):
        return _PLAINLY
    if is_closed and rows.count > 3 and rows.count != rows.width > 3:
        return _PLAINLY
    return _PERHAPS * (is_closed or (not rows.is_block and max(tops) <= 2 * max(nodes)))


def _ends_in_times(values: list[list[float]]) -> bool:
    """Whether the last column is far beyond the ids, as years and timestamps are."""
    return min(row[-1] for row in values) > 50 * max(1 + max(row[:2]) for row in values)


def _matrix(rows: _Rows) -> int:
    """The rows are a matrix, though a cell or a row may be damaged or missing."""
    values, size = rows.values, min(rows.count, rows.width)
    diagonal = sum(row[at : at + 1] == [0] for at, row in enumerate(values))
    if diagonal >= max(4, size - 1) and rows.count <= 2 * size:
        return _PLAINLY
    if not rows.is_block:
        has_words = sum(not all(map(is_number, row[:2])) for row in rows.texts) > 1
        return _PLAINLY * (len(rows.widths) == 1 and has_words and all(map(is_entry, rows.fields)))
    is_binary = all(value in (0, 1) for row in values for value in row)
    empty_starts = sum(row[:2] == [0, 0] for row in values)
    if size > 2 and (is_binary or (rows.width > 3 and empty_starts > max(1, rows.count / 4))):
        return _PLAINLY
    if rows.count != rows.width:
        return _NOT
    is_symmetric = values == [list(column) for column in zip(*values, strict=True)]
    has_ids, zeros = _are_whole([row[:2] for row in values]), sum(row.count(0) for row in values)
    if size == 3:
        is_plain = zeros >= (2 if is_symmetric or not has_ids else 4)
        return _PLAINLY if is_plain else _PERHAPS * is_symmetric
    if size > 5 or is_symmetric or not has_ids or any(u == v or not w for u, v, w, *_ in values):
        return _PLAINLY
    return _PERHAPS * (not _ends_in_times(values))


def _index(rows: _Rows) -> int:
    """There are two rows of nodes, and perhaps one of weights."""
    if rows.count not in (2, 3) or len(rows.widths) > 1:
        return _NOT
    is_text = rows.count == 2 and not any(map(is_number, rows.fields))
    if rows.width > 3 and (is_text or named_ends([row[0] for row in rows.texts])):
        return _PLAINLY
    pair = rows.values[:2]
    if not (rows.is_block and _are_whole(pair)) or rows.count == rows.width:
        return _NOT
    is_counted = rows.count == 3 and counts_up(rows.texts[0])
    if rows.width > 5 or is_counted or not _are_whole([rows.values[-1][:2]]):
        return _PLAINLY
    if _ends_in_times(pair) or (rows.weighted and rows.width == 3):
        return _NOT
    if rows.count == 2 and rows.width > 3:
        return _PERHAPS if rows.weighted else _PLAINLY
    ends = {end for row in pair for end in row[:2]}
    are_ids = max(map(max, pair)) <= 2 * rows.width + 3 or any(row[-1] in ends for row in pair)
    return _PERHAPS * (are_ids and all(tail != head for tail, head in zip(*pair, strict=True)))


def _has_colons(rows: _Rows) -> int:
    has_colons = all(row[0].endswith(":") or row[1:2] == [":"] for row in rows.texts)
    return _PLAINLY * (rows.count > 1 and has_colons)


# The test, the form and its flag. Of those that are as likely, the first is named.
_FORMS = (
    (_has_colons, "adjacency lists", "adjlist"),
    (lambda rows: _PLAINLY * is_metis(rows.texts), "METIS", "metis"),
    (_matrix, "an adjacency matrix", "matrix"),
    (_index, "an edge index, with a row of sources above one of targets", "edgeindex"),
    (_bare_lists, "neighbour lists", "adjlist once each row starts with its node"),
    (_lists, "adjacency lists", "adjlist, or --format metis if row 1 counts them"),
    (
        lambda rows: _PLAINLY * (rows.width > _MAX_UNNAMED_COLUMNS),
        "a table of many columns",
        "matrix or adjlist",
    ),
)
