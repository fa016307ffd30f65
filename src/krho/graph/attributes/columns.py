"""Choosing the source, target and weight among the columns of a table."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from krho.graph.attributes.ends import Rows, check_shared_labels, column_ambiguity, row_numbers
from krho.graph.attributes.values import find_name, numeric_names
from krho.graph.options import MAX_COLUMNS, ReadOptions
from krho.graph.origin import Origin, excerpt, listed

_AFFIX = "(?:node|vertex|station|id|name|label)*"
_SOURCE = re.compile(f"{_AFFIX}(?:source|src|from|origin|tail|start|sender|parent){_AFFIX}")
_TARGET = re.compile(
    f"{_AFFIX}(?:target|tgt|trg|dst|dest|destination|to|head|end|receiver|recipient|child){_AFFIX}"
)
WEIGHT = re.compile(r"(?:edge)?(?:weights?|w|wt|length|len|distance|dist|cost|value)")
NOT_A_NODE = re.compile(r"|id|index|edge(id)?|row|nr|no|t|time(stamp)?|date|year|unnamed0")
_MOMENT = re.compile(r"timestamp|date|year")
_BETWEEN_ENDS = re.compile(f"|{WEIGHT.pattern}|{_MOMENT.pattern}|relation|interaction|predicate")
_NOT_A_WEIGHT = re.compile(r"(edge)?(id|key|index)")
_COORDINATES = ({"x", "y"}, {"lat", "lon"}, {"lat", "lng"}, {"latitude", "longitude"})


class Header(NamedTuple):
    """The names of the columns, a value of each, the names' place, and the first rows as text."""

    names: list[str]
    examples: Sequence[object]
    position: int | None = None
    rows: Rows = ()

    def title(self, column: int) -> str:
        """The column in a message: its name, or else its number."""
        name = "".join(self.names[column : column + 1])
        return excerpt(name) if name else f"column {column + 1}"

    def numeric(self, ends: list[int]) -> list[str]:
        """The names of the other columns that hold numbers."""
        pairs = enumerate(zip(self.names, self.examples, strict=False))
        return numeric_names(dict(pair for column, pair in pairs if column not in ends))


def plain_name(name: str) -> str:
    """In lower case, and with letters and digits alone."""
    return re.sub(r"[\W_]", "", name.lower())


def named_ends(names: list[str]) -> list[int] | None:
    """The columns that are called source and target, or the like."""
    plain = [plain_name(name) for name in names]
    found = [
        [column for column, name in enumerate(plain) if pattern.fullmatch(name)]
        for pattern in (_SOURCE, _TARGET)
    ]
    if all(len(columns) == 1 for columns in found):
        return [columns[0] for columns in found]
    # source,target,start,end has times last.
    for pair in (("source", "target"), ("from", "to"), ("src", "dst"), ("anode", "bnode")):
        if all(plain.count(name) == 1 for name in pair):
            return [plain.index(name) for name in pair]
    return None


def find_ends(names: list[str]) -> list[int] | None:
    """The named ends, or two of the first three columns if named like u and v, or id1 and id2."""
    if named := named_ends(names):
        return named
    leading = names[: 4 if names[:1] == [""] else 3]  # An index does not count.
    for column, (first, second) in enumerate(itertools.pairwise(map(plain_name, leading))):
        endings = first[-1:] + second[-1:]
        if (first, second) in (("u", "v"), ("i", "j")) or (
            re.search("[a-z]", first[:-1])
            and first[:-1] == second[:-1]
            and endings in ("12", "ab", "01")
        ):
            return [column, column + 1]
    return None


