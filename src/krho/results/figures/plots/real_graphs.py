"""A heuristic against the baseline on each real graph, in bands of size."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from krho.results.analysis import paper
from krho.results.analysis.comparisons import size_bands
from krho.results.analysis.results import Results
from krho.results.analysis.runs import Runs
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import BLACK, PINK, Style

_BAND_MEAN, _OVERALL_MEAN = Style(PINK, "", "-."), Style(BLACK, "", "--")
_PAPER_RANGE = (0.5, 4096)


def real_graphs(results: Results) -> Sheet:
    return _sheet(results, "dp", _PAPER_RANGE)


def cover_real_graphs(results: Results) -> Sheet:
    return _sheet(results, "cover", (0.5, 2))


def _sheet(results: Results, algorithm: str, least_range: tuple[float, float]) -> Sheet:
    runs = results["real"]
    bands = size_bands(runs.instances["n"])
    sheet = Sheet(columns=len(bands), panel_width=2.6)
    names = [algorithm, *runs.own_heuristics]
    if not runs:
        leave_empty(sheet.panel(), labels.NO_RESULTS)
    sheet.caption(labels.conditions(runs))
    settings = runs.split("k", "rho_rule")
    for _, part in settings:
        for name in names:
            heading = f"{name}, {labels.setting(part)}" if len(settings) > 1 else name
            _draw_row(sheet, part, name, heading, bands, least_range)
    sheet.caption(
        f"A point is a graph, and σ is the heuristic's size over that of {paper.BASELINE}; lower "
        "is better.",
        labels.left_out(results.left_out),
        labels.zero_references(runs, paper.BASELINE, names),
        labels.failures(runs, [*names, paper.BASELINE]),
    )
    return sheet


def _draw_row(
    sheet: Sheet,
    runs: Runs,
    name: str,
    heading: str,
    bands: list[tuple[int, int]],
    least_range: tuple[float, float],
) -> None:
    ratios = runs.ratios(name, paper.BASELINE)
    nodes = runs.instances["n"][ratios.index]
    if len(ratios):
        sheet.keys.append(_BAND_MEAN.line_key("mean of the band"))
        sheet.keys.append(_OVERALL_MEAN.line_key(f"{heading}, all bands: {_mean_text(ratios)}"))
    if zeros := (ratios == 0).sum():
        sheet.caption(f"Graphs with σ = 0 for {heading}, in the means but off the scale: {zeros}.")
    for low, high in bands:
        inside = ratios[nodes.between(low, high, inclusive="right")]
        title = f"{heading}, {low} < n ≤ {high}"
        if len(inside):
            title += f"\n{_mean_text(inside)}"
        ax = sheet.panel(title, marks.NODES, "approximation factor σ")
        if inside.empty:
            leave_empty(ax, f"No graph of this size has a ratio of {name} to {paper.BASELINE}.")
            continue
        marks.log_scale(ax, "y", [*least_range, *(2 * ratios), *ratios], headroom=0.02)
        ax.set_xlim(low - 0.03 * (high - low), high + 0.03 * (high - low))
        ax.locator_params(axis="x", nbins=4)
        _draw_points(ax, nodes[inside.index], inside)
        ax.axhline(inside.mean(), **_BAND_MEAN.line)
        ax.axhline(ratios.mean(), **_OVERALL_MEAN.line)
        if (worst := ratios.idxmax()) in inside.index and ratios[worst] > 0:
            _write_maximum(ax, nodes[worst], ratios[worst], nodes[worst] < (low + high) / 2)


def _mean_text(ratios: pd.Series) -> str:
    return f"mean σ = {labels.number(ratios.mean())}, graphs: {len(ratios)}"


def _draw_points(ax: Axes, nodes: pd.Series, ratios: pd.Series) -> None:
    positive = ratios > 0
    colours = np.log2(ratios[positive])
    ax.axhline(1, color="#AAAAAA", lw=0.8, zorder=1)
    ax.scatter(
        nodes[positive], ratios[positive], 16, colours, cmap="PuOr", vmin=-4, vmax=9, ec="k", lw=0.4
    )


def _write_maximum(ax: Axes, nodes: int, ratio: float, to_the_right: bool) -> None:
    ax.annotate(
        rf"$\sigma_{{max}}$ = {labels.number(ratio)}",
        (nodes, ratio),
        (4 if to_the_right else -4, 4),
        textcoords="offset points",
        ha="left" if to_the_right else "right",
        size=8,
        bbox={"fc": "white", "lw": 0, "pad": 0.5, "alpha": 0.85},
        parse_math=True,
    )
