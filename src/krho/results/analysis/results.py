"""Everything that a campaign measured."""

from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from krho.errors import InputError
from krho.results.analysis.selection import Selection
from krho.results.tables import csv_tables as tables
from krho.results.tables.columns import Column
from krho.results.tables.consistency import check_consistency


@dataclass(frozen=True)
class Results:
    """The runs of some experiments, the real graphs that were left out, and the progress table.

    `algorithms` are those of the whole folder, so that each keeps its colour in any part of it.
    """

    experiments: dict[str, Selection]
    algorithms: list[str]
    left_out: pd.DataFrame
    progress: pd.DataFrame

    def __getitem__(self, experiment: str) -> Selection:
        return self.experiments[experiment]

    def of(self, *experiments: str) -> "Results":
        """These experiments alone."""
        return replace(self, experiments={name: self[name] for name in experiments})

    @property
    def runs(self) -> Selection:
        """Those of the only experiment."""
        [runs] = self.experiments.values()
        return runs

    @property
    def partial(self) -> str:
        """A warning if one of the experiments is unfinished, and else an empty string."""
        rows = self.progress[self.progress["experiment"].isin(list(self.experiments))]
        if not (rows["finished"] < rows["planned"]).any():
            return ""
        return f"Partial: {rows['finished'].sum()} of {rows['planned'].sum()} runs have finished."


def read_results(folder: Path) -> Results:
    """Open and check the files in a result folder's `tables/`."""
    experiments = {}
    for name in tables.EXPERIMENTS:
        table = _read(folder / f"{name}.csv", tables.RUN_COLUMNS)
        check_consistency(table)
        experiments[name] = Selection.from_table(table.assign(experiment=name))
    names = [name for runs in experiments.values() for name in runs.heuristics]
    names += [name for runs in experiments.values() for name in runs.exact_algorithms]
    left_out = _read(folder / "left_out.csv", tables.LEFT_OUT_COLUMNS)
    progress = _read(folder / "progress.csv", tables.PROGRESS_COLUMNS)
    return Results(experiments, list(dict.fromkeys(names)), left_out, progress)


def _read(path: Path, columns: dict[str, Column]) -> pd.DataFrame:
    if not tables.stored_table(path).is_file():
        raise InputError(f"there is no result table {path}")
    table = tables.read_table(path)
    if missing := [name for name in columns if name not in table and not columns[name].stand_in]:
        raise InputError(f"{path} lacks the columns {', '.join(missing)}")
    return table
