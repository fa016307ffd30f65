"""A study's tables, each with all its digits for CSV and rounded for reading."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from krho.results.analysis import evaluation
from krho.results.analysis.by_instance import LOWER_BOUND, OPTIMUM
from krho.results.analysis.selection import Selection
from krho.results.analysis.variants import by_value
from krho.results.figures.layout.labels import mode, rho_label
from krho.results.figures.text_tables import Bold, Table

_NONE = "–"
_SUMMARY_HEADER = (
    *("algorithm", "baseline", "solved", "at limit", "size", "wins/ties/losses", "p (size)"),
    *("time", "p (time)"),
)


class StudyTable(NamedTuple):
    title: str
    caption: str
    values: pd.DataFrame
    text: Table
    note: str = ""  # What the table cannot be read without.


def study_tables(runs: Selection) -> dict[str, StudyTable]:
    """By their names in `catalog.STUDY_TABLES`."""
    known = {"best_known": runs.fact("best_known")}
    known["lower_bound"] = np.fmax(runs.sizes(LOWER_BOUND), runs.sizes(OPTIMUM))
    legend = f"{_NONE} means that an algorithm did not run, and * that it reached its time limit."
    return {
        "summary": summary_table(runs),
        "by_instance": StudyTable(
            "Sizes by instance",
            "The number of shortcuts, as a mean over the repetitions, with the best in bold. The "
            f"best known size is the smallest of any single run. {legend}",
            *_by_instance(runs, "shortcuts", known, _size),
            _what_counts(runs),
        ),
        "times_by_instance": StudyTable(
            "Times by instance",
            f"Seconds, as a mean over the repetitions, with the best in bold. {legend}",
            *_by_instance(runs, "seconds", {}, _rounded),
        ),
        "instances": StudyTable(
            "Instances",
            "Each graph is an instance at each k and ρ. An undirected edge counts once in m.",
            *_graphs(runs),
        ),
    }


def summary_table(runs: Selection) -> StudyTable:
    values = evaluation.summary(runs)

    def ratio(value: float, over: int, solved: int) -> str:
        return _rounded(value, 4) + (f" (on {over})" if 0 < over < solved else "")

    def p(value: float) -> str:
        return "< 0.001" if value < 0.001 else _rounded(value, 2)

    rows = [
        (
            *(row.algorithm, row.baseline, f"{row.solved} of {row.instances}", str(row.at_limit)),
            ratio(row.size_ratio, row.size_ratio_instances, row.instances),
            f"{row.size_wins}/{row.size_ties}/{row.size_losses}",
            p(row.size_p_holm),
            ratio(row.time_ratio, row.time_ratio_instances, row.instances),
            p(row.time_p_holm),
        )
        for row in values.itertuples()
    ]
    caption = (
        "Size and time are geometric means of the ratio to the baseline, over the instances that "
        "have one; below 1 is better. Wins, ties and losses are by size, and no "
        "solution loses to any. p is from Wilcoxon's two-sided signed-rank test, with Holm's "
        "correction."
    )
    text = pd.DataFrame(rows, columns=_SUMMARY_HEADER)
    baselines, note = set(text["baseline"]), ""
    if len(baselines) == 1:  # A column that says nothing would make it wider than a page.
        text, note = text.drop(columns="baseline"), f"The baseline is {baselines.pop()}."
    if set(text["at limit"]) == {"0"}:
        text = text.drop(columns="at limit")
    table = Table(list(text), text.to_numpy().tolist(), 1 if note else 2)
    return StudyTable("Summary", caption, values, table, f"{note} {_what_counts(runs)}".strip())


def _what_counts(runs: Selection) -> str:
    return f"Sizes count {mode(runs)}." if runs else ""


def _by_instance(
    runs: Selection, column: str, known: dict[str, np.ndarray], text: Callable[[float], str]
) -> tuple[pd.DataFrame, Table]:
    order = _in_order(runs)
    facts = runs.instances.assign(**known).loc[order, ["experiment", "graph", "k", "rho", *known]]
    values, in_time = evaluation.measured(runs, column), evaluation.finishing_times(runs).notna()
    best = (values.where(in_time) if column == "seconds" else values).min(axis=1)
    statuses = runs.rows.set_index(["instance", "algorithm"])["status"].to_dict()

    def cells(name: str) -> Iterator[str]:
        found = zip(
            order, *(each[order] for each in (values[name], best, in_time[name])), strict=True
        )
        for instance, value, least, is_in_time in found:
            if math.isnan(value):
                yield statuses.get((instance, name), _NONE).replace("_", " ")
            else:
                yield (Bold if value == least else str)(text(value) + "*" * (not is_in_time))

    columns = [_graph_names(facts), *(map(_size, facts[name]) for name in ("k", "rho", *known))]
    header = ["graph", "k", "ρ", *(name.replace("_", " ") for name in known), *values]
    rows = list(zip(*columns, *map(cells, values), strict=True))
    taken = {name: f"{name} (algorithm)" for name in (*facts, "format_version", "partial")}
    return facts.join(values.rename(columns=taken)), Table(header, rows, 1)


def _graphs(runs: Selection) -> tuple[pd.DataFrame, Table]:
    keys = ["experiment", "graph", "model", "parameters", "n", "m", "kind"]
    by_graph = runs.instances.loc[_in_order(runs)].groupby(keys, sort=False)[["k", "rho_rule"]]
    table = by_graph.agg(lambda values: ", ".join(map(str, dict.fromkeys(values)))).reset_index()
    columns = [_graph_names(table), table["model"], table["kind"], table["k"]]
    columns += [map(rho_label, table["rho_rule"]), map(str, table["n"]), map(str, table["m"])]
    rows = list(zip(*columns, strict=True))
    return table, Table(["graph", "model", "kind", "k", "ρ", "n", "m"], rows, 5)


def _in_order(runs: Selection) -> list[int]:
    names = ("variant", "size", "sample", "graph", "experiment", "k", "rho")
    facts = zip(*(map(by_value, runs.fact(name).tolist()) for name in names), strict=True)
    return [place for _, place in sorted(zip(facts, runs.places, strict=True))]


def _graph_names(facts: pd.DataFrame) -> pd.Series:
    """`small` and `large` may each have a graph of one name."""
    is_twice = facts.groupby("graph")["experiment"].transform("nunique") > 1
    return facts["graph"] + (" (" + facts["experiment"] + ")").where(is_twice, "")


def _size(value: float) -> str:
    return _NONE if math.isnan(value) else f"{value:.1f}".removesuffix(".0")


def _rounded(value: float, digits: int = 3) -> str:
    if math.isnan(value):
        return _NONE
    return f"{value:.{max(0, digits - 1 - math.floor(math.log10(value)))}f}"
