"""The time that the exact algorithms take, against n and against σ."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from krho.results.analysis import paper, selection
from krho.results.analysis.by_instance import OPTIMUM
from krho.results.analysis.results import Results
from krho.results.analysis.statistics import mean, on_log_scale, rank_correlation
from krho.results.analysis.subset import Subset
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import GREY, Style

_OVERHANG = 1.5  # Nodes by which a limit's line passes its sizes.


def solve_time(results: Results, sheet: Sheet) -> None:
    runs = selection.first_samples(results.runs)
    names = runs.exact_algorithms
    sheet.styles |= {name: sheet.styles[name]._replace(dash="-") for name in names}
    for title, variant in labels.variant_panels(runs):
        for part in variant.by_processor(names):
            ax = sheet.panel(title + labels.processor(part), marks.NODES, "mean solve time (s)")
            if heights := [y for name in names for y in _draw_times(sheet, ax, part, name)]:
                marks.log_scale(ax, "y", heights, base=10, headroom=0.14)
                marks.size_axis(ax, part.values("size"))
            else:
                leave_empty(ax, labels.why_unsolved(part))
    sheet.keys += [Line2D([], [], c=GREY, ls=":", marker="^", label="time limit, runs that hit it")]
    sheet.legend(names)
    sheet.describe(
        runs,
        names,
        *(f"{name}: {runs.setup(name)}." for name in names),
        labels.further(results.runs, runs),
        labels.processors(runs, names),
    )


def _draw_times(sheet: Sheet, ax: Axes, runs: Subset, name: str) -> list[float]:
    """A line for each set-up, under its limit. Return the heights that the axis must hold."""
    heights, style = [], sheet.styles[name]
    for (limit, _), rows in runs.of(name).groupby(["time_limit", "threads"], dropna=False):
        solved = rows["seconds"].where(rows["status"] == "optimal").groupby(rows["size"])
        curve = {size: on_log_scale(mean(seconds.dropna())) for size, seconds in solved}
        marks.error_line(ax, curve, style)
        sheet.coverage.count(ax, curve)
        ax.hlines(limit, min(curve) - _OVERHANG, max(curve) + _OVERHANG, style.colour, ":", lw=1)
        for size, hit in (rows["status"] == "time_limit").groupby(rows["size"]):
            if hit.any():
                ax.plot(size, limit, "^", c=style.colour, ms=6)
                marks.label(ax, f"{hit.sum()}/{len(hit)}", (size, limit), (0, 5), size=7)
        heights += [limit, *marks.ends(curve)]
    return [height for height in heights if height > 0]


def time_against_ratio(results: Results, sheet: Sheet) -> None:
    runs = selection.first_samples(results.runs)
    is_easy = [v.is_as_in_paper and v.family in paper.POWER_LAW_MODELS for v in runs.whole.variants]
    shown = runs.keep([not is_easy[variant] for variant in runs.fact("variant")])
    if runs and not (shown and runs.exact_algorithms):
        leave_empty(sheet.panel(), "No exact algorithm ran on Gilbert graphs or an added model.")
        return
    names = runs.shown("dp")
    sheet.columns = 4 if len(runs.exact_algorithms) == 2 else 3
    for title, variant in labels.variant_panels(shown):
        timed = ((a, part) for a in runs.exact_algorithms for part in variant.by_processor([a]))
        for algorithm, every_size in timed:
            part = selection.scatter_graphs(every_size, algorithm)
            solved = part.proven_seconds(algorithm).index
            counts = f"n = {part.values('size')[0]}: {len(solved)} of {len(part.of(algorithm))}"
            heading = f"{title}\n{algorithm}, {counts} solved{labels.processor(part)}"
            ax = sheet.panel(heading, "approximation factor σ", "solve time (s)")
            points = {name: selection.time_and_ratio(part, algorithm, name) for name in names}
            if not any(map(len, points.values())):
                leave_empty(ax, f"{algorithm} solved no instance that has a ratio σ.")
                continue
            divided = part.keep(np.isin(part.places, solved) & (part.sizes(OPTIMUM) > 0))
            sheet.coverage.add(divided.shared(others=runs.own_heuristics))
            for name, each in points.items():
                ax.plot(each["ratio"], each["seconds"], **sheet.styles[name].point.line)
            marks.log_scale(ax, "y", pd.concat(points.values())["seconds"], base=10, headroom=0.18)
            setup = f"{algorithm} at {counts} solved ({part.setup(algorithm)})."
            sheet.caption(setup, labels.failures(part, [algorithm]))
            if "dp" in points:
                _write_correlation(ax, points["dp"])
    sheet.legend(names, key=Style.point_key)
    sheet.describe(shown, names, labels.processors(shown, shown.exact_algorithms))


def _write_correlation(ax: Axes, points: pd.DataFrame) -> None:
    value, low, high, _ = rank_correlation(points["ratio"], points["seconds"])
    if pd.notna(value):
        text = f"dp: rank correlation {value:.2f} (95%: {low:.2f} to {high:.2f})"
        ax.text(0.5, 0.97, text, transform=ax.transAxes, ha="center", va="top", size=8)
