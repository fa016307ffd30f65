"""The CSV tables of a result folder: their columns, and how they are written and read."""

import csv
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from krho.errors import InputError
from krho.results.tables.migration import runs_from_version_1
from krho.runtime.files import GZIP_ERRORS, atomic_path

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 2
EXPERIMENTS = ("small", "large", "real", "theory")
# How a run of a user's algorithm can end without shortcuts. `detail` says more.
FAILURES = ("crashed", "timed_out", "unreadable", "invalid")

# Radius stepping with a run's shortcuts, and with none (`plain_`).
STEPPING_COLUMNS = (
    *("steps", "substeps", "max_substeps", "relaxations"),
    *("plain_substeps", "plain_relaxations"),
)

# Each column with the dtype that it is read as. A count that may be missing is a float, so that
# comparisons with it give plain booleans. A "boolean" may be missing, and a "bool" may not.
RUN_COLUMNS = {
    "format_version": "int64",
    "model": "text",
    "family": "text",
    "parameters": "text",
    "graph": "text",
    "size": "int64",
    "sample": "int64",
    "seed": "int64",
    "n": "int64",
    "m": "int64",
    "directed": "bool",
    "weighted": "boolean",
    "k": "int64",
    "rho": "int64",
    "rho_rule": "text",
    "one_way": "bool",
    "ties": "text",
    "algorithm": "text",
    "revision": "int64",
    "exact": "bool",
    "shortcuts": "float64",
    "seconds": "float64",
    "status": "text",
    "detail": "text",
    "lower_bound": "float64",
    "solver": "text",
    "time_limit": "float64",
    "expected_optimum": "float64",
    **dict.fromkeys(STEPPING_COLUMNS, "float64"),
    "threads": "int64",
    "memory_mb": "float64",
    "host": "text",
    "versions": "text",
    "commit": "text",
}
LEFT_OUT_COLUMNS = {"format_version": "int64", "graph": "text", "reason": "text", "detail": "text"}
PROGRESS_COLUMNS = {
    "format_version": "int64",
    "experiment": "text",
    "finished": "int64",
    "planned": "int64",
}
_ADDED_IN_VERSION_2 = {"family", "weighted", "exact", "detail", "memory_mb", *STEPPING_COLUMNS}
_DTYPES = RUN_COLUMNS | LEFT_OUT_COLUMNS | PROGRESS_COLUMNS

# A spreadsheet would run text that starts so. The quote is here so that escaping can be undone.
_ESCAPED_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def write_table(
    path: str | os.PathLike[str], columns: Iterable[str], rows: Iterable[Mapping[str, Any]]
) -> None:
    """Write `rows` atomically. A missing value is an empty cell."""
    names = list(columns)
    with (
        atomic_path(path) as temporary,
        temporary.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream,
    ):
        writer = csv.writer(stream, lineterminator="\n")
        # With that line end, the writer would leave a carriage return unquoted.
        quoting_writer = csv.writer(stream, lineterminator="\n", quoting=csv.QUOTE_ALL)
        writer.writerow(names)
        for row in rows:
            stamped = {**row, "format_version": FORMAT_VERSION}
            cells = [_escaped(stamped.get(name)) for name in names]
            (quoting_writer if any("\r" in str(cell) for cell in cells) else writer).writerow(cells)


def stored_table(path: str | os.PathLike[str]) -> Path:
    """`path`, or the compressed table that `--publish` has put in its place."""
    packed = Path(f"{os.fspath(path)}.gz")
    return packed if packed.is_file() and not Path(path).exists() else Path(path)


def read_table(path: str | os.PathLike[str]) -> "pd.DataFrame":
    """Open any table of a result folder. Missing text is "", and a missing number is NaN.

    A table of runs comes back in the current format, whichever it was stored in.
    """
    import pandas as pd  # Jobs that only write are spared the import.

    path = stored_table(path)
    try:
        table = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
        if "format_version" not in table:
            raise ValueError("it has no format_version column")
        newest = max(map(int, table["format_version"]), default=0)
        if newest <= FORMAT_VERSION:
            for name in table:
                table[name] = _typed(table[name], _DTYPES.get(name, "text"))
    except (ValueError, *GZIP_ERRORS) as error:
        raise InputError(f"{path} is not a result table: {error}") from error
    if newest > FORMAT_VERSION:
        raise InputError(f"{path} has format {newest}, which needs a newer krho")
    if newest <= 1 and RUN_COLUMNS.keys() - set(table) == _ADDED_IN_VERSION_2:
        extra = [name for name in table if name not in RUN_COLUMNS]
        return runs_from_version_1(table).reindex(columns=[*RUN_COLUMNS, *extra])
    return table


def _escaped(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and value.startswith(_ESCAPED_STARTS) else value


def _typed(cells: "pd.Series", dtype: str) -> "pd.Series":
    if dtype == "text":
        return cells.str.removeprefix("'")
    if dtype == "bool":
        words = cells.str.lower()
        if not words.isin(["true", "false"]).all():
            raise ValueError(f"{cells.name} must be True or False")
        return (words == "true").astype(bool)
    if dtype == "boolean":
        known = cells[cells != ""]
        return _typed(known, "bool").astype(dtype).reindex(cells.index)
    return cells.replace("", "nan").astype(dtype)
