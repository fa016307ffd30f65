"""The one place where repetitions are merged, so that every statistic's sample is an instance."""

import pandas as pd

from krho.errors import InputError
from krho.results.tables.columns import STEPPING_COLUMNS
from krho.results.tables.csv_tables import FAILURES

# How a run can end, from the best way to the worst.
STATUSES = ("optimal", "feasible", "bound", "time_limit", "out_of_memory", *FAILURES)
_KEY = ["instance", "algorithm"]
_AVERAGED = ["shortcuts", "seconds", "cpu_seconds", *STEPPING_COLUMNS]
_LARGEST = ["peak_mb", "lower_bound"]


def merge_repetitions(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per instance and algorithm, with the mean size and time, and the worst status.

    If one repetition has no solution, the row has none: a mean of the others would flatter.
    """
    if (repeats := runs[runs.duplicated([*_KEY, "repetition"])]).size:
        graph, algorithm = repeats.iloc[0][["graph", "algorithm"]]
        raise InputError(f"the result table has two rows for {algorithm} on {graph}")
    if not runs.duplicated(_KEY).any():
        return runs
    groups = runs.groupby(_KEY)
    is_whole = groups[_AVERAGED].transform("count").eq(groups["status"].transform("size"), axis=0)
    means = groups[_AVERAGED].transform("mean").where(is_whole)
    badness = runs["status"].map({status: rank for rank, status in enumerate(STATUSES)}).fillna(0)
    worst = badness.groupby([runs[name] for name in _KEY]).idxmax().sort_values()
    return runs.assign(**means, **groups[_LARGEST].transform("max")).loc[worst]
