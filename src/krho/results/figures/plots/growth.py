"""Each heuristic's time against the size of its problem."""

import numpy as np
import pandas as pd
import scipy  # It loads `stats`, which takes a second, only on first use.

from krho.results.analysis import paper
from krho.results.analysis.results import Results
from krho.results.analysis.statistics import CONFIDENCE, Estimate, geometric_mean
from krho.results.analysis.subset import Subset
from krho.results.analysis.summaries import OVER_RHO, grouped
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import styles

# A smaller run is mostly the fixed cost of a call. To choose runs by their time would bias the fit.
LEAST_PAIRS = 100_000
# Times that differ in one of these are never fitted together.
_SETUP = ["threads", "processor"]


def growth(results: Results, sheet: Sheet) -> None:
    runs = results.runs.where(k=results.runs.main_k).run_by_all(paper.HEURISTICS)
    sheet.styles = styles(results.algorithms, distinct=True)
    parts = [p for _, same in runs.split("variant") for p in same.by_processor(runs.heuristics)]
    names: list[str] = []
    missing: set[str] = set()
    for across, held in ("rho_rule", "size"), ("size", "rho_rule"):
        for part in parts if across == "rho_rule" or len(runs.values("size")) > 1 else ():
            panel = part.where(**{held: part.values(held)[-1]})
            names += (drawn := _draw_panel(sheet, panel, across))
            missing |= {name for name in runs.heuristics if panel.ran(name).any()} - {*drawn}
    sheet.legend(dict.fromkeys(names))
    partly = ", ".join(name for name in runs.heuristics if name in missing or name not in names)
    sheet.describe(
        runs,
        runs.heuristics,
        f"Left out where they ran on only some of the graphs: {partly}." * bool(partly),
        f"Threads per run: {labels.span(runs.rows['threads'])}.",
        labels.processors(runs, runs.heuristics),
    )


def _draw_panel(sheet: Sheet, runs: Subset, across: str) -> list[str]:
    """Return the names of its lines: the heuristics that ran on the most graphs."""
    graphs = {name: runs.ran(name).sum() for name in runs.heuristics}
    names = [name for name in graphs if graphs[name] == max(graphs.values())]
    rule, size = labels.rho_label(runs.values("rho_rule")[-1]), runs.values("size")[-1]
    held, xlabel = (f"ρ = {rule}", marks.NODES) if across == "size" else (f"n = {size}", "ρ")
    title = f"{labels.variant_title(runs)}\n{held}{labels.processor(runs)}"
    ax = sheet.panel(title, xlabel, "nanoseconds per pair")
    times = pd.DataFrame({name: _timed_runs(runs, name)["per_pair"] for name in names}, runs.places)
    times = times.dropna(subset=times.columns[times.count() > 0].difference(runs.own_heuristics))
    values = runs.values(across)
    groups = {x: times[runs.instances[across][times.index] == v] for x, v in enumerate(values)}
    sheet.coverage.add(*groups.values())
    curves = {name: sheet.coverage.curve(ax, groups, name, geometric_mean) for name in names}
    if not times.count().any():
        leave_empty(ax, "No run ended by itself.")
        return names
    for name, curve in curves.items():
        ax.plot(list(curve), [each.value for each in curve.values()], **sheet.styles[name].line)
    marks.log_scale(ax, "y", [y.value for curve in curves.values() for y in curve.values()], 10)
    marks.name_ticks(ax.xaxis, [labels.rho_label(str(value)) for value in values])
    return names


def growth_table(results: Results) -> pd.DataFrame:
    """How each heuristic's time grows, per variant, k, number of threads and processor."""
    rows = []
    for cells, part in grouped(results.runs, OVER_RHO):
        for name in part.heuristics:
            every = _timed_runs(part, name)
            for setup, timed in every[every["n"] * every["rho"] >= LEAST_PAIRS].groupby(_SETUP):
                fit = len(timed), geometric_mean(timed["per_pair"]).value, *_powers(timed)
                rows.append([*cells.values(), name, *setup, *fit])
    powers = [f"power_of_{name}{end}" for name in ("n", "rho") for end in ("", "_low", "_high")]
    columns = [*OVER_RHO, "algorithm", *_SETUP, "runs", "nanoseconds_per_pair", *powers]
    return pd.DataFrame(rows, columns=columns)


def _timed_runs(runs: Subset, algorithm: str) -> pd.DataFrame:
    """The rows whose time is that of a whole run, with its nanoseconds `per_pair`."""
    rows = runs.of(algorithm)
    is_whole = (rows["status"] == "feasible") & ~(rows["seconds"] >= 0.9 * rows["time_limit"])
    rows = rows[is_whole & (rows["seconds"] > 0) & (rows["rho"] > 0)]
    return rows.assign(per_pair=1e9 * rows["seconds"] / (rows["n"] * rows["rho"]))


def _powers(rows: pd.DataFrame) -> list[float]:
    """Of n and of ρ, each with its interval, by least squares on the logarithms.

    A power needs two sizes, or two rules for ρ.
    """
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
        margins = errors * scipy.stats.t.ppf((1 + CONFIDENCE) / 2, freedom)
        for name, value, margin in zip(varied, fit[1:], margins[1:], strict=True):
            exponents[name] = Estimate(value, value - margin, value + margin, len(rows))
    return [end for name in ("n", "rho") for end in exponents.get(name, Estimate())[:3]]
