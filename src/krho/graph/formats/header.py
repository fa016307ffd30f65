"""Telling titles and a header row from edges, and choosing the columns."""

import itertools
import re
from collections import Counter

from krho.graph.formats.options import ReadOptions
from krho.graph.labels import NUMBER
from krho.graph.text.fields import FieldTable
from krho.graph.text.source import excerpt

_MAX_TITLE_ROWS = 10
_AFFIX = "(?:node|vertex|station|id|name|label)*"
_SOURCE = re.compile(f"{_AFFIX}(?:source|src|from|origin|tail|start|sender|parent){_AFFIX}")
_TARGET = re.compile(
    f"{_AFFIX}(?:target|tgt|trg|dst|dest|destination|to|head|end|receiver|recipient|child){_AFFIX}"
)
_WEIGHT = re.compile(r"(?:edge)?(?:weights?|w|wt|length|len|distance|dist|cost|value)")
_NOT_A_NODE = re.compile(r"|id|index|edge(id)?|row|nr|no|t|time(stamp)?|date|year|unnamed0")
_SETTLE = "pass --header or --no-header, or --skip-rows for a title"


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def named_ends(names: list[str]) -> list[int] | None:
    """The columns that are called source and target, or the like."""
    found = [
        [column for column, name in enumerate(names) if pattern.fullmatch(_plain(name))]
        for pattern in (_SOURCE, _TARGET)
    ]
    if any(len(columns) > 1 for columns in found):  # source,target,start,end has times last.
        plain = [_plain(name) for name in names]
        for pair in (("source", "target"), ("from", "to"), ("src", "dst")):
            if all(plain.count(name) == 1 for name in pair):
                return [plain.index(name) for name in pair]
        return None
    return [columns[0] for columns in found] if all(found) else None


def _paired_ends(names: list[str]) -> list[int] | None:
    """Two of the first three columns, if named like u and v, or gene_a and gene_b."""
    plain = [_plain(name) for name in names]
    for column, (first, second) in enumerate(itertools.pairwise(plain[:3])):
        endings = first[-1:] + second[-1:]
        if (first, second) in (("u", "v"), ("i", "j")) or (
            re.search("[a-z]", first[:-1])
            and first[:-1] == second[:-1]
            and endings in ("12", "ab", "01")
        ):
            return [column, column + 1]
    return None


def _is_number(text: str) -> bool:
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
    while titles < min(len(rows) - 1, _MAX_TITLE_ROWS) and len(rows[titles]) == 1:
        titles += 1
    if options.header is not None:
        return titles + options.header
    if options.columns and any(isinstance(column, str) for column in options.columns):
        wanted = {name.lower() for name in options.columns if isinstance(name, str)}
        naming = (at for at, row in enumerate(rows) if wanted <= set(map(str.lower, row)))
        return 1 + next(naming, titles)
    ends = [int(column) - 1 for column in options.columns[:2]] if options.columns else [0, 1]
    for at, row in enumerate(rows[: titles + _MAX_TITLE_ROWS]):
        if at >= titles and _is_header(sample, rows, at, ends, is_first=at == titles):
            return at + 1
        if len(row) > max(ends) and all(_is_number(row[end]) for end in ends):
            break
    return titles + _text_above_numbers(sample, rows, titles, ends)


def _is_header(
    sample: FieldTable, rows: list[list[str]], at: int, ends: list[int], is_first: bool
) -> bool:
    row, body = rows[at], rows[at + 1 :]
    if len(row) > 2 and row[0] in ("", "Unnamed: 0") and all(later[0] for later in body):
        return True  # pandas leaves its index without a name.
    named = named_ends(row)
    columns = named or _paired_ends(row)
    # A title such as "Roads from Bonn to Ulm" has these words too, but is wider than the rows.
    too_wide = sample.dialect.blanks and body and len(row) > max(map(len, body))
    if too_wide or any(map(_is_number, row)) or not (columns or is_first):
        return False
    has_numbers = any(
        all(len(later) > column and _is_number(later[column]) for later in body)
        for column in range(2, len(row) if body else 0)
    )
    if not columns:
        return has_numbers and not _is_number(body[0][0]) and row[2] not in ("NA", "nan", "inf", "")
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


def _text_above_numbers(
    sample: FieldTable, rows: list[list[str]], titles: int, ends: list[int]
) -> int:
    """Rows of text are no edges if all the rows below have numeric ids."""
    ids = [[row[end] for end in ends if end < len(row)] for row in rows[titles:]]
    numeric = [len(pair) == 2 and all(map(_is_number, pair)) for pair in ids]
    count = numeric.index(True) if True in numeric else 0
    if not 0 < count <= _MAX_TITLE_ROWS or sum(numeric) < 0.9 * (len(ids) - count):
        return 0
    uses = Counter(label for pair in ids for label in pair if not _is_number(label))
    if any(uses[label] > 1 for pair in ids[:count] for label in pair):
        return 0
    for at, pair in enumerate(ids[:count], titles):
        if (
            len(pair) == 2
            and any(map(_is_number, pair))
            and len(rows[at]) == len(rows[titles + count])
        ):
            raise sample.source.error(
                f"{excerpt(' '.join(rows[at]))} could be a title, a header or an edge: {_SETTLE}",
                sample.position(at),
            )
    return count


def choose_columns(
    sample: FieldTable, at: int, names: list[str], options: ReadOptions
) -> list[int]:
    """Source, target and weight, counted from 0, given the header in row `at` or no `names`."""
    source, plain = sample.source, [_plain(name) for name in names]
    position, listed = (sample.position(at) if names else None), excerpt(",".join(names))
    if options.columns:
        lowered, columns = [name.lower() for name in names], []
        for column in options.columns:
            if isinstance(column, str) and lowered.count(column.lower()) != 1:
                raise source.error(f"the header {listed} has no single column {column!r}", position)
            columns.append(lowered.index(column.lower()) if isinstance(column, str) else column - 1)
        if len(set(columns)) < len(columns):
            raise source.error("--columns names one column twice")
    else:
        first = int(len(names) > 2 and plain[0] in ("", "unnamed0"))
        columns = named_ends(names) or _paired_ends(names) or []
        extra = len(names) - first - 2
        starts_oddly = extra > 0 and (
            _NOT_A_NODE.fullmatch(plain[first]) or _WEIGHT.fullmatch(plain[first])
        )
        if not columns and (extra > 1 or starts_oddly):
            raise source.error(
                f"the header {listed} does not say which columns are the ends of an edge: "
                "pass --columns, such as --columns 1,2",
                position,
            )
        columns = columns or [first, first + 1]
    if len(columns) == 3:
        return columns
    spare = [column for column in range(len(names)) if column not in columns]
    fitting = [column for column in spare if plain[column] == "weight"]
    fitting = fitting or [column for column in spare if _WEIGHT.fullmatch(plain[column])]
    fitting = fitting or [column for column in spare if column > max(columns)]
    if len(fitting) > 1 and options.weighted:
        message = f"the header {listed} does not say which column is the weight"
        raise source.error(f"{message}: pass three --columns", position)
    return [*columns, fitting[0] if fitting else max(columns) + 1]
