"""Telling titles and a header row from edges."""

import re
from collections import Counter

from krho.graph.attributes.columns import find_ends, named_ends
from krho.graph.labels import NUMBER
from krho.graph.options import ReadOptions
from krho.graph.origin import excerpt
from krho.graph.text.fields import FieldTable

MAX_TITLE_ROWS = 10
_SETTLE = "pass --header or --no-header, or --skip-rows for a title"


def wanted_names(options: ReadOptions) -> set[str]:
    """The names, in lower case, by which the user chose columns."""
    chosen = (*(options.columns or ()), options.weight)
    return {name.lower() for name in chosen if isinstance(name, str) and not name.isdecimal()}


def is_number(text: str) -> bool:
    """With a decimal point or comma."""
    return bool(NUMBER.fullmatch(text.replace(",", ".")))


def _shape(label: str) -> str:
    """What labels of one family, such as node1 and node2, have in common."""
    return (
        "a"
        if len(label) == 1 and label.islower()
        else re.sub(r"(?<=_)\w$|[0-9]+|(?<=[a-z])[A-Z]$", "0", label)
    )


def count_preamble(sample: FieldTable, rows: list[list[str]], options: ReadOptions) -> int:
    """How many rows at the top are titles or the header, not edges."""
    titles = 0
    while titles < min(len(rows) - 1, MAX_TITLE_ROWS) and len(rows[titles]) == 1:
        titles += 1
    if options.header is not None:
        return titles + options.header
    if wanted := wanted_names(options):
        for at, row in enumerate(rows if options.columns else rows[: titles + MAX_TITLE_ROWS]):
            if wanted <= set(map(str.lower, row)):
                return at + 1
    chosen = [column - 1 for column in (options.columns or ())[:2] if isinstance(column, int)]
    ends = chosen if len(chosen) == 2 else [0, 1]
    for at, row in enumerate(rows[: titles + MAX_TITLE_ROWS]):
        if at >= titles and _is_header(sample, rows, at, ends, is_first=at == titles):
            return at + 1
        if len(row) > max(ends) and all(is_number(row[end]) for end in ends):
            break
    return titles + _text_above_numbers(sample, rows, titles, ends)


def _is_header(
    sample: FieldTable, rows: list[list[str]], at: int, ends: list[int], is_first: bool
) -> bool:
    row, body = rows[at], rows[at + 1 :]
    if len(row) > 2 and row[0] in ("", "Unnamed: 0") and all(later[0] for later in body):
        return True  # pandas leaves its index without a name.
    named = named_ends(row)
    columns = find_ends(row)
    # A title such as "Roads from Bonn to Ulm" has these words too, but is wider than the rows.
    too_wide = sample.dialect.blanks and body and len(row) > max(map(len, body))
    if too_wide or any(map(is_number, row)) or not (columns or is_first):
        return False
    has_numbers = any(
        all(len(later) > column and is_number(later[column]) for later in body)
        for column in range(2, len(row) if body else 0)
    )
    if not columns and _names_two_sides(row, body, ends):
        return True
    if not columns:
        return has_numbers and not is_number(body[0][0]) and row[2] not in ("NA", "nan", "inf", "")
    names = {row[column] for column in columns}
    others = {
        other[column] for other in rows[:at] + body for column in columns if column < len(other)
    }
    if has_numbers or (named and is_first and not names & others):
        return True
    if not is_first:  # Below a title, which shares no label with the edges.
        above = {label for title in rows[:at] for label in title[:2]}
        below = {label for later in body for label in later[:2]}
        return bool(named) and not names & others and not above & below
    if not named and (columns != ends or names & others or not body):
        return False
    if not named:
        if _shape(row[columns[0]]) not in set(map(_shape, others)):
            return True
        if len(row[columns[0]]) > 1:
            return False  # node1 node2, and then node3 node4.
    raise sample.source.error(
        f"{excerpt(' '.join(row))} could be a header or an edge: {_SETTLE}", sample.position(at)
    )


def _names_two_sides(row: list[str], body: list[list[str]], ends: list[int]) -> bool:
    """Whether the row is words, above a column of numbers and one of text such as `7,Ulm`."""
    if len(body) < 2 or len(row) <= max(ends) or any(len(later) != len(row) for later in body):
        return False
    is_numeric = [all(is_number(later[end]) for later in body) for end in ends]
    recurs = any(row[end] in later for later in body for end in ends)
    return sum(is_numeric) == 1 and not recurs


def _text_above_numbers(
    sample: FieldTable, rows: list[list[str]], titles: int, ends: list[int]
) -> int:
    """Rows of text are no edges if all the rows below have numeric ids."""
    ids = [[row[end] for end in ends if end < len(row)] for row in rows[titles:]]
    numeric = [len(pair) == 2 and all(map(is_number, pair)) for pair in ids]
    count = numeric.index(True) if True in numeric else 0
    if not 0 < count <= MAX_TITLE_ROWS or sum(numeric) < 0.9 * (len(ids) - count):
        return 0
    uses = Counter(label for pair in ids for label in pair if not is_number(label))
    if any(uses[label] > 1 for pair in ids[:count] for label in pair):
        return 0
    for at, pair in enumerate(ids[:count], titles):
        if (
            len(pair) == 2
            and any(map(is_number, pair))
            and len(rows[at]) == len(rows[titles + count])
        ):
            raise sample.source.error(
                f"{excerpt(' '.join(rows[at]))} could be a title, a header or an edge: {_SETTLE}",
                sample.position(at),
            )
    return count
