"""Rows that look like another form than an edge list: a matrix, an edge index, adjacency lists.

Each test is of the first rows alone, and names the flags that settle the matter.
"""

from typing import NamedTuple

from krho.graph.attributes.columns import named_ends
from krho.graph.attributes.ends import counts_up
from krho.graph.formats.edge_lists.guessing.id_rows import (
    Ids,
    all_whole,
    as_ids,
    has_bare_lists,
    holds_ids,
    is_metis,
    is_sorted,
    lists_are_mutual,
)
from krho.graph.formats.edge_lists.header import is_number

_MAX_UNNAMED_COLUMNS = 6
_MATRIX = "an adjacency matrix", "--format matrix"
_INDEX = (
    "an edge index, with the sources in one row and the targets in the next",
    "--format edgeindex",
)
_LISTS = "adjacency lists", "--format adjlist"
_METIS = "METIS", "--format metis"
_BARE_LISTS = (
    "neighbour lists without their nodes",
    "--format adjlist once each row starts with its node",
)
_WIDE = "a table of many columns", "--format matrix or adjlist"


class OtherForm(NamedTuple):
    """What the rows look like, and the flag for that. Unless it is `likely`, a warning will do."""

    name: str
    flag: str
    likely: bool = True

    def __str__(self) -> str:
        if self.likely:
            insist = "if each row is an edge, pass --columns, or --format edgelist for columns 1,2"
            return f"this looks like {self.name}: pass {self.flag}; {insist}"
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
    ids = as_ids(rows)
    if _has_empty_diagonal(ids):
        return OtherForm(*_MATRIX)
    if len(widths) > 1:
        return _varying(rows, ids)
    if not all(is_number(text) for row in rows for text in row):
        return _with_text(rows)
    form = _block(rows, ids, weighted)
    # krho writes such rows with no mark, and must read them back.
    if form and widths == {3} and is_sorted(ids):
        return None if weighted else form._replace(likely=False)
    return form


def _has_empty_diagonal(ids: Ids) -> bool:
    """Whether the rows are those of a matrix, though a cell or a row may be damaged or missing."""
    zeros = sum(row[at : at + 1] == [0] for at, row in enumerate(ids))
    size = min(len(ids), max(map(len, ids)))
    return size > 3 and zeros >= max(4, size - 1) and len(ids) <= 2 * size


def _names_nodes(rows: list[list[str]]) -> bool:
    """Whether the further columns hold the text labels of the first two."""
    labels = {text for row in rows for text in row[:2] if not is_number(text)}
    further = [text for row in rows for text in row[2:] if not is_number(text)]
    is_per_node = len({row[0] for row in rows}) == len(rows)
    return is_per_node and 10 * sum(text in labels for text in further) > len(further)


def _with_text(rows: list[list[str]]) -> OtherForm | None:
    """For rows of one width, which is at least 3, that are not all numbers."""
    fields, width = [text for row in rows for text in row], len(rows[0])
    if sum(not all(map(is_number, row[:2])) for row in rows) > 1 and all(map(is_entry, fields)):
        return OtherForm(*_MATRIX)
    if len(rows) == 2 and width > 3 and not any(map(is_number, fields)):
        return OtherForm(*_INDEX)
    if _names_nodes(rows):
        return OtherForm(*_LISTS)
    return OtherForm(*_WIDE) if width > _MAX_UNNAMED_COLUMNS else None


def _varying(rows: list[list[str]], ids: Ids) -> OtherForm | None:
    is_per_node = len({row[0] for row in rows}) == len(rows)
    widths, whole = {len(row) for row in rows}, all_whole(ids)
    starts_with_degree = len(whole) > 2 and all(row[0] == len(row) - 1 for row in whole)
    if starts_with_degree or has_bare_lists(whole):
        return OtherForm(*_BARE_LISTS)
    is_text = not any(is_number(text) or text[:1] in "{" for row in rows for text in row)
    if (is_per_node and (whole or is_text)) or _names_nodes(rows):
        return OtherForm(*_LISTS)
    is_numeric = all(is_number(text) for row in rows for text in row)
    if (is_numeric and max(widths) > 4 and (len(widths) > 2 or is_per_node)) or holds_ids(whole):
        return OtherForm(_LISTS[0], f"{_LISTS[1]}, or --format metis if row 1 counts them")
    if max(widths) > _MAX_UNNAMED_COLUMNS:
        return OtherForm(*_WIDE)
    has_no_repeats = bool(whole) and all(len(set(row)) == len(row) for row in whole)
    if has_no_repeats and max(map(max, whole)) <= 2 * max(max(row[:2]) for row in whole):
        return OtherForm(*_LISTS, likely=False)
    return None


