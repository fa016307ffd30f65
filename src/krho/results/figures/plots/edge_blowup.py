"""The factor by which shortcuts multiply the number of edges, against n."""

import pandas as pd
from matplotlib.axes import Axes

from krho.results.analysis.by_instance import OPTIMUM
from krho.results.analysis.comparisons import shared_by_size
from krho.results.analysis.results import Results
from krho.results.analysis.selection import Selection
from krho.results.analysis.statistics import Estimate, mean
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.coverage import Coverage
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import BLACK, Style, variant_styles

_BLOWUP = "factor of edge blowup"
_DASHES = {OPTIMUM: "-", "dp": "--"}
_MOST_IN_ONE_PANEL = 3


def edge_blowup(results: Results, sheet: Sheet) -> None:
    """The paper's one panel while it stays legible, and else a panel for each variant."""
    runs = results.runs
    names, coverage = [OPTIMUM, *runs.shown("dp")], Coverage(runs.own_heuristics)
    if set(names) <= set(_DASHES) and len(runs.values("variant")) <= _MOST_IN_ONE_PANEL:
        unsolved = _models_together(sheet, runs, names, coverage)
    else:
        unsolved, style = [], sheet.styles
        for title, part in labels.variant_panels(runs):
            ax = sheet.panel(title, marks.NODES, _BLOWUP)
            _finish(ax, part, _draw(ax, part, {name: style[name] for name in names}, coverage))
        sheet.keys += [style[name].line_key(coverage.label(name)) for name in names]
    sheet.keys += coverage.keys
    sheet.caption(
        labels.conditions(runs),
        "The mean of (m + shortcuts) / m, where m counts arcs if shortcuts are one-way, over the "
        f"solved instances ({coverage.span} per point). Error bars are two standard errors.",
        *unsolved,
        coverage.sentence,
        labels.failures(runs, [*names, *runs.exact_algorithms]),
    )


def _models_together(
    sheet: Sheet, runs: Selection, names: list[str], coverage: Coverage
) -> list[str]:
    """Return a sentence for each variant that has no line."""
    sheet.columns, sheet.panel_width = 2, 5.5
    style, unsolved = variant_styles(runs), []
    for _, same_setting in runs.split("k", "rho_rule"):
        ax = sheet.panel(labels.setting(same_setting), marks.NODES, _BLOWUP)
        drawn_sizes: list[int] = []
        for (variant,), part in same_setting.split("variant"):
            title = labels.variant_title(part)
            sheet.keys.append(style[variant]._replace(dash="").line_key(title))
            lines = {name: style[variant]._replace(dash=_DASHES[name]) for name in names}
            sizes = _draw(ax, part, lines, coverage)
            drawn_sizes += sizes
            unsolved += [] if sizes else [f"{title}: {labels.why_unsolved(part)}"]
        _finish(ax, same_setting, drawn_sizes)
    sheet.keys += [Style(BLACK, "", _DASHES[name]).line_key(name) for name in names]
    return unsolved


def _draw(ax: Axes, runs: Selection, lines: dict[str, Style], coverage: Coverage) -> list[int]:
    """Return the sizes that have a point."""

    def blowup(sizes: pd.DataFrame, name: str) -> Estimate:
        return mean(runs.blowups(sizes[name]))

    by_size = shared_by_size(runs, [OPTIMUM], list(lines))
    coverage.add(*by_size.values())
    for name, style in lines.items():
        marks.error_line(ax, coverage.curve(ax, by_size, name, blowup), style)
    return list(by_size)


def _finish(ax: Axes, runs: Selection, sizes: list[int]) -> None:
    if sizes:
        marks.size_axis(ax, sorted(set(sizes)))
    else:
        leave_empty(ax, labels.why_unsolved(runs))
