"""One algorithm against another, with a point for each instance."""

import itertools

import numpy as np
from matplotlib.lines import Line2D

from krho.results.analysis import evaluation
from krho.results.analysis.results import Results
from krho.results.analysis.selection import Selection
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet
from krho.results.figures.layout.style import REFERENCE, WARNING

_MEASURES = {"shortcuts": "size", "seconds": "time (s)"}


def scatter(results: Results, sheet: Sheet) -> None:
    runs, sheet.panel_height = results.runs, 2.5
    for pair, (column, measure) in itertools.product(_pairs(runs), _MEASURES.items()):
        part = runs.keep(runs.ran(pair[0]) & runs.ran(pair[1]))
        values = evaluation.measured(part, column)[pair].to_numpy()
        if not (values > 0).any():
            continue
        names = (f"{measure} of {labels.shortened(name, 30)}" for name in pair)
        ax = sheet.panel(f"{measure}, {labels.group(pair, part)}", *names)
        for axis in "xy":
            marks.log_scale(ax, axis, values.ravel(), base=10, headroom=0.1)
        low, high = ax.get_xlim()
        ax.plot([low, high], [low, high], lw=0.8, **REFERENCE.line)
        # A logarithmic axis has no place for either, so they stand on its ends.
        points = np.where(np.isnan(values), high, np.maximum(values, low))
        is_failed, style = np.isnan(values).any(axis=1), sheet.styles[pair[1]].point
        ax.plot(*points[~is_failed].T, clip_on=False, **style.line)
        if is_failed.any():
            ax.plot(*points[is_failed].T, "x", c=WARNING, clip_on=False)
            sheet.key(ax, Line2D([], [], ls="", marker="x", c=WARNING, label="no solution"))
        if (values == 0).any():
            sheet.caption("A size of 0 stands on the lower or the left edge.")


def _pairs(runs: Selection) -> list[list[str]]:
    """The first chosen algorithm against each other one, or the baseline against its best rival."""
    if runs.chosen:
        first, *others = [name for name in runs.chosen if name in runs.algorithms] or [""]
        return [[first, other] for other in others]
    if len(runs.algorithms) < 2:
        return []
    baseline, sizes = evaluation.baseline_of(runs), evaluation.measured(runs, "shortcuts")
    rivals = sizes[runs.ran(baseline)].drop(columns=baseline)
    return [[baseline, rivals.rank(axis=1, na_option="bottom").sum().idxmin()]]