def _block(rows: list[list[str]], ids: Ids, weighted: bool) -> OtherForm | None:
    """For numbers in rows of one width, which is at least 3."""
    count, width, whole = len(rows), len(rows[0]), all_whole(ids)
    if whole and lists_are_mutual([row[0] for row in whole], [row[1:] for row in whole]):
        return None if weighted and width == 3 else OtherForm(*_LISTS, likely=count > 3)
    if count > 3 and has_bare_lists(whole):
        return OtherForm(*_BARE_LISTS)
    empty_starts = sum(row[:2] == [0, 0] for row in ids)
    is_binary = all(value in (0, 1) for row in ids for value in row)
    if count > 2 and (is_binary or (width > 3 and empty_starts > max(1, count / 4))):
        return OtherForm(*_MATRIX)
    if count == width:
        return _square(ids)
    if count <= 3 and (pair := all_whole(ids[:2])):
        return _index(pair, count, weighted, None in ids[-1][:2])
    if width > _MAX_UNNAMED_COLUMNS:
        return OtherForm(*_WIDE)
    if holds_ids(whole):
        return OtherForm(*_LISTS)
    nodes = {value for row in whole for value in row[:2]}
    is_per_node = len({row[0] for row in whole}) == count
    if is_per_node and all(len(set(row)) == width and nodes.issuperset(row) for row in whole):
        return None if weighted and width == 3 else OtherForm(*_LISTS, likely=width > 3)
    return None


def _ends_in_times(rows: list[list[int]]) -> bool:
    """Whether the last column is far beyond the ids, as years and timestamps are."""
    return bool(rows) and min(row[-1] for row in rows) > 50 * max(1 + max(row[:2]) for row in rows)


def _square(ids: Ids) -> OtherForm | None:
    size, zeros = len(ids), sum(value == 0 for row in ids for value in row)
    is_symmetric = ids == [list(column) for column in zip(*ids, strict=True)]
    has_ids = all(None not in row[:2] for row in ids)
    if size == 3:
        is_likely = zeros >= 4 or (zeros >= 2 and (is_symmetric or not has_ids))
        return OtherForm(*_MATRIX, likely=is_likely) if is_likely or is_symmetric else None
    has_edges = has_ids and all(row[0] != row[1] and 0 not in row[2:3] for row in ids)
    if has_edges and size <= 5 and _ends_in_times(all_whole([[*r[:2], r[-1]] for r in ids])):
        return None
    return OtherForm(*_MATRIX, likely=size > 5 or is_symmetric or not has_edges)


def _index(
    pair: list[list[int]], count: int, weighted: bool, ends_in_weights: bool
) -> OtherForm | None:
    """For at most three rows, given the first two."""
    width, highest = len(pair[0]), max(map(max, pair))
    if width > 5 or ends_in_weights or (count == 3 and counts_up(list(map(str, pair[0])))):
        return OtherForm(*_INDEX)
    if _ends_in_times(pair):
        return None
    if count == 2 and width > 3:
        return OtherForm(*_INDEX, likely=not weighted)
    if count == 1 and width > 3:
        return OtherForm(*_LISTS, likely=False)
    has_no_loops = count > 1 and all(tail != head for tail, head in zip(*pair, strict=True))
    ends = {end for row in pair for end in row[:2]}
    are_ids = highest <= 2 * width + 3 or any(row[-1] in ends for row in pair)
    is_plausible = has_no_loops and are_ids and not (weighted and width == 3)
    return OtherForm(*_INDEX, likely=False) if is_plausible else None
