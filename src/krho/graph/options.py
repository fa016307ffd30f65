"""What a user can say about an input."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from krho.errors import InputError, one_of
from krho.graph.text.unpack import MAX_UNPACKED_BYTES

_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}
_DECIMAL_MARKS = {"point": ".", "comma": ","}
MAX_COLUMNS = 256


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a choice to detection. Columns count from 1, or are names in the header."""

    weighted: bool | None = False
    weight: str | None = None
    directed: bool = False
    format: str | None = None
    columns: tuple[int | str, ...] | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    comments: str | None = None
    two_sided: bool = False
    skip_rows: int = 0
    encoding: str | None = None
    member: str | None = None
    max_bytes: int = MAX_UNPACKED_BYTES

    @property
    def is_edge_list(self) -> bool:
        """Whether the user insists on one edge a row, whatever the rows look like."""
        return bool(self.columns) or self.format in ("edgelist", "wel", "snap", "konect")


def parse_weight(weight: object) -> str | None:
    """Accept the name of an attribute or column, or the number of a column."""
    if weight is not None and (type(weight) not in (str, int) or weight == ""):
        raise InputError(f"weight takes the name of an attribute or column, not {weight!r}")
    return None if weight is None else str(weight)


def parse_columns(columns: str | Sequence[int | str] | None) -> tuple[int | str, ...] | None:
    """Accept `2,3`, `from,to,km` or a sequence."""
    if columns is None:
        return None
    parts = columns if isinstance(columns, list | tuple) else str(columns).split(",")
    texts = [str(part).strip() for part in parts]
    chosen = tuple(int(text) if re.fullmatch(r"-?[0-9]{1,9}", text) else text for text in texts)
    in_range = all(1 <= part <= MAX_COLUMNS if isinstance(part, int) else part for part in chosen)
    if not in_range or len(chosen) not in (2, 3) or len(set(chosen)) < len(chosen):
        raise InputError(
            f"--columns takes two or three different columns, by name or from 1 to {MAX_COLUMNS}, "
            f"such as 2,3, not {columns!r}"
        )
    return chosen


def parse_delimiter(delimiter: str | None) -> str | None:
    """Accept a name or the character itself."""
    if delimiter is None or re.fullmatch(r"[\t !$&()*,/:;<=>?@\\^_`|~-]", str(delimiter)):
        return delimiter
    return _DELIMITERS[one_of("delimiter", delimiter, _DELIMITERS)]


def parse_decimal(mark: str | None) -> str | None:
    """Accept a name or the character itself."""
    if mark is None or mark in _DECIMAL_MARKS.values():
        return mark
    return _DECIMAL_MARKS[one_of("decimal mark", mark, _DECIMAL_MARKS)]


def parse_comments(marks: str | None) -> str | None:
    """Accept punctuation marks, or `none`."""
    if marks is not None and not re.fullmatch(r"none|[!#-/:-@\[-`{-~c]*", str(marks)):
        raise InputError(f"--comments takes punctuation marks such as '#%', or none, not {marks!r}")
    return "" if marks == "none" else marks
