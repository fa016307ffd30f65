"""A study's tables, each with all its digits for CSV and rounded for reading."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import pandas as pd

from krho.results.analysis import evaluation, groups
from krho.results.analysis.subset import Subset
from krho.results.analysis.variants import by_value
from krho.results.analysis.view import View
from krho.results.figures.layout import labels
from krho.results.figures.text_tables import Bold, Table

_NONE = "–"


class StudyTable(NamedTuple):
    title: str
    caption: str
    values: pd.DataFrame
    text: Table
    note: str = ""  # What the table cannot be read without.


def study_tables(runs: Subset, view: View) -> dict[str, StudyTable]:
    """By their names in `inventory.STUDY_TABLES`."""
    legend = f"{_NONE} means that an algorithm did not run, and * that it reached its time limit."
    return {
        "summary": summary_table(runs, view),
        "by_group": _by_group(runs, view),
        "by_instance": StudyTable(
            "Sizes by instance",
            "The number of shortcuts, as a mean over the repetitions, with the best in bold. The "
            f"best known size is the smallest of any single run. {legend}",
            *_by_instance(runs, view, "size", ["best_known", "lower_bound"], _size),
            _what_counts(runs),
        ),
        "times_by_instance": StudyTable(
            "Times by instance",
            f"Seconds, as a mean over the repetitions, with the best in bold. {legend}",
            *_by_instance(runs, view, "time", [], _rounded),
        ),
        "instances": StudyTable(
            "Instances",
            "Each graph is an instance at each k and ρ. An undirected edge counts once in m.",
            *_graphs(runs, view),
        ),
    }


def summary_table(runs: Subset, view: View) -> StudyTable:
    measures = evaluation.measures(runs, view)
    values, rows = evaluation.summary(runs, measures), []
    for row in values.to_dict("records"):
        cells = [view.label(row["algorithm"]), view.label(row["baseline"])]
        cells += [f"{row['solved']} of {row['instances']}", str(row["at_limit"])]
        for name in measures:
            over, p = row[f"{name}_ratio_instances"], row[f"{name}_p_holm"]
            cells.append(_rounded(row[f"{name}_ratio"], 4) + _over(over, row["instances"]))
            cells.append("< 0.001" if p < 0.001 else _rounded(p, 2))
        tally = "/".join(str(row[f"{measures[0]}_{end}"]) for end in ("wins", "ties", "losses"))
        rows.append([*cells[:5], tally, *cells[5:]])
    names = [view.of_measure(name).removesuffix(" (s)") for name in measures]
    first, *others = (text for name in names for text in (name, "p"))
    header = ["algorithm", "baseline", "solved", "at limit", first, "wins/ties/losses", *others]
    caption = (
        "Each measure is the geometric mean of the ratio to the baseline, over the instances that "
        "have one; below 1 is better. Times are compared only within a processor. Wins, ties and "
        f"losses are by {first}, and no solution loses to any. p is from Wilcoxon's two-sided "
        "signed-rank test of the measure before it, with Holm's correction."
    )
    baselines = {row[1] for row in rows}
    note = f"The baseline is {min(baselines)}." if len(baselines) == 1 else ""
    idle = {1: bool(note), 3: all(row[3] == "0" for row in rows)}  # They would only make it wider.
    header, *rows = ([c for at, c in enumerate(row) if not idle.get(at)] for row in (header, *rows))
    table = Table(header, rows, 1 if note else 2)
    return StudyTable("Summary", caption, values, table, f"{note} {_what_counts(runs)}".strip())


def _by_group(runs: Subset, view: View) -> StudyTable:
    columns, measures = groups.group_by(runs, view), evaluation.measures(runs, view)
    values, rows = groups.by_group(runs, columns, measures), []
    keys = dict(zip(columns, values, strict=False))
    if "model" in keys and runs.column("model") == runs.column("family"):
        keys.pop("family", None)
    keys |= {"processor": "processor"} if "processor" in values else {}
    records = values.to_dict("records")
    for _, found in itertools.groupby(records, lambda row: [row[key] for key in keys.values()]):
        group = list(found)
        for row in group:
            cells = [labels.value(view, name, row[key]) or _NONE for name, key in keys.items()]
            cells.append(view.label(row["algorithm"]))
            lack = f" of {row['group_instances']}" * (row["instances"] < row["group_instances"])
            cells.append(f"{row['instances']}{lack}")
            for name in measures:
                rivals = [other[name] for other in group if not math.isnan(other[name])]
                is_best = len(rivals) > 1 and math.isclose(row[name], min(rivals))
                text = _rounded(row[name]) + _over(row[f"{name}_instances"], row["instances"])
                cells.append(Bold(text) if is_best else text)
            rows.append(cells)
    header = [*map(view.of_column, keys), "algorithm", "instances", *map(view.of_measure, measures)]
    caption = (
        "Geometric means over the instances that all algorithms of a group solved, with the best "
        "in bold. A mean leaves out the instances on which one of them has a value of 0, or none."
    )
    pooled = {name for _, part in runs.grouped(*columns) for name in groups.varying(part)}
    names = ", ".join(view.of_column(name) for name in groups.varying(runs) if name in pooled)
    note = f"A row pools several values of {names}. " * bool(names) + _what_counts(runs)
    return StudyTable("By group", caption, values, Table(header, rows, len(keys) + 1), note)


def _over(count: int, instances: int) -> str:
    return f" (on {count})" if 0 < count < instances else ""


def _what_counts(runs: Subset) -> str:
    return f"Sizes count {labels.mode(runs)}." if runs else ""


def _by_instance(
    runs: Subset, view: View, measure: str, known: list[str], text: Callable[[float], str]
) -> tuple[pd.DataFrame, Table]:
    """An instance has a row of times for each processor, so that the times of a row are alike."""
    parts = evaluation.alike(runs, measure)
    apart, numbers = ["processor"] if parts[0].processor else [], ["k", "rho", *known]
    columns = [*apart, "experiment", "graph", *numbers]
    reserved = (*columns, "format_version", "partial", "processor")
    taken = {name: f"{name} (algorithm)" for name in reserved}
    frames, rows = [], list[tuple[str, ...]]()
    for part in parts:
        facts = part.instances.assign(processor=part.processor, lower_bound=part.fact("best_bound"))
        facts = facts.loc[_in_order(part), columns]
        frames.append(facts.join(part.measured(measure).rename(columns=taken)))
        cells = [*(facts[name] for name in apart), _graph_names(facts, view)]
        cells += [map(_size, facts[name]) for name in numbers]
        rows += zip(*cells, *_cells(part, facts.index, measure, text), strict=True)
    header = [*apart, "graph", "k", "ρ", *(name.replace("_", " ") for name in known)]
    header += map(view.label, runs.algorithms)
    return pd.concat(frames), Table(header, rows, len(apart) + 1)


def _cells(
    runs: Subset, order: pd.Index, measure: str, text: Callable[[float], str]
) -> Iterator[list[str]]:
    """Each algorithm's column: its value on each instance, or else how its run ended."""
    values = runs.measured(measure).loc[order]
    in_time = evaluation.finishing_times(runs).loc[order].notna()
    best = (values.where(in_time) if measure == "time" else values).min(axis=1)
    for name in values:
        endings = runs.of(name)["status"].str.replace("_", " ").reindex(order, fill_value=_NONE)
        found = zip(values[name], best, in_time[name], endings, strict=True)
        yield [
            ending
            if math.isnan(value)
            else (Bold if value == least else str)(text(value) + "*" * (not is_in_time))
            for value, least, is_in_time, ending in found
        ]


