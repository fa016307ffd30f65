"""What the values of a table say about its ends, where no names do."""

import itertools
from collections.abc import Sequence

from krho.graph.labels import NUMBER
from krho.graph.origin import Origin, excerpt

Rows = Sequence[Sequence[str]]


def counts_up(texts: list[str]) -> bool:
    """Whether the texts run 0, 1, 2, … or 1, 2, 3, …"""
    return any(all(text == str(at) for at, text in enumerate(texts, base)) for base in (0, 1))


def is_walk(rows: Rows) -> bool:
    """Whether each row starts with the second field of the row above."""
    return all(row[1:2] == following[:1] for row, following in itertools.pairwise(rows))


def _values(rows: Rows, first: int) -> list[set[str]]:
    """Those of the three columns from `first` on. All are empty unless every row has them."""
    rows = rows if all(len(row) > first + 2 for row in rows) else []
    return [{row[column] for row in rows} for column in range(first, first + 3)]


def column_ambiguity(rows: Rows, first: int = 0) -> str | None:
    """Why the column `first` and the next are plainly not the edges, if so."""
    (one, two, three), (a, b, c) = _values(rows, first), range(first + 1, first + 4)
    way_out = f"pass --columns {b},{c}, or --columns {a},{b} if column {a} is a node"
    if one <= set("aeAE") and len(one) == 1 and all(map(str.isdecimal, two | three)):
        return f"this looks like DIMACS without its p line: {way_out}"
    stands_apart = len(one) >= 10 and len(one & two) < 0.1 * len(one)
    if stands_apart and len(two & three) > max(4, 0.5 * len(two | three)):
        return (
            f"columns {b} and {c} share their values and column {a} does not, "
            f"so it may be a time or an index: {way_out}"
        )
    return None


def row_numbers(rows: Rows, first: int = 0) -> str | None:
    """A warning, if the column `first` may be an index."""
    rows = [row[first:] for row in rows]
    if len(rows) > 2 and min(map(len, rows)) > 2 and counts_up([row[0] for row in rows]):
        flag = f"--columns {first + 2},{first + 3}"
        message = f"column {first + 1} counts the rows; if it is an index, pass {flag}"
        return None if is_walk(rows) else message
    return None


def check_shared_labels(origin: Origin, rows: Rows, first: int) -> None:
    """Refuse `road, town, town` and `gene, relation, gene`, whose third column holds nodes."""
    one, two, three = _values(rows, first)
    if one & two or not (words := {text for text in two | three if not NUMBER.fullmatch(text)}):
        return
    has_relations = two <= words and len(two) < len(one)
    for column, ends in enumerate((one, two), first + 1):
        shared = ends & three if ends is one and has_relations else ends & three & words
        if shared and len(shared) >= min(5, len(ends | three) / 10):
            raise origin.error(
                f"columns {column} and {first + 3} share labels such as {excerpt(min(shared))}, "
                f"and columns {first + 1} and {first + 2} share none: name the ends of an edge, "
                f"as in --columns {column},{first + 3} or --columns {first + 1},{first + 2}"
            )
