"""Rows that look like another form than an edge list: a matrix, an edge index, adjacency lists.

Each test is of the first rows alone, and names the flags that settle the matter.
"""

import itertools
from decimal import Decimal
from typing import NamedTuple

from krho.graph.attributes.columns import named_ends
from krho.graph.formats.edge_lists.ambiguities import counts_up
from krho.graph.formats.edge_lists.dialect import SAMPLE_ROWS
from krho.graph.formats.edge_lists.header import MAX_TITLE_ROWS, is_number

_MAX_UNNAMED_COLUMNS = 6
_MANY_ROWS = SAMPLE_ROWS - MAX_TITLE_ROWS  # With more, the file may go on.
_MATRIX = "an adjacency matrix", "--format matrix"
_INDEX = (
    "an edge index, with the sources in one row and the targets in the next",
    "--format edgeindex",
)
_LISTS = "adjacency lists", "--format adjlist if each row is a node and its neighbours"
_METIS = "METIS", "--format metis"
_BARE_LISTS = (
    "neighbour lists without their nodes",
    "--format adjlist once each row starts with its node",
)
_WIDE = "a table of many columns", "--columns, or --format matrix or adjlist"


class OtherForm(NamedTuple):
    """What the rows look like, and the flag for that. Unless it is `likely`, a warning will do."""

    name: str
    flag: str
    likely: bool = True

    def __str__(self) -> str:
        if self.likely:
            insist = "--format edgelist to read columns 1 and 2 as the edges"
            return f"this looks like {self.name}: pass {self.flag}, or {insist}"
        return (
            f"each row is read as an edge, but this could be {self.name}: "
            f"pass {self.flag}, or --format edgelist"
        )


def is_entry(text: str) -> bool:
    """Whether a matrix could hold this: a number, or a word for none."""
    return is_number(text) or text.lower() in ("inf", "infinity", "nan", "na", "true", "false")


def other_form(rows: list[list[str]], weighted: bool) -> OtherForm | None:
    """The form that rows without a header seem to have, unless that is an edge list."""
    widths = {len(row) for row in rows}
    if len(rows) in (2, 3) and named_ends([row[0] for row in rows]) and min(widths) > 3:
        return OtherForm(_INDEX[0], f"{_INDEX[1]} once the rows have no names")
    if len(rows) > 1 and all(row[0].endswith(":") or row[1:2] == [":"] for row in rows):
        return OtherForm(*_LISTS)
    if is_metis(rows):
        return OtherForm(*_METIS)
    if max(widths) < 3 or (weighted and max(widths) == 3 and min(widths) < 3):
        return None
    ids = [[_whole(text) for text in row] for row in rows]
    if len(widths) > 1:
        return _varying(rows, ids)
    if not all(is_number(text) for row in rows for text in row):
        lacks_ends = sum(not all(map(is_number, row[:2])) for row in rows) > 1
        if lacks_ends and all(is_entry(text) for row in rows for text in row):
            return OtherForm(*_MATRIX)
        return OtherForm(*_LISTS) if _names_nodes(rows) else None
    form = _block(rows, ids, weighted)
    # krho writes such rows with no mark, and must read them back.
    if form and widths == {3} and _is_sorted(ids):
        return None if weighted else form._replace(likely=False)
    return form


_Ids = list[list[int | None]]


def _whole(text: str) -> int | None:
    if text.isdecimal() and len(text) < 20:
        return int(text)
    number = Decimal(text.replace(",", ".")) if is_number(text) else None
    return int(number) if number is not None and abs(number) < 10**19 and not number % 1 else None


def _all_whole(ids: _Ids) -> list[list[int]]:
    """The rows if every field is a whole number, and else none."""
    rows = [[value for value in row if value is not None] for row in ids]
    return rows if list(map(len, rows)) == list(map(len, ids)) else []


def _is_sorted(ids: _Ids) -> bool:
    ends = _all_whole([row[:2] for row in ids])
    in_order = all(row[0] <= following[0] for row, following in itertools.pairwise(ends))
    return bool(ends) and in_order and all(tail < head for tail, head in ends)


def _lists_are_mutual(owners: list[int], lists: list[list[int]]) -> bool:
    """Whether each node is listed by those that it lists, as far as the rows show."""
    listed = {owner: set(row) for owner, row in zip(owners, lists, strict=True)}
    pairs = [(owner, other) for owner in listed for other in listed[owner] if other in listed]
    is_simple = sum(map(len, listed.values())) == sum(map(len, lists)) and len(listed) == len(lists)
    is_mutual = all(owner != other and owner in listed[other] for owner, other in pairs)
    is_closed = len(pairs) == sum(map(len, lists)) or len(lists) > _MANY_ROWS
    return is_simple and is_mutual and is_closed and len(pairs) >= 6


def is_metis(rows: list[list[str]]) -> bool:
    """Whether the first row counts the others, and these list each other by their numbers."""
    if len(rows[0]) not in (2, 3) or not all(text.isdecimal() for row in rows for text in row):
        return False
    if not (whole := _all_whole([[_whole(text) for text in row] for row in rows])):
        return False
    (nodes, edges, *_), *lists = whole
    is_start = _MANY_ROWS < len(lists) < nodes
    fits = is_start or (len(lists) == nodes and sum(map(len, lists)) == 2 * edges)
    return fits and _lists_are_mutual(list(range(1, len(lists) + 1)), lists)


