"""Each heuristic's time against the size of its problem."""

import pandas as pd

from krho.results.analysis.comparisons import main_k
from krho.results.analysis.questions.growth import LEAST_PAIRS, timed_runs
from krho.results.analysis.results import Results
from krho.results.analysis.runs import Runs
from krho.results.analysis.statistics import Estimate, geometric_mean
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.coverage import Coverage
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import styles


def growth(results: Results, sheet: Sheet) -> None:
    runs, style = results["large"], styles(results.heuristics)
    runs = runs.where(k=main_k(runs))
    coverage = Coverage(runs.own_heuristics)
    for _, part in runs.split("variant"):
        title = f"{labels.variant_title(part)}, k = {main_k(runs)}"
        ax = sheet.panel(title, "pairs: n · ρ", "nanoseconds per pair")
        places: list[tuple[float, float]] = []
        sizes = (same.run_by_all(runs.heuristics) for _, same in part.split("size"))
        for groups in filter(None, map(_by_pairs, sizes)):
            coverage.add(*groups.values())
            for name in runs.heuristics:
                curve = coverage.curve(ax, groups, name, _mean_time)
                times = [each.value for each in curve.values()]
                ax.plot(list(curve), times, lw=0.9, **style[name].line)
                places += zip(curve, times, strict=True)
        if not places:
            leave_empty(ax, f"No problem has {LEAST_PAIRS:,} pairs.")
            continue
        for axis, values in zip("xy", zip(*places, strict=True), strict=True):
            marks.log_scale(ax, axis, values, base=10)
    sheet.keys += [style[name].line_key(coverage.label(name)) for name in runs.heuristics]
    sheet.keys += coverage.keys
    sheet.caption(
        labels.conditions(runs),
        "A pair is a node and one of its ρ nearest, so a level line is time linear in n · ρ. Each "
        "line is one n, through its values of ρ, as geometric means over the runs on at least "
        f"{LEAST_PAIRS:,} pairs that ended by themselves. Threads per run: "
        f"{labels.span(runs.rows['threads'])}. Times are taken under the campaign's load.",
        coverage.sentence,
        labels.failures(runs, runs.heuristics),
    )


def _by_pairs(runs: Runs) -> dict[float, pd.DataFrame]:
    """For each ρ, the nanoseconds per pair of each heuristic, by the mean number of pairs."""
    seconds = pd.DataFrame({name: timed_runs(runs, name)["seconds"] for name in runs.heuristics})
    pairs = (runs.instances["n"] * runs.instances["rho"])[seconds.index]
    groups = {}
    for _, times in (1e9 * seconds.div(pairs, axis=0)).groupby(runs.instances["rho_rule"]):
        times = times.dropna(axis=1, how="all")
        if len(times := times.dropna(subset=times.columns.difference(runs.own_heuristics))):
            groups[geometric_mean(pairs[times.index]).value] = times.dropna(axis=1, how="all")
    return dict(sorted(groups.items()))


def _mean_time(times: pd.DataFrame, name: str) -> Estimate:
    return geometric_mean(times[name])