def _graphs(runs: Subset, view: View) -> tuple[pd.DataFrame, Table]:
    keys = ["experiment", "graph", "model", "parameters", "n", "m", "kind", "family"]
    by_graph = runs.instances.loc[_in_order(runs)].groupby(keys, sort=False)[["k", "rho_rule"]]
    table = by_graph.agg(lambda values: ", ".join(map(str, dict.fromkeys(values)))).reset_index()
    shown = table.assign(
        graph=_graph_names(table, view),
        model=table["model"].map(view.label),
        rho_rule=table["rho_rule"].map(labels.rho_label),
    ).rename(columns={"rho_rule": "ρ"})
    header = ["graph", "model", "kind", "k", "ρ", "n", "m"]
    return table, Table(header, shown[header].astype(str).to_numpy().tolist(), 5)


def _in_order(runs: Subset) -> list[int]:
    names = ("variant", "size", "sample", "graph", "experiment", "k", "rho")
    facts = zip(*(map(by_value, runs.fact(name).tolist()) for name in names), strict=True)
    return [place for _, place in sorted(zip(facts, runs.places, strict=True))]


def _graph_names(facts: pd.DataFrame, view: View) -> pd.Series:
    """`small` and `large` may each have a graph of one name."""
    is_twice = facts.groupby("graph")["experiment"].transform("nunique") > 1
    return facts["graph"].map(view.label).astype(str) + (" (" + facts["experiment"] + ")").where(
        is_twice, ""
    )


def _size(value: float) -> str:
    return _NONE if math.isnan(value) else f"{value:.1f}".removesuffix(".0")


def _rounded(value: float, digits: int = 3) -> str:
    if math.isnan(value):
        return _NONE
    return f"{value:.{max(0, digits - 1 - math.floor(math.log10(value or 100)))}f}"
