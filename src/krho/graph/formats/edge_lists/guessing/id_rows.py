"""Tests of whether rows of whole numbers are lists of nodes."""

import itertools
from decimal import Decimal

from krho.graph.formats.edge_lists.dialect import SAMPLE_ROWS
from krho.graph.formats.edge_lists.header import MAX_TITLE_ROWS, is_number

_MANY_ROWS = SAMPLE_ROWS - MAX_TITLE_ROWS  # With more, the file may go on.

Ids = list[list[int | None]]


def _whole(text: str) -> int | None:
    if text.isdecimal() and len(text) < 20:
        return int(text)
    number = Decimal(text.replace(",", ".")) if is_number(text) else None
    return int(number) if number is not None and abs(number) < 10**19 and not number % 1 else None


def as_ids(rows: list[list[str]]) -> Ids:
    """Each field as a whole number, or None."""
    return [list(map(_whole, row)) for row in rows]


def all_whole(ids: Ids) -> list[list[int]]:
    """The rows if every field is a whole number, and else none."""
    rows = [[value for value in row if value is not None] for row in ids]
    return rows if list(map(len, rows)) == list(map(len, ids)) else []


def is_sorted(ids: Ids) -> bool:
    """Whether the tails ascend, and each is below its head."""
    ends = all_whole([row[:2] for row in ids])
    in_order = all(row[0] <= following[0] for row, following in itertools.pairwise(ends))
    return bool(ends) and in_order and all(tail < head for tail, head in ends)


def lists_are_mutual(owners: list[int], lists: list[list[int]]) -> bool:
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
    if not (whole := all_whole(as_ids(rows))):
        return False
    (nodes, edges, *_), *lists = whole
    is_start = _MANY_ROWS < len(lists) < nodes
    fits = is_start or (len(lists) == nodes and sum(map(len, lists)) == 2 * edges)
    return fits and lists_are_mutual(list(range(1, len(lists) + 1)), lists)


def has_bare_lists(whole: list[list[int]]) -> bool:
    """Whether the rows list each other by their numbers, from 0 or from 1."""
    return any(lists_are_mutual(list(range(at, at + len(whole))), whole) for at in (0, 1))


def holds_ids(whole: list[list[int]]) -> bool:
    """Whether the further columns span the range of the nodes, and yet no row repeats a value.

    Weights and times in that range would sooner or later equal an end of their edge.
    """
    if len(whole) < 5 or any(len(set(row)) < len(row) for row in whole):
        return False
    width, highest = max(map(len, whole)), max(max(row[:2]) for row in whole)
    tops = [max(row[at] for row in whole if len(row) > at) for at in range(2, width)]
    return width > 3 and all(highest / 2 <= top <= 2 * highest + width for top in tops)
