"""Everything that a campaign measured."""

import itertools
from collections import ChainMap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from krho.errors import InputError, one_of
from krho.results.analysis.selection import Selection
from krho.results.tables.columns import LEFT_OUT_COLUMNS, PROGRESS_COLUMNS
from krho.results.tables.consistency import check_consistency
from krho.results.tables.csv_tables import EXPERIMENTS, STUDY
from krho.results.tables.folders import read_beside, read_runs, read_whole


@dataclass(frozen=True)
class Results:
    """The runs of some experiments, the real graphs that were left out, and the progress table.

    `algorithms` are those of the whole folder, so that each keeps its colour in any part of it.
    `baseline` is the one that the user named, if any. `notices` are for whoever reads the numbers.
    """

    experiments: dict[str, Selection]
    algorithms: list[str]
    left_out: pd.DataFrame
    progress: pd.DataFrame
    baseline: str = ""
    is_study: bool = False
    notices: tuple[str, ...] = ()

    @classmethod
    def from_runs(
        cls, runs: pd.DataFrame, left_out: pd.DataFrame, progress: pd.DataFrame, baseline: str = ""
    ) -> "Results":
        """Check the runs, which have the column `experiment`, and arrange them."""
        check_consistency(runs)
        experiments = {
            name: Selection.from_table(runs[runs["experiment"] == name], baseline)
            for name in EXPERIMENTS
        }
        names = [name for part in experiments.values() for name in part.heuristics]
        names += [name for part in experiments.values() for name in part.exact_algorithms]
        return cls(experiments, list(dict.fromkeys(names)), left_out, progress, baseline)

    def __getitem__(self, experiment: str) -> Selection:
        return self.experiments[experiment]

    def of(self, *experiments: str) -> "Results":
        """These experiments alone."""
        parts = {name: self[name] for name in experiments}
        return self if parts == self.experiments else replace(self, experiments=parts)

    def narrowed(self, algorithms: Iterable[str], where: Mapping[str, Any]) -> "Results":
        """With these algorithms alone, unless there are none, on the instances that match.

        An entry's name stands for all the combinations that it sweeps.
        """
        entries = ChainMap(*(part.whole.entries for part in self.experiments.values()))
        meant: dict[str, list[str]] = {}
        for name in self.algorithms:
            meant.setdefault(entries[name], []).append(name)
        meant |= {name: [name] for name in self.algorithms}
        named = (meant[one_of("algorithm", name, meant)] for name in algorithms)
        chosen = tuple(dict.fromkeys(itertools.chain(*named)))
        parts = {name: replace(part, chosen=chosen) for name, part in self.experiments.items()}
        for fact, wanted in where.items():
            known = (name for part in parts.values() for name in part.whole.selectable)
            one_of("key of where", fact, dict.fromkeys(known))
            parts = {name: part.matching(fact, wanted) for name, part in parts.items()}
            if not any(parts.values()):
                values = " or ".join(map(str, wanted)) if isinstance(wanted, list) else wanted
                raise InputError(f"no instance is left with {fact} = {values}")
        return replace(self, experiments=parts)

    @cached_property
    def runs(self) -> Selection:
        """Those of all its experiments together. A study pools all values of ρ too."""
        every = list(self.experiments.values())
        first, *others = list(filter(None, every)) or every[:1]
        if not (others or (first and self.is_study)):
            return first
        table = pd.concat([part.repetitions for part in (first, *others)], ignore_index=True)
        table = _each_rho_once(table) if self.is_study else table
        return replace(Selection.from_table(table, self.baseline), chosen=first.chosen)

    @property
    def partial(self) -> str:
        """A warning if one of the experiments is unfinished, and else an empty string."""
        rows = self.progress[self.progress["experiment"].isin(list(self.experiments))]
        if not (rows["finished"] < rows["planned"]).any():
            return ""
        return f"Partial: {rows['finished'].sum()} of {rows['planned'].sum()} runs have finished."


def _each_rho_once(runs: pd.DataFrame) -> pd.DataFrame:
    """Rules that give one ρ on a graph, as 100 and n-1 do on a small one, are one instance."""
    same = ["experiment", "model", "graph", "k", "rho"]
    named = runs.assign(rho_rule=runs.groupby(same)["rho_rule"].transform("first"))
    return named.drop_duplicates([*same, "algorithm", "repetition"])


def read_results(tables: Path) -> Results:
    """Open and check the files in a result folder's `tables/`."""
    config = read_beside(tables, "config.yaml")
    results = Results.from_runs(*read_tables(tables), str(config.get("baseline") or ""))
    return replace(results, is_study=config.get("preset") == STUDY)


def read_tables(tables: Path) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The runs, the graphs that were left out, and the progress."""
    return (
        read_runs(tables),
        read_whole(tables / "left_out.csv", LEFT_OUT_COLUMNS),
        read_whole(tables / "progress.csv", PROGRESS_COLUMNS),
    )
