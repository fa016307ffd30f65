"""Everything that a campaign measured."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from krho.errors import InputError
from krho.results.analysis.runs import Runs
from krho.results.tables import csv_tables as tables
from krho.results.tables.columns import Column
from krho.results.tables.consistency import check_consistency


@dataclass(frozen=True)
class Results:
    """The runs of each experiment, the real graphs that were left out, and the progress table."""

    experiments: dict[str, Runs]
    left_out: pd.DataFrame
    progress: pd.DataFrame

    def __getitem__(self, experiment: str) -> Runs:
        return self.experiments[experiment]

    @property
    def heuristics(self) -> list[str]:
        """Those of any experiment."""
        names = (name for runs in self.experiments.values() for name in runs.heuristics)
        return list(dict.fromkeys(names))

    def partial(self, *experiments: str) -> str:
        """A warning if one of these experiments is unfinished, and else an empty string."""
        rows = self.progress[self.progress["experiment"].isin(experiments)]
        if not (rows["finished"] < rows["planned"]).any():
            return ""
        return f"Partial: {rows['finished'].sum()} of {rows['planned'].sum()} runs have finished."


def read_results(folder: Path) -> Results:
    """Open and check the files in a result folder's `tables/`."""
    experiments = {}
    for name in tables.EXPERIMENTS:
        table = _read(folder / f"{name}.csv", tables.RUN_COLUMNS)
        check_consistency(table)
        experiments[name] = Runs.from_table(table)
    left_out = _read(folder / "left_out.csv", tables.LEFT_OUT_COLUMNS)
    return Results(experiments, left_out, _read(folder / "progress.csv", tables.PROGRESS_COLUMNS))


def _read(path: Path, columns: dict[str, Column]) -> pd.DataFrame:
    if not tables.stored_table(path).is_file():
        raise InputError(f"there is no result table {path}")
    table = tables.read_table(path)
    if missing := [name for name in columns if name not in table and not columns[name].stand_in]:
        raise InputError(f"{path} lacks the columns {', '.join(missing)}")
    return table
