"""The field's standard evaluation of algorithms. docs/evaluation.md defines each statistic."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from krho.results.analysis.selection import Selection
from krho.results.analysis.statistics import geometric_mean, holm, signed_rank_test

_TICK = 1e-6  # Times are recorded in whole microseconds.


def measured(runs: Selection, column: str) -> pd.DataFrame:
    """A row per instance and a column per algorithm, with NaN where that has no solution."""
    rows = runs.rows[runs.rows["shortcuts"].notna()]
    table = rows.pivot(index="instance", columns="algorithm", values=column)
    table = table.reindex(index=runs.places, columns=runs.algorithms).astype(float)
    return table.clip(lower=_TICK) if column == "seconds" else table


def finishing_times(runs: Selection) -> pd.DataFrame:
    """The times, with NaN also where a run reached its limit: it would have needed longer."""
    rows = runs.repetitions
    overdue = rows[(rows["status"] == "time_limit") | (rows["seconds"] > rows["time_limit"])]
    times = measured(runs, "seconds")
    for name, late in overdue.groupby("algorithm")["instance"]:
        if name in times:
            times.loc[late, name] = math.nan
    return times


def groups(runs: Selection) -> list[tuple[list[str], Selection]]:
    """Sets of algorithms, each with the instances that all of them ran on, the most runs first.

    There is one set, unless the config keeps some algorithms to a part of the instances.
    """
    ran = {name: mask for name in runs.algorithms if (mask := runs.ran(name)).any()}
    masks = list({mask.tobytes(): mask for mask in ran.values()}.values())
    if runs.chosen and ran:
        masks = [np.all(masks, axis=0)]
    found = [
        ([name for name in ran if ran[name][mask].all()], runs.keep(mask))
        for mask in masks
        if mask.any()
    ]
    found.sort(key=lambda group: -len(group[0]) * len(group[1]))
    compared = {name for names, _ in found if len(names) > 1 for name in names}
    return [(names, part) for names, part in found if len(names) > 1 or names[0] not in compared]


def ratios_to_best(values: pd.DataFrame) -> pd.DataFrame:
    """Each value over the least of its row. 0/0 is 1, and a missing value is infinite."""
    best = values.min(axis=1)
    return values.div(best, axis=0).mask(values.eq(best, axis=0), 1).fillna(math.inf)


def summary(runs: Selection) -> pd.DataFrame:
    """Each algorithm against the baseline, and against its version in the first folder."""
    values = {"size": measured(runs, "shortcuts"), "time": measured(runs, "seconds")}
    at_limit = values["time"].notna() & finishing_times(runs).isna()
    rows = []
    for name, baseline in _pairs(runs):
        both = runs.ran(name) & runs.ran(baseline)
        row = {"algorithm": name, "baseline": baseline, "instances": both.sum()}
        row["solved"] = values["size"][name][both].count()
        row["at_limit"] = at_limit[name][both].sum()
        for kind, table in values.items():
            cells = _compared(table[name].to_numpy()[both], table[baseline].to_numpy()[both])
            cells["p"] = math.nan if name == baseline else cells["p"]
            row |= {f"{kind}_{key}": value for key, value in cells.items()}
        rows.append(row)
    table = pd.DataFrame(rows)
    for kind in values if rows else ():
        column = f"{kind}_p"
        table.insert(table.columns.get_loc(column) + 1, f"{column}_holm", holm(table[column]))
    return table


def baseline_of(runs: Selection) -> str:
    """The selection's baseline if it is among the algorithms, and else the first of them."""
    return runs.baseline if runs.baseline in runs.algorithms else runs.algorithms[0]


def _pairs(runs: Selection) -> Iterator[tuple[str, str]]:
    if not runs.algorithms:
        return
    baseline = baseline_of(runs)
    yield from ((name, baseline) for name in dict.fromkeys([baseline, *runs.algorithms]))
    if "plain_name" in runs.rows:
        rows = runs.rows[runs.rows["algorithm"].isin(runs.algorithms)]
        for first, *later in rows.groupby("plain_name")["algorithm"].unique():
            yield from ((name, first) for name in later if baseline not in (name, first))


def _compared(own: np.ndarray, other: np.ndarray) -> dict[str, Any]:
    """No solution is worse than any, and two of them are a tie."""
    has_ratio = (own > 0) & (other > 0)
    ratio = geometric_mean(own[has_ratio] / other[has_ratio])
    own, other = np.nan_to_num(own, nan=math.inf), np.nan_to_num(other, nan=math.inf)
    with np.errstate(divide="ignore"):
        gaps = np.log(own[own != other] / other[own != other])
    return {
        **{"ratio": ratio.value, "ratio_low": ratio.low, "ratio_high": ratio.high},
        **{"ratio_instances": ratio.samples, "wins": (gaps < 0).sum()},
        **{"ties": len(own) - len(gaps), "losses": (gaps > 0).sum()},
        "p": signed_rank_test(gaps) if len(own) else math.nan,
    }
