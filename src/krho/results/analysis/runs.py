"""A result table seen by instance, so that algorithms are compared on the same graphs."""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from krho.algorithms import ALGORITHMS
from krho.errors import InputError
from krho.problem.rho import resolve_rho
from krho.results.analysis import paper
from krho.results.tables.consistency import INSTANCE

OPTIMUM = "optimum"
LOWER_BOUND = "lower bound"
_FACTS = ["parameters", "size", "sample", "n", "m", "rho", "directed", "one_way", "ties"]


@dataclass(frozen=True)
class Runs:
    """Some instances of one experiment, and the runs on them.

    `instances` has a row per instance. `sizes` has the same index, and a column of solution sizes
    per algorithm, beside OPTIMUM and LOWER_BOUND; it is NaN where there is none. The other fields
    are those of the whole experiment.
    """

    instances: pd.DataFrame
    sizes: pd.DataFrame
    all_rows: pd.DataFrame
    heuristics: list[str]
    exact_algorithms: list[str]

    @classmethod
    def from_table(cls, table: pd.DataFrame) -> "Runs":
        rows = table.assign(instance=table.groupby(INSTANCE).ngroup())
        if (repeats := rows[rows.duplicated(["instance", "algorithm"])]).size:
            graph, algorithm = repeats.iloc[0][["graph", "algorithm"]]
            raise InputError(f"the result table has two rows for {algorithm} on {graph}")
        names = _in_order(rows["algorithm"], ALGORITHMS)
        exact = [name for name in names if _is_exact(name, rows)]

        by_instance = rows.groupby("instance")
        instances = by_instance[[*INSTANCE, *_FACTS, "expected_optimum"]].first()
        sizes = rows.pivot(index="instance", columns="algorithm", values="shortcuts")
        sizes[OPTIMUM] = rows[rows["status"] == "optimal"].groupby("instance")["shortcuts"].min()
        sizes[LOWER_BOUND] = by_instance["lower_bound"].max()
        is_doubled = instances["one_way"] & ~instances["directed"]
        instances["edges"] = instances["m"] * (1 + is_doubled)
        instances["solved"] = sizes[OPTIMUM].notna()
        instances["attempted"] = instances["solved"] | instances.index.isin(
            rows["instance"][rows["algorithm"].isin(exact)]
        )
        return cls(instances, sizes, rows, [name for name in names if name not in exact], exact)

    def __len__(self) -> int:
        return len(self.instances)

    @cached_property
    def rows(self) -> pd.DataFrame:
        """A row per run, which points to its `instance`."""
        return self.all_rows[self.all_rows["instance"].isin(self.instances.index)]

    @property
    def own_heuristics(self) -> list[str]:
        """Those that a user added. They join every comparison."""
        return [name for name in self.heuristics if name not in (*paper.HEURISTICS, "cover")]

    @property
    def solved_share(self) -> float:
        """Among the instances that an exact algorithm attempted; NaN if there are none."""
        attempted = self.instances["attempted"].sum()
        return self.instances["solved"].sum() / attempted if attempted else math.nan

    def keep(self, wanted: Any) -> "Runs":
        """The instances that a boolean mask selects."""
        places = np.flatnonzero(wanted)
        return replace(self, instances=self.instances.take(places), sizes=self.sizes.take(places))

    def where(self, **facts: Any) -> "Runs":
        """The instances with these values, as in `where(model="gilbert", k=2)`."""
        wanted = np.ones(len(self), bool)
        for column, value in facts.items():
            wanted &= self.instances[column].to_numpy() == value
        return self.keep(wanted)

    def values(self, column: str) -> list[Any]:
        """The distinct values: models in the paper's order, and rules for ρ from small to large."""
        found = set(self.instances[column].tolist())
        if column == "rho_rule":
            nodes = max(paper.LARGE_SIZES[1], self.instances["n"].max())
            return sorted(found, key=lambda rule: (resolve_rho(rule, int(nodes)), rule))
        return _in_order(found, paper.MODELS)

    def split(self, *columns: str) -> list[tuple[tuple[Any, ...], "Runs"]]:
        """The instances of each combination of values that occurs, in order."""
        if not columns:
            return [((), self)]
        return [
            ((value, *rest), part)
            for value in self.values(columns[0])
            for rest, part in self.where(**{columns[0]: value}).split(*columns[1:])
        ]

    def present(self, names: Iterable[str]) -> list[str]:
        """Those of `names` that have a size on some instance."""
        filled = set(self.sizes.columns[pd.notna(self.sizes.to_numpy()).any(axis=0)])
        return [name for name in dict.fromkeys(names) if name in filled]

    def shared(self, *required: str, others: Iterable[str] = ()) -> pd.DataFrame:
        """The sizes on the instances where all of `required` and all present `others` have one."""
        names = list(dict.fromkeys([*required, *self.present(others)]))
        sizes = self.sizes.reindex(columns=names)
        return sizes[pd.notna(sizes.to_numpy()).all(axis=1)]

    def of(self, algorithm: str) -> pd.DataFrame:
        """One algorithm's rows, indexed by instance."""
        return self.rows[self.rows["algorithm"] == algorithm].set_index("instance")

    def proven_seconds(self, algorithm: str) -> pd.Series:
        """The time that `algorithm` took on each instance that it solved."""
        rows = self.of(algorithm)
        return rows["seconds"][rows["status"] == "optimal"].sort_index()

    def setup(self, algorithm: str) -> str:
        """The solver, limit and threads that an exact algorithm had, in words."""
        rows = self.of(algorithm)
        solvers = "/".join(sorted(set(rows["solver"]) - {""}))
        limits = "/".join(f"{limit:g}" for limit in sorted(set(rows["time_limit"].dropna())))
        threads = "/".join(map(str, sorted(set(rows["threads"]))))
        unit = "thread" if threads == "1" else "threads"
        parts = (solvers, limits and f"limit {limits} s", threads and f"{threads} {unit}")
        return ", ".join(filter(None, parts))

    def ratios(self, name: str, reference: str) -> pd.Series:
        """The ratio of two sizes on each instance that has both, unless the reference is 0."""
        sizes = self.shared(name, reference)
        return (sizes[name] / sizes[reference])[sizes[reference] > 0]

    def blowups(self, sizes: pd.Series) -> pd.Series:
        """(m + shortcuts) / m, where an undirected edge counts twice if shortcuts are one-way."""
        edges = self.instances["edges"][sizes.index]
        return (1 + sizes / edges)[edges > 0]


def model_parameters(text: str) -> dict[str, Any]:
    """Open a cell of the `parameters` column."""
    return json.loads(text) if text else {}


def _in_order(found: Iterable[Any], known: Iterable[str]) -> list[Any]:
    distinct = set(found)
    first = [name for name in known if name in distinct]
    return first + sorted(distinct.difference(first))


def _is_exact(name: str, rows: pd.DataFrame) -> bool:
    if name in ALGORITHMS:
        return ALGORITHMS[name].exact
    return bool(rows["lower_bound"][rows["algorithm"] == name].notna().any())
