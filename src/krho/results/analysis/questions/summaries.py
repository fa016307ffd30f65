"""The summary tables of these questions."""

from collections.abc import Iterator

import pandas as pd

from krho.results.analysis.by_instance import LOWER_BOUND
from krho.results.analysis.questions.crossing import Crossing, crossing, ratio_by_share
from krho.results.analysis.questions.growth import growth, timed_runs
from krho.results.analysis.questions.stepping import DepthAndWork, depth_and_work
from krho.results.analysis.results import Results
from krho.results.analysis.runs import Runs
from krho.results.analysis.summaries import (
    APART,
    COMPARISON,
    SETTING,
    VARIANT,
    Cells,
    compare,
    key_cells,
)

_KEYS = [*VARIANT, *SETTING]


def certified(results: Results) -> pd.DataFrame:
    """Each heuristic against the lower bound, on the large and the real graphs."""
    rows = [
        cells | row
        for cells, part in _groups(results, "large", "real")
        for row in compare(part, part.heuristics, LOWER_BOUND)
    ]
    return pd.DataFrame(rows, columns=["experiment", *_KEYS, "size", *COMPARISON])


def stepping(results: Results) -> pd.DataFrame:
    """Radius stepping with each heuristic's shortcuts, and with none."""
    rows = [
        cells | {"algorithm": name} | means._asdict()
        for cells, part in _groups(results, "small", "large", "real")
        for name, means in depth_and_work(part).items()
    ]
    columns = ["experiment", *_KEYS, "size", "algorithm", *DepthAndWork._fields]
    return pd.DataFrame(rows, columns=columns)


def crossings(runs: Runs) -> pd.DataFrame:
    """Where pair shortcutting overtakes set alignment, per variant, k and size."""
    keys, rows = [*(key for key in _KEYS if key != "rho_rule"), "size"], []
    for _, part in runs.split("variant", *(key for key in APART if key != "rho_rule"), "size"):
        if curve := ratio_by_share(part):
            facts = max(each.samples for each in curve.values()), part.fact("n").mean()
            rows.append([*key_cells(part, keys).values(), *facts, *crossing(curve)])
    shares = [f"share_{name}".removesuffix("_value") for name in Crossing._fields]
    return pd.DataFrame(rows, columns=[*keys, "graphs", "mean_n", *shares])


def growths(runs: Runs) -> pd.DataFrame:
    """How each heuristic's time grows, per variant, k and number of threads."""
    keys, rows = [key for key in _KEYS if key != "rho_rule"], []
    for _, part in runs.split("variant", *(key for key in APART if key != "rho_rule")):
        for name in runs.heuristics:
            for threads, timed in timed_runs(part, name).groupby("threads"):
                count, per_pair, in_n, in_rho = growth(timed)
                fit = count, per_pair, *in_n[:3], *in_rho[:3]
                rows.append([*key_cells(part, keys).values(), name, threads, *fit])
    powers = [f"power_of_{name}{end}" for name in ("n", "rho") for end in ("", "_low", "_high")]
    columns = [*keys, "algorithm", "threads", "runs", "nanoseconds_per_pair", *powers]
    return pd.DataFrame(rows, columns=columns)


def _groups(results: Results, *experiments: str) -> Iterator[tuple[Cells, Runs]]:
    """Generated graphs by size, and real ones by category."""
    for experiment in experiments:
        finer = [] if experiment == "real" else ["size"]
        for _, part in results[experiment].split("variant", *APART, *finer):
            yield {"experiment": experiment} | key_cells(part, [*_KEYS, *finer]), part
