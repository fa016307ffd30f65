"""The trends against swept parameters, and the speed-up that follows from one of them."""

import itertools
from dataclasses import replace

from krho.results.analysis import evaluation, groups, trends
from krho.results.analysis.results import Results
from krho.results.analysis.statistics import Estimate
from krho.results.analysis.trends import Axis
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import REFERENCE
from krho.results.figures.plots.trend import draw_groups, draw_panel, draw_panels


def sweep(results: Results, sheet: Sheet) -> None:
    parts = results.experiments.values()
    if not any(groups.swept(part) or trends.entry_sweeps(part) for part in parts):
        leave_empty(sheet.panel(), "No parameter was swept: the config gives none a list.")
        return
    runs = results.runs
    apart = ["experiment"] * (len(runs.values("experiment")) > 1)
    heuristics = replace(runs, chosen=tuple(runs.heuristics))  # Optima and bounds stay.
    for name, y in itertools.product(groups.swept(runs), ("size", "over_best")):
        draw_groups(sheet, heuristics, Axis(name, "model", (name,)), y, *apart)
    for name in trends.entry_sweeps(runs):
        for y in evaluation.measures(runs, results.view):
            draw_panels(sheet, runs, Axis(name, "entry"), y)
    sheet.suffixes.clear()
    sheet.legend([])
    sheet.describe(runs, runs.algorithms)


def speedup(results: Results, sheet: Sheet) -> None:
    axis = Axis("threads", "entry")
    for runs in evaluation.alike(results.runs, "time"):
        lines = trends.entry_sweeps(runs).get("threads", {})
        names = [name for line in lines.values() for name in line]
        in_time = evaluation.finishing_times(runs)[names].dropna(axis=1, how="all").notna()
        timely = replace(runs.keep(in_time.all(axis=1)), chosen=tuple(in_time))
        found = trends.trend(timely, axis, "time")
        for line in found.lines.values():
            first = line.means[0].value if line.means else 0
            line.means[:] = (
                Estimate(first / t.value, first / t.high, first / t.low) for t in line.means
            )
        if found.paired and (ax := draw_panel(sheet, runs, axis, found, "speed-up")):
            counts = sorted({count for line in found.lines.values() for count in line.places})
            ax.set_yscale("linear")
            ax.plot(counts, [count / counts[0] for count in counts], lw=0.8, **REFERENCE.line)
            ax.autoscale(axis="y")
            sheet.key(ax, REFERENCE.line_key("linear"))
