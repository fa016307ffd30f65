"""Heuristics against the baseline on each real graph, in bands of size."""

import numpy as np
import pandas as pd

from krho.results.analysis import paper, selection
from krho.results.analysis.by_instance import OPTIMUM
from krho.results.analysis.results import Results
from krho.results.analysis.statistics import mean
from krho.results.analysis.subset import Subset
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import PINK, REFERENCE, Style
from krho.results.figures.plots.ratio_bars import BAR_WIDTH, draw_ratio_bars

_BAND_MEAN = Style(PINK, "", "-.")
_BACKING = {"fc": "white", "lw": 0, "pad": 0.5, "alpha": 0.85}
_MOST_NAMED = 12
_SIGMA = "approximation factor σ"


def real_graphs(results: Results, sheet: Sheet) -> None:
    runs, baseline = selection.real_graphs(results.runs), results.runs.baseline
    is_few = len(runs.values("graph")) <= _MOST_NAMED
    usual = ["dp", paper.BASELINE, *runs.present(["cover"])]
    names = [name for name in runs.shown(*runs.heuristics if is_few else usual) if name != baseline]
    if not (runs and names):
        reason = f"No heuristic can be set against {baseline}." if runs else labels.NO_RESULTS
        leave_empty(sheet.panel(), reason)
    elif is_few:
        _draw_by_name(sheet, runs, [*names, *runs.present([OPTIMUM])])
    else:
        _draw_bands(sheet, runs, names)
    sheet.caption(
        labels.conditions(runs),
        f"The baseline is {baseline}. Graphs: {len(runs.values('graph'))}, of which the Network "
        f"Repository listed {len(selection.listed_in_2017(runs).values('graph'))} in 2017.",
        labels.further(results.runs, runs),
        labels.left_out(results.left_out),
        labels.zero_references(runs, baseline, names),
        labels.failures(runs, [*names, baseline]),
    )


def _draw_by_name(sheet: Sheet, runs: Subset, names: list[str]) -> None:
    """Bands of size would stay empty. A bar is no mean here, so none is thin."""
    sheet.columns, sheet.coverage.thin_below = 1, 0
    sheet.panel_width = max(1.6, BAR_WIDTH * len(names)) * max(3, len(runs.values("graph")))
    for _, part in runs.split("kind", "k", "rho_rule"):
        graphs = [(_graph_label(*key), one) for key, one in part.split("n", "graph")]
        title = f"{labels.setting(part)}; {labels.graph_kinds(part)}"
        draw_ratio_bars(sheet, sheet.panel(title, ylabel=_SIGMA), graphs, names)
    sheet.legend(names, runs.baseline, Style.bar_key)


def _graph_label(nodes: int, graph: str) -> str:
    folder, _, name = graph.rpartition("/")
    return "\n".join(labels.shortened(line, 20) for line in (name, folder, f"n = {nodes}") if line)


def _draw_bands(sheet: Sheet, runs: Subset, names: list[str]) -> None:
    """A row of panels for each heuristic. A band that has no graph gets no panel."""
    count = len(selection.size_bands(runs))
    sheet.columns, sheet.panel_width = count if count > 1 else 3, 2.6
    for (kind, _, _), part in runs.split("kind", "k", "rho_rule"):
        suffix = f", {kind}" if len(runs.values("kind")) > 1 else ""
        suffix += f", {labels.setting(part)}" if len(runs.split("k", "rho_rule")) > 1 else ""
        for name in names:
            _draw_row(sheet, part, name, name + suffix)
    sheet.legend([])


def _draw_row(sheet: Sheet, runs: Subset, name: str, heading: str) -> None:
    divided = runs.keep(runs.sizes(runs.baseline) > 0).run_by_all([name])
    ratios = runs.ratios(name, runs.baseline).reindex(divided.places)  # NaN if it failed.
    if ratios.count():
        sheet.keys.append(_BAND_MEAN.line_key("mean of the band"))
        sheet.keys.append(REFERENCE.line_key(f"{heading}, all bands: {_mean_text(ratios)}"))
    if zeros := (ratios == 0).sum():
        sheet.caption(f"Graphs with σ = 0 for {heading}, in the means but off the scale: {zeros}.")
    for low, high, band in selection.size_bands(runs):
        inside = ratios[ratios.index.isin(band.places)]
        ax = sheet.panel(
            f"{heading}, {low} < n ≤ {high}\n{_mean_text(inside)}", marks.NODES, _SIGMA
        )
        if not inside.count():
            leave_empty(ax, f"No graph of this size has a ratio of {name} to {runs.baseline}.")
            continue
        marks.log_scale(ax, "y", [1, *ratios], headroom=0.13)
        ax.set_xlim(low - 0.03 * (high - low), high + 0.03 * (high - low))
        ax.locator_params(axis="x", nbins=3)
        nodes = band.instances["n"][(shown := inside[inside > 0]).index]
        ax.scatter(nodes, shown, 16, np.log2(shown), cmap="PuOr", vmin=-4, vmax=9, ec="k", lw=0.4)
        ax.axhline(1, color="#AAAAAA", lw=0.8, zorder=1)
        ax.axhline(inside.mean(), **_BAND_MEAN.line)
        ax.axhline(ratios.mean(), **REFERENCE.line)
        if inside.count() < sheet.coverage.thin_below:
            sheet.coverage.count(ax, {(low + high) / 2: mean(inside.dropna())})
        if (worst := ratios.idxmax()) in shown.index:
            text = f"{labels.sigma('max')} = {labels.number(ratios[worst])}"
            inward = 4 if 2 * nodes[worst] < low + high else -4
            marks.label(ax, text, (nodes[worst], ratios[worst]), (inward, 4), bbox=_BACKING)


def _mean_text(ratios: pd.Series) -> str:
    graphs = f"only {ratios.count()} of {len(ratios)}" if ratios.hasnans else f"{len(ratios)}"
    return f"mean σ = {labels.number(ratios.mean())}, " * bool(ratios.count()) + f"graphs: {graphs}"