def choose_ends(origin: Origin, header: Header, options: ReadOptions) -> list[int]:
    """The source and target, counted from 0."""
    if options.columns:
        return _chosen(origin, header, options.columns)[:2]
    names, plain = header.names, [plain_name(name) for name in header.names]
    if ends := find_ends(names):
        if [plain[end] for end in sorted(ends)] == ["head", "tail"] and options.directed:
            origin.warn("arcs lead from 'tail' to 'head', unless you pass --columns head,tail")
        return ends
    first = int(len(names) > 2 and plain[0] in ("", "unnamed0"))
    extra = len(names) - first - 2
    starts_oddly = extra > 0 and (
        NOT_A_NODE.fullmatch(plain[first])
        or WEIGHT.fullmatch(plain[first])
        or (_BETWEEN_ENDS.fullmatch(plain[first + 1]) and not WEIGHT.fullmatch(plain[first + 2]))
    )
    lists_nodes = plain[first:] == ["id", "label"] or set(plain[first + 1 :]) in _COORDINATES
    lists_nodes |= plain[:2] == ["", ""]
    has_row_labels = first and not numeric_names(dict(enumerate(header.examples[:1])))
    if extra > 1 or starts_oddly or lists_nodes or has_row_labels:
        raise origin.error(
            f"the header {excerpt(','.join(names))} does not say which columns are the ends of an "
            "edge: pass --columns, such as --columns 1,2, or --format matrix for a matrix",
            header.position,
        )
    if not options.is_edge_list:
        check_shared_labels(origin, header.rows, first)
        doubt = column_ambiguity(header.rows, first) or row_numbers(header.rows, first)
        if names and doubt:
            origin.warn(doubt, header.position)
    return [first, first + 1]


def _chosen(origin: Origin, header: Header, wanted: tuple[int | str, ...]) -> list[int]:
    lowered, columns = [name.lower() for name in header.names], []
    for column in wanted:
        if isinstance(column, str) and lowered.count(column.lower()) != 1:
            shown = excerpt(",".join(header.names))
            message = f"the header {shown} has no single column {column!r}"
            raise origin.error(message, header.position)
        columns.append(lowered.index(column.lower()) if isinstance(column, str) else column - 1)
    if len(set(columns)) < len(columns):
        raise origin.error("--columns names one column twice")
    return columns


def choose_weight(origin: Origin, header: Header, ends: list[int], options: ReadOptions) -> int:
    """The column of the weights, counted from 0."""
    third = _chosen(origin, header, options.columns)[2:] if options.columns else []
    if options.weight is not None:
        column = _named_weight(origin, header, ends, options.weight, third)
        if column in ends or third not in ([], [column]):
            other = "an end of the edges" if column in ends else "another column than --columns"
            raise origin.error(f"--weight names {other}")
        return column
    if third:
        return third[0]
    fitting = weight_candidates(header.names, ends)
    if len(fitting) > 1 and header.numeric(ends):
        raise origin.error(
            "the header does not say which column is the weight: choose with --weight NAME or "
            f"weight= among the numeric {listed(header.numeric(ends))}",
            header.position,
        )
    if not fitting and len(header.names) <= max(ends) + 1 and not header.numeric(ends):
        return max(ends) + 1
    name = header.names[fitting[0]] if fitting else ""
    if not fitting or not (WEIGHT.fullmatch(plain_name(name)) or name in header.numeric(ends)):
        raise origin.no_weights(None, header.numeric(ends))
    if _MOMENT.fullmatch(plain_name(name)):
        origin.warn(f"the weights are the column {excerpt(name)} (see --weight)")
    return fitting[0]


def weight_candidates(names: list[str], ends: list[int]) -> list[int]:
    """The columns whose names fit a weight best."""
    spare = {column: plain_name(name) for column, name in enumerate(names) if column not in ends}
    best = "cost" if {"cost", "reversecost"} <= set(spare.values()) else "weight"
    return (
        [column for column, name in spare.items() if name == best]
        or [column for column, name in spare.items() if WEIGHT.fullmatch(name)]
        or [
            at for at, name in spare.items() if at > max(ends) and not _NOT_A_WEIGHT.fullmatch(name)
        ]
    )


def _named_weight(
    origin: Origin, header: Header, ends: list[int], wanted: str, third: list[int]
) -> int:
    if (name := find_name(header.names, wanted)) is not None:
        if header.names.count(name) > 1:
            raise origin.error(f"several columns are called {name!r}: pass the number of one")
        return header.names.index(name)
    if re.fullmatch("[1-9][0-9]{0,2}", wanted) and int(wanted) <= MAX_COLUMNS:
        return int(wanted) - 1
    for column, example in enumerate(header.examples):
        if str(example)[:1] == "{" and column not in ends:  # The name is a key in these.
            return column
    if wanted == "weight" and not header.names:
        return third[0] if third else max(ends) + 1
    numbered = {str(at + 1): value for at, value in enumerate(header.examples) if at not in ends}
    raise origin.no_weights(
        wanted, header.numeric(ends) if header.names else numeric_names(numbered)
    )
