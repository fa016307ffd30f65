"""What do shortcuts buy? The depth and work of radius stepping, with them and without."""

import math
from typing import NamedTuple

import pandas as pd

from krho.results.analysis.runs import Runs
from krho.results.analysis.statistics import geometric_mean

NO_SHORTCUTS = "no shortcuts"


class DepthAndWork(NamedTuple):
    """Geometric means over `instances`. A user's algorithm may lack `missing` further ones."""

    instances: int
    missing: int
    substeps: float
    relaxations_per_arc: float


def depth_and_work(runs: Runs) -> dict[str, DepthAndWork]:
    """For NO_SHORTCUTS and each heuristic, on the instances that all built-in ones share.

    The runs on one instance search from the same sources, so they agree without shortcuts.
    """
    rows = runs.rows[runs.rows["plain_relaxations"] > 0]
    rows = rows[rows["algorithm"].isin(runs.heuristics)]
    if rows.empty:
        return {}
    depth, work = (_by_algorithm(rows, column) for column in ("substeps", "relaxations"))
    depth = depth.dropna(subset=depth.columns.difference(runs.own_heuristics))
    arcs = runs.instances["m"] * (2 - runs.instances["directed"])
    found = {}
    for name in (NO_SHORTCUTS, *runs.heuristics):
        if name in depth and len(own := depth[name].dropna()):
            per_arc = work[name][own.index] / arcs[own.index]
            means = geometric_mean(own).value, geometric_mean(per_arc).value
            found[name] = DepthAndWork(len(own), len(depth) - len(own), *means)
        elif name in runs.own_heuristics:  # So that its absence shows.
            found[name] = DepthAndWork(0, len(depth), math.nan, math.nan)
    return found


def _by_algorithm(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    table = rows.pivot(index="instance", columns="algorithm", values=column)
    return table.assign(**{NO_SHORTCUTS: rows.groupby("instance")[f"plain_{column}"].first()})