def _names_nodes(rows: list[list[str]]) -> bool:
    """Whether the further columns hold the text labels of the first two."""
    labels = {text for row in rows for text in row[:2] if not is_number(text)}
    further = [text for row in rows for text in row[2:] if not is_number(text)]
    is_per_node = len({row[0] for row in rows}) == len(rows)
    return is_per_node and 2 * sum(text in labels for text in further) > len(further)


def _varying(rows: list[list[str]], ids: _Ids) -> OtherForm | None:
    is_per_node = len({row[0] for row in rows}) == len(rows)
    widths, whole = {len(row) for row in rows}, _all_whole(ids)
    if _has_bare_lists(whole):
        return OtherForm(*_BARE_LISTS)
    is_text = not any(is_number(text) or text[:1] in "{" for row in rows for text in row)
    if (is_per_node and (whole or is_text)) or _names_nodes(rows):
        return OtherForm(*_LISTS)
    is_numeric = all(is_number(text) for row in rows for text in row)
    if (is_numeric and max(widths) > 4 and (len(widths) > 2 or is_per_node)) or _holds_ids(whole):
        return OtherForm(_LISTS[0], f"{_LISTS[1]}, --format metis if the first row counts them")
    return OtherForm(*_WIDE) if is_numeric and max(widths) > _MAX_UNNAMED_COLUMNS else None


def _has_bare_lists(whole: list[list[int]]) -> bool:
    return any(_lists_are_mutual(list(range(at, at + len(whole))), whole) for at in (0, 1))


def _holds_ids(whole: list[list[int]]) -> bool:
    """Whether the further columns span the range of the nodes, and yet no row repeats a value.

    Weights and times in that range would sooner or later equal an end of their edge.
    """
    if len(whole) < 5 or any(len(set(row)) < len(row) for row in whole):
        return False
    width, highest = max(map(len, whole)), max(max(row[:2]) for row in whole)
    tops = [max(row[at] for row in whole if len(row) > at) for at in range(2, width)]
    return width > 3 and all(highest / 2 <= top <= 2 * highest + width for top in tops)


def _block(rows: list[list[str]], ids: _Ids, weighted: bool) -> OtherForm | None:
    """For numbers in rows of one width, which is at least 3."""
    count, width, whole = len(rows), len(rows[0]), _all_whole(ids)
    if whole and _lists_are_mutual([row[0] for row in whole], [row[1:] for row in whole]):
        return None if weighted and width == 3 else OtherForm(*_LISTS, likely=count > 3)
    if count > 3 and _has_bare_lists(whole):
        return OtherForm(*_BARE_LISTS)
    empty_starts = sum(row[:2] == [0, 0] for row in ids)
    is_binary = all(value in (0, 1) for row in ids for value in row)
    if count > 2 and (is_binary or (width > 3 and empty_starts > max(1, count / 4))):
        return OtherForm(*_MATRIX)
    if count == width:
        return _square(ids)
    if count <= 3 and (pair := _all_whole(ids[:2])):
        return _index(pair, count, weighted)
    if width > _MAX_UNNAMED_COLUMNS:
        return OtherForm(*_WIDE)
    if _holds_ids(whole):
        return OtherForm(*_LISTS)
    nodes = {value for row in whole for value in row[:2]}
    is_per_node = len({row[0] for row in whole}) == count
    if is_per_node and all(len(set(row)) == width and nodes.issuperset(row) for row in whole):
        return None if weighted and width == 3 else OtherForm(*_LISTS, likely=width > 3)
    return None


def _ends_in_times(rows: list[list[int]]) -> bool:
    """Whether the last column is far beyond the ids, as years and timestamps are."""
    return bool(rows) and min(row[-1] for row in rows) > 50 * max(1 + max(row[:2]) for row in rows)


def _square(ids: _Ids) -> OtherForm | None:
    size, zeros = len(ids), sum(value == 0 for row in ids for value in row)
    is_symmetric = ids == [list(column) for column in zip(*ids, strict=True)]
    has_ids = all(None not in row[:2] for row in ids)
    if size == 3:
        is_odd = zeros >= 4 or (is_symmetric and zeros >= 2) or not has_ids
        return OtherForm(*_MATRIX, likely=not has_ids and zeros >= 2) if is_odd else None
    has_edges = has_ids and all(row[0] != row[1] and 0 not in row[2:3] for row in ids)
    if has_edges and size <= 5 and _ends_in_times(_all_whole([[*r[:2], r[-1]] for r in ids])):
        return None
    return OtherForm(*_MATRIX, likely=size > 5 or is_symmetric or not has_edges)


def _index(pair: list[list[int]], count: int, weighted: bool) -> OtherForm | None:
    """For at most three rows, given the first two."""
    width, highest = len(pair[0]), max(map(max, pair))
    if width > 5 or (count == 3 and counts_up(list(map(str, pair[0])))):
        return OtherForm(*_INDEX)
    if _ends_in_times(pair):
        return None
    if count == 2 and width > 3:
        return OtherForm(*_INDEX, likely=not weighted)
    has_no_loops = count > 1 and all(tail != head for tail, head in zip(*pair, strict=True))
    is_plausible = has_no_loops and highest <= 2 * width + 3 and not (weighted and width == 3)
    return OtherForm(*_INDEX, likely=False) if is_plausible else None
