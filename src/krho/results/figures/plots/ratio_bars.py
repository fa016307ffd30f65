"""Bars of the heuristics' sizes over a reference: for each ρ, or for each of a few graphs."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from krho.results.analysis import paper, selection
from krho.results.analysis.results import Results
from krho.results.analysis.statistics import mean
from krho.results.analysis.subset import Subset
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.coverage import Curve, Statistic
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import BLACK, REFERENCE, Style

BAR_WIDTH = 0.12  # Inches.
_GROUP_WIDTH = 0.84  # Its neighbours are 1 away.

_Sizes = list[tuple[str, pd.DataFrame]]  # Those of each group of bars, under its name.


def regimes(results: Results, sheet: Sheet) -> None:
    _draw_regimes(sheet, results.runs.where(k=results.runs.main_k))


def regimes_other_k(results: Results, sheet: Sheet) -> None:
    runs = results.runs
    if runs.values("k") == [runs.main_k]:
        leave_empty(sheet.panel(), f"The large experiment has results for k = {runs.main_k} only.")
    else:
        _draw_regimes(sheet, runs.keep(runs.fact("k") != runs.main_k))


def _draw_regimes(sheet: Sheet, every: Subset) -> None:
    dp, star = sheet.styles["dp"], sheet.styles["dp-star"]  # The paper swaps their colours here.
    sheet.styles["dp"] = dp._replace(colour=star.colour)
    sheet.styles["dp-star"] = star._replace(colour=dp.colour)
    every = every.run_by_all([baseline := every.baseline])
    shown = every.shown(*paper.RIVALS, baseline) + ["cover"] * int(every.ran("cover").all())
    names = [name for name in every.heuristics if name in shown and name != baseline]
    # At each ρ, the instances of all heuristics that ran there.
    shared = [part.run_by_all(names).places for _, part in every.split("variant", "k", "rho_rule")]
    runs = selection.large_graphs(every.keep(np.isin(every.places, np.concatenate([[], *shared]))))
    papers = selection.papers_large(runs)
    sheet.columns = count if 0 < (count := len(runs.values("variant"))) <= 4 else 3
    sheet.panel_width = max(3.5, BAR_WIDTH * len(names) * len(runs.values("rho_rule")))
    for (k, variant), part in runs.split("k", "variant"):
        counts = (f"{len(one.values('graph'))} at n = {n}" for (n,), one in part.split("size"))
        title = f"{labels.variant_title(part)}, k = {k}\ngraphs: {', '.join(counts)}"
        title += "" if papers.where(k=k, variant=variant) else "\nnot the paper's graphs"
        ax = sheet.panel(title, "ρ", "mean approximation factor σ")
        by_rho = [(labels.rho_label(rule), same) for (rule,), same in part.split("rho_rule")]
        draw_ratio_bars(sheet, ax, by_rho, names)
    sheet.legend(names, baseline, Style.bar_key)
    sheet.describe(
        runs,
        [*names, baseline],
        f"The baseline is {baseline}. The components have {labels.span(runs.fact('n'))} nodes.",
        labels.further(every, runs),
        labels.zero_references(runs, baseline, names),
    )


def draw_ratio_bars(
    sheet: Sheet, ax: Axes, parts: list[tuple[str, Subset]], names: list[str]
) -> None:
    """The means of the instances' ratios to the baseline, on a logarithmic axis."""
    baseline = parts[0][1].baseline
    shared = [(label, part.shared(baseline, others=names)) for label, part in parts]
    if not (bars := place_bars(sheet, ax, shared, names, baseline, mean)):
        leave_empty(ax, f"No other heuristic has a ratio to {baseline} here.")
        return
    marks.log_scale(ax, "y", [1, *marks.ends(*bars.values())])
    fill_bars(sheet, ax, bars, base=1)
    every_bar = {x: bar for own in bars.values() for x, bar in own.items()}
    values, errors = zip(*((bar.value, bar.error) for bar in every_bar.values()), strict=True)
    ax.errorbar(list(every_bar), values, errors, fmt="none", color=BLACK, lw=0.7, capsize=1.5)
    ax.axhline(1, lw=1, **REFERENCE.line)
    for x, (_, sizes) in enumerate(shared):
        if not sizes[baseline].any():
            _no_bar(ax, x, "the baseline needs no shortcut" if len(sizes) else "no shared instance")


def place_bars(
    sheet: Sheet, ax: Axes, parts: _Sizes, names: list[str], reference: str, statistic: Statistic
) -> dict[str, Curve]:
    """For each heuristic, a `statistic` of its ratios in each part, by the place of its bar.

    A missing bar is marked. If all are missing, nothing is returned.
    """
    groups = {}
    for x, (_, sizes) in enumerate(parts):
        if sizes[reference].any():
            groups[x] = sizes.div(sizes[reference], axis=0)[sizes[reference] > 0]
    sheet.coverage.add(*groups.values())
    if all((ratios.count() > 0).sum() == 1 for ratios in groups.values()):
        return {}
    bars: dict[str, Curve] = {}
    for index, name in enumerate(names):
        offset = (index - (len(names) - 1) / 2) * (_GROUP_WIDTH / len(names))
        curve = sheet.coverage.curve(ax, {x + offset: groups[x] for x in groups}, name, statistic)
        bars[name] = {x: bar for x, bar in curve.items() if bar.samples}
        for x in sorted(curve.keys() - bars[name].keys()):
            _no_bar(ax, x, f"{labels.shortened(name, 24)}: no result")
    ax.set_xlim(-0.6, len(parts) - 0.4)
    marks.name_ticks(ax.xaxis, [name for name, _ in parts])
    return bars


def fill_bars(sheet: Sheet, ax: Axes, bars: dict[str, Curve], base: float) -> None:
    """Bars from `base`, on a y axis that is set. Each curve is one artist, as patches are slow."""
    half, floor = 0.44 * (_GROUP_WIDTH / len(bars)), ax.get_ylim()[0]
    for name, curve in bars.items():
        tops = {x: max(bar.value, floor) for x, bar in curve.items()}
        corners = [
            [(x - half, base), (x - half, top), (x + half, top), (x + half, base)]
            for x, top in tops.items()
        ]
        ax.add_collection(PolyCollection(corners, **sheet.styles[name].bar))


def _no_bar(ax: Axes, x: float, reason: str) -> None:
    """Say why a bar is missing, which would else look like a good value."""
    across = ax.get_xaxis_transform()
    ax.text(x, 0.6, reason, transform=across, rotation=90, ha="center", va="center", size=6.5)
