"""A subset of an experiment's instances, so that algorithms are compared on the same graphs."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from krho.algorithms import REGISTRY
from krho.results.analysis import paper
from krho.results.analysis.by_instance import PLAIN_KIND, InstanceTable, in_order
from krho.results.analysis.variants import Variant, by_value

_FIRST_VALUES = {"model": paper.MODELS, "kind": (PLAIN_KIND,)}


@dataclass(frozen=True, eq=False)
class Subset:
    """Some instances of one experiment, and the runs on them.

    `places` are the instances' numbers in `whole`, and the index of every frame made from them.
    Selecting touches only arrays, as the summaries and claims make thousands of subsets. The
    lists of algorithms and the baseline are those of the whole experiment. If some algorithms are
    `chosen`, the lists have no others, but those still give optima, bounds and the baseline.
    With a `processor`, only the runs on that have rows, though all still give `sizes`.
    """

    whole: InstanceTable
    places: np.ndarray
    chosen: tuple[str, ...] = ()
    processor: str = ""

    @classmethod
    def from_table(cls, table: pd.DataFrame, baseline: str = "") -> "Subset":
        whole = InstanceTable(table, baseline)
        return cls(whole, np.arange(len(whole.instances)))

    def __len__(self) -> int:
        return len(self.places)

    @cached_property
    def instances(self) -> pd.DataFrame:
        """A row of facts per instance."""
        return self.whole.instances.take(self.places)

    @cached_property
    def rows(self) -> pd.DataFrame:
        """A row per algorithm and `instance`, in which its repetitions are merged."""
        return self._among(self.whole.rows)

    @cached_property
    def repetitions(self) -> pd.DataFrame:
        """A row per run. These are for counting how runs ended, and are no sample."""
        return self._among(self.whole.repetitions)

    def _among(self, rows: pd.DataFrame) -> pd.DataFrame:
        rows = rows[rows["instance"].isin(self.places)]
        return rows[rows["processor"] == self.processor] if self.processor else rows

    @property
    def heuristics(self) -> list[str]:
        return [name for name in self.whole.heuristics if name in (self.chosen or [name])]

    @property
    def own_heuristics(self) -> list[str]:
        """Those that a user added. They join every comparison, and their failures narrow none."""
        return [name for name in self.heuristics if name not in REGISTRY]

    @property
    def exact_algorithms(self) -> list[str]:
        return [name for name in self.whole.exact_algorithms if name in (self.chosen or [name])]

    @property
    def algorithms(self) -> list[str]:
        """All that give solutions."""
        return [*self.heuristics, *self.exact_algorithms]

    @property
    def baseline(self) -> str:
        return self.whole.baseline

    @property
    def variant(self) -> Variant:
        """That of a subset which has only one."""
        [place] = self.values("variant")
        return self.whole.variants[place]

    @property
    def solved_share(self) -> float:
        """Among the instances that an exact algorithm attempted; NaN if there are none."""
        attempted = self.fact("attempted").sum()
        return self.fact("solved").sum() / attempted if attempted else math.nan

    @property
    def main_k(self) -> int:
        """The paper's k = 3, or else the smallest that ran."""
        return 3 if 3 in self.values("k") else min(self.values("k"), default=3)

    def fact(self, column: str) -> np.ndarray:
        """One column of `instances`."""
        return self.whole.facts[column][self.places]

    def sizes(self, name: str) -> np.ndarray:
        """The size of an algorithm's solution, OPTIMUM or LOWER_BOUND per instance, or NaN."""
        if name not in self.whole.sizes:
            return np.full(len(self), math.nan)
        return self.whole.sizes[name][self.places]

    def ran(self, name: str) -> np.ndarray:
        """Whether an algorithm has a row, per instance."""
        if name not in self.whole.ran:
            return self.places < 0
        if self.processor:
            return self.whole.processors[name][self.places] == self.processor
        return self.whole.ran[name][self.places]

    def processors(self, names: Iterable[str]) -> list[str]:
        """Those that these algorithms ran on, the one with the most runs first."""
        runs = self.repetitions[self.repetitions["algorithm"].isin(list(names))]
        counts = runs["processor"].value_counts()
        return sorted(counts.index, key=lambda name: (-counts[name], name))

    def by_processor(self, names: Collection[str]) -> list["Subset"]:
        """The parts within which the times of these algorithms may be divided or pooled."""
        if self.whole.has_one_processor:
            return [self]
        parts = (replace(self, processor=processor) for processor in self.processors(names))
        kept = (part.keep(np.any([*map(part.ran, names)], axis=0)) for part in parts)
        return list(filter(None, kept)) or [self]

    def keep(self, wanted: Any) -> "Subset":
        """The instances that a boolean mask selects."""
        return Subset(
            self.whole, self.places[np.asarray(wanted, bool)], self.chosen, self.processor
        )

    def where(self, **facts: Any) -> "Subset":
        """The instances with these values, as in `where(family="gilbert", k=2)`."""
        wanted = np.ones(len(self), bool)
        for column, value in facts.items():
            wanted &= self.fact(column) == value
        return self.keep(wanted)

    def column(self, name: str) -> list[Any]:
        """A column or a model's parameter that a user named, per instance, or None."""
        cells = self.whole.selectable.get(name)
        return [cells and cells[place] for place in self.places]

    def grouped(self, *columns: str) -> list[tuple[tuple[Any, ...], "Subset"]]:
        """As `split`, but by what a user named. A parameter may be any JSON value, or missing."""
        cells = list(zip(*map(self.column, columns), strict=True)) or [()] * len(self)
        rules = {rule: rank for rank, rule in enumerate(self.whole.rho_rules)}
        found: dict[Any, tuple[tuple[Any, ...], list[int]]] = {}
        for place, values in zip(self.places, cells, strict=True):
            key = [rules[v] if c == "rho_rule" else v for c, v in zip(columns, values, strict=True)]
            found.setdefault(by_value(key), (values, []))[1].append(place)
        return [(found[k][0], replace(self, places=np.array(found[k][1]))) for k in sorted(found)]

    def measured(self, measure: str) -> pd.DataFrame:
        """A row per instance and a column per algorithm, with NaN for no solution or no value."""
        table = self.whole.measured(measure).reindex(index=self.places, columns=self.algorithms)
        ran = np.array([*map(self.ran, self.algorithms)], bool).reshape(table.shape[::-1])
        return table.astype(float).where(ran.T)

    def values(self, column: str) -> list[Any]:
        """The distinct values: models in the paper's order, and others from small to large."""
        first = self.whole.rho_rules if column == "rho_rule" else _FIRST_VALUES.get(column, ())
        return in_order(self.fact(column).tolist(), first)

    def split(self, *columns: str) -> list[tuple[tuple[Any, ...], "Subset"]]:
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
        return [name for name in dict.fromkeys(names) if np.isfinite(self.sizes(name)).any()]

    def shown(self, *usual: str) -> list[str]:
        """What a figure of the `usual` heuristics shows: those and the user's.

        If one of them did not run, all that did take its place.
        """
        is_usual = set(usual) <= set(self.heuristics) and not self.chosen
        own = [name for name in self.own_heuristics if self.ran(name).any()]
        return list(dict.fromkeys([*self.present(usual if is_usual else self.heuristics), *own]))

    def run_by_all(self, names: Iterable[str]) -> "Subset":
        """The instances with a row for each of `names` that has any row here.

        A config can keep a heuristic to a part of the grid. If those parts are disjoint, all stay.
        """
        masks = [mask for mask in map(self.ran, names) if mask.any()]
        return self.keep(np.all([self.places >= 0, *masks], axis=0)) or self

    def shared(self, *required: str, others: Collection[str] = ()) -> pd.DataFrame:
        """The sizes on the instances where all of `required` and all present `others` have one.

        A user's heuristic among `others` need only have run, and has NaN where it failed.
        """
        own = [name for name in self.own_heuristics if name in others and self.ran(name).any()]
        present = self.present(name for name in others if name not in own)
        masks = [np.isfinite(self.sizes(name)) for name in (*required, *present)]
        kept = self.keep(np.all([self.places >= 0, *masks, *map(self.ran, own)], axis=0))
        names = list(dict.fromkeys([*required, *kept.present(present), *own]))
        sizes = np.array([kept.sizes(name) for name in names]).reshape(len(names), len(kept))
        return pd.DataFrame(sizes.T, kept.places, pd.Index(names, object))

    def shared_by_size(self, *required: str, others: Collection[str]) -> dict[int, pd.DataFrame]:
        """`shared` for each size at which it holds a solution."""
        found = {n: part.shared(*required, others=others) for (n,), part in self.split("size")}
        return {size: sizes for size, sizes in found.items() if sizes.count().any()}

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
        solvers = "/".join(sorted(set(rows["solver"]) - {"", "none"}))
        limits = "/".join(f"{limit:g}" for limit in sorted(set(rows["time_limit"].dropna())))
        threads = "/".join(map(str, sorted(set(rows["threads"]))))
        unit = "thread" if threads == "1" else "threads"
        parts = (solvers, limits and f"limit {limits} s", threads and f"{threads} {unit}")
        return ", ".join(filter(None, (*parts, self.processor)))

    def ratios(self, name: str, reference: str) -> pd.Series:
        """The ratio of two sizes on each instance that has both, unless the reference is 0."""
        sizes = self.shared(name, reference)
        return (sizes[name] / sizes[reference])[sizes[reference] > 0]

    def blowups(self, sizes: pd.Series) -> pd.Series:
        """(m + shortcuts) / m, where an undirected edge counts twice if shortcuts are one-way."""
        edges = self.whole.facts["edges"][sizes.index]
        return 1 + sizes[edges > 0] / edges[edges > 0]
