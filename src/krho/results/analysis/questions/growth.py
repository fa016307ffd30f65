"""Do the heuristics make efficient implementations? How their time grows with n and ρ."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from krho.results.analysis.runs import Runs
from krho.results.analysis.statistics import CONFIDENCE, Estimate, geometric_mean

# A smaller run is mostly the fixed cost of a call. To choose runs by their time would bias the fit.
LEAST_PAIRS = 100_000


class Growth(NamedTuple):
    """Time grows as n ** `in_n` · ρ ** `in_rho`. A pair is a source and one of its ρ nearest."""

    runs: int
    nanoseconds_per_pair: float
    in_n: Estimate
    in_rho: Estimate


def timed_runs(runs: Runs, algorithm: str) -> pd.DataFrame:
    """The rows whose time is that of a whole run, on a problem large enough to count."""
    rows = runs.of(algorithm)
    is_whole = (rows["status"] == "feasible") & ~(rows["seconds"] >= 0.9 * rows["time_limit"])
    return rows[is_whole & (rows["n"] * rows["rho"] >= LEAST_PAIRS) & (rows["seconds"] > 0)]


def growth(rows: pd.DataFrame) -> Growth:
    """Least squares on the logarithms. An exponent needs two sizes, or two rules for ρ."""
    per_pair = geometric_mean(1e9 * rows["seconds"] / (rows["n"] * rows["rho"])).value
    varied = [
        name for name, rule in (("n", "size"), ("rho", "rho_rule")) if rows[rule].nunique() > 1
    ]
    design = np.column_stack([np.ones(len(rows)), np.log(rows[varied].to_numpy(float))])
    exponents, freedom = {}, len(rows) - design.shape[1]
    if freedom > 0 and np.linalg.matrix_rank(design) == design.shape[1]:
        times = np.log(rows["seconds"].to_numpy(float))
        fit = np.linalg.lstsq(design, times)[0]
        variance = ((times - design @ fit) ** 2).sum() / freedom
        errors = np.sqrt(variance * np.linalg.inv(design.T @ design).diagonal())
        margins = errors * stats.t.ppf((1 + CONFIDENCE) / 2, freedom)
        for name, value, margin in zip(varied, fit[1:], margins[1:], strict=True):
            exponents[name] = Estimate(value, value - margin, value + margin, len(rows))
    return Growth(len(rows), per_pair, *(exponents.get(name, Estimate()) for name in ("n", "rho")))
