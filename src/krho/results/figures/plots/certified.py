"""Each heuristic over a certified lower bound, on graphs too large for a proven optimum."""

import pandas as pd

from krho.results.analysis.by_instance import LOWER_BOUND
from krho.results.analysis.results import Results
from krho.results.analysis.selection import Selection
from krho.results.analysis.statistics import Estimate, mean, on_log_scale
from krho.results.analysis.summaries import COMPARISON, GROUP, by_size_or_category, compare
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty

_NO_BOUNDS = (
    "No large or real instance has a positive lower bound. To ask for bounds, write "
    "large: {bound: {time_limit: 10}} in the config."
)


def certified(results: Results, sheet: Sheet) -> None:
    panels = list(labels.panels_over_rho(results, _bounded))
    if not panels:
        leave_empty(sheet.panel(), _NO_BOUNDS)
        return
    shown: list[str] = []
    for title, part in panels:
        ax = sheet.panel(title, "ρ", "size / lower bound")
        rules, names = part.split("rho_rule"), part.shown(*part.heuristics)
        groups = {x: same.shared(LOWER_BOUND, others=names) for x, (_, same) in enumerate(rules)}
        sheet.coverage.add(*groups.values())
        curves = {name: sheet.coverage.curve(ax, groups, name, _mean_ratio) for name in names}
        for name, curve in curves.items():
            marks.error_line(ax, curve, sheet.styles[name])
        marks.ratio_axis(ax, marks.ends(*curves.values()))
        ax.set_xlim(-0.5, len(rules) - 0.5)
        ax.set_xticks(range(len(rules)), [labels.rho_label(rule) for (rule,), _ in rules])
        shown += names
    sheet.legend(shown, LOWER_BOUND)
    zeros = sum((runs.sizes(LOWER_BOUND) == 0).sum() for runs in results.experiments.values())
    sheet.caption(
        f"The mean ratio of each heuristic's size to the lower bound (instances per point: "
        f"{sheet.coverage.span}), with two standard errors as a factor. No solution is below the "
        "bound, so a ratio is at least the heuristic's approximation factor, and more where the "
        "bound is weak.",
        *labels.modes(results, lambda runs: runs if runs.whole.bounds else _bounded(runs)),
        f"Left out as their bound is 0: {zeros}." if zeros else "",
        sheet.coverage.sentence,
    )


def certified_table(results: Results) -> pd.DataFrame:
    """Each heuristic against the lower bound."""
    rows = [
        cells | row
        for cells, part in by_size_or_category(results)
        for row in compare(part, part.heuristics, LOWER_BOUND)
    ]
    return pd.DataFrame(rows, columns=[*GROUP, *COMPARISON])


def _bounded(runs: Selection) -> Selection:
    return runs.keep(runs.sizes(LOWER_BOUND) > 0)


def _mean_ratio(sizes: pd.DataFrame, name: str) -> Estimate:
    return on_log_scale(mean(sizes[name] / sizes[LOWER_BOUND]))
