"""The time that the exact algorithms take, against n and against σ."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from krho.analysis import paper
from krho.analysis.comparisons import scatter_size, time_and_ratio
from krho.analysis.results import Results
from krho.analysis.runs import Runs
from krho.analysis.statistics import mean, rank_correlation
from krho.figures import labels, marks
from krho.figures.sheet import Sheet, leave_empty
from krho.figures.style import BLACK, MODEL_STYLES, SPARE_DASHES, Style, styles

_TIME = "mean solve time of solved instances (s)"
_DASHES = ("-", "--", *SPARE_DASHES)
_NO_EXACT = "No exact algorithm ran in this experiment."


def solve_time(results: Results) -> Sheet:
    runs, sheet = results["small"], Sheet()
    algorithms = runs.exact_algorithms
    if runs and not algorithms:
        leave_empty(sheet.panel(), _NO_EXACT)
        return sheet
    style = {m: s._replace(dash="-") for m, s in styles(runs.values("model"), MODEL_STYLES).items()}
    sheet.keys += [style[m].line_key(labels.model_title(runs, m)) for m in runs.values("model")]
    dashes = {name: _DASHES[index % len(_DASHES)] for index, name in enumerate(algorithms)}
    settings = runs.split("k", "rho_rule")
    for _, part in settings:
        suffix = f"\n{labels.setting(part)}" if len(settings) > 1 else ""
        for name in algorithms:
            ax = sheet.panel(f"{name} ({runs.setup(name)}){suffix}", marks.NODES, _TIME)
            if _draw_times(ax, part, {name: dashes[name]}, style):
                ax.set_ylim(bottom=0)
                marks.size_axis(ax, sorted(set(part.of(name)["size"])))
            else:
                leave_empty(ax, f"{name} solved none of its {len(part.of(name))} instances.")
        if len(algorithms) > 1:
            ax = sheet.panel(f"On the instances that each solved{suffix}", marks.NODES, _TIME)
            if drawn := _draw_times(ax, part, dashes, style):
                marks.log_scale(ax, "y", marks.ends(*drawn), base=10)
            else:
                leave_empty(ax, "No instance was solved by every exact algorithm.")
    if len(algorithms) > 1:
        sheet.keys += [Style(BLACK, "", dashes[name]).line_key(name) for name in algorithms]
    sheet.caption(
        labels.conditions(runs),
        "Error bars are two standard errors. Unsolved instances are left out, so a mean may "
        f"understate the time. A filled marker means under {paper.WELL_SOLVED:.0%} solved.",
        labels.failures(runs, algorithms),
    )
    return sheet


def _draw_times(
    ax: Axes, runs: Runs, dashes: dict[str, Any], style: dict[str, Style]
) -> list[marks.Series]:
    """A line per model and algorithm, over the instances that all these algorithms solved."""
    drawn: list[marks.Series] = []
    for (model,), part in runs.split("model"):
        seconds = pd.DataFrame({name: part.proven_seconds(name) for name in dashes}).dropna()
        by_size = dict(list(seconds.groupby(part.instances["size"][seconds.index])))
        attempts = pd.DataFrame({name: part.of(name)["size"] for name in dashes}).dropna()
        attempted = attempts.iloc[:, 0].value_counts()
        poor = [n for n, each in by_size.items() if len(each) / attempted[n] < paper.WELL_SOLVED]
        for name, dash in dashes.items() if by_size else ():
            series = {size: mean(each[name]) for size, each in by_size.items()}
            marks.error_line(ax, series, style[model]._replace(dash=dash))
            heights = [series[size].value for size in poor]
            ax.plot(poor, heights, ls="", marker=style[model].marker, color=style[model].colour)
            drawn.append(series)
    if drawn:
        marks.size_axis(ax, sorted({size for series in drawn for size in series}))
    return drawn


def time_against_ratio(results: Results) -> Sheet:
    runs, sheet = results["small"], Sheet()
    if runs and not runs.exact_algorithms:
        leave_empty(sheet.panel(), _NO_EXACT)
        return sheet
    shown = runs.keep(~runs.instances["model"].isin(paper.POWER_LAW_MODELS))
    if runs and not shown:
        leave_empty(sheet.panel(), "This figure is for Gilbert graphs and added models: none ran.")
        return sheet
    names, style = runs.present(["dp", *runs.own_heuristics]), styles(runs.heuristics)
    sheet.keys += [style[name]._replace(dash="").line_key(name) for name in names]
    for title, part in labels.model_panels(shown):
        for algorithm in runs.exact_algorithms:
            size = scatter_size(part, algorithm)
            at_size = part.where(size=size)
            attempted, solved = len(at_size.of(algorithm)), len(at_size.proven_seconds(algorithm))
            outcome = (
                f", n = {size}: {solved / attempted:.0%} of {attempted} solved" if solved else ""
            )
            heading = f"{title}\n{algorithm}{outcome}"
            ax = sheet.panel(heading, "approximation factor σ", "solve time (s)")
            points = {name: time_and_ratio(at_size, algorithm, name) for name in names}
            if not any(map(len, points.values())):
                leave_empty(ax, f"{algorithm} solved no instance that has a ratio σ.")
                continue
            for name, each in points.items():
                ax.plot(each["ratio"], each["seconds"], **style[name]._replace(dash="").line)
            ax.set_ylim(0, 1.15 * ax.get_ylim()[1])
            if "dp" in points:
                _write_correlation(ax, points["dp"])
    sheet.caption(
        labels.conditions(shown),
        "A point is a solved instance, and σ is the heuristic's size over the optimum. The size is "
        f"the nearest to the paper's n = {paper.SCATTER_SIZE} with enough solved instances.",
        labels.failures(shown, runs.exact_algorithms),
    )
    return sheet


def _write_correlation(ax: Axes, points: pd.DataFrame) -> None:
    value, low, high, _ = rank_correlation(points["ratio"], points["seconds"])
    if pd.notna(value):
        text = f"dp: rank correlation {value:.2f} (95%: {low:.2f} to {high:.2f})"
        ax.text(0.5, 0.97, text, transform=ax.transAxes, ha="center", va="top", size=8)
