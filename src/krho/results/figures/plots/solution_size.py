"""Mean solution size against n, with σ_b and σ_h at both ends."""

import pandas as pd
from matplotlib.axes import Axes

from krho.results.analysis import paper
from krho.results.analysis.by_instance import OPTIMUM
from krho.results.analysis.results import Results
from krho.results.analysis.statistics import ratio_of_means
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import GREY

_MARGIN, _BRACKET_STEP = 0.22, 0.085  # Shares of the range of n.
_LABEL_HEIGHT = 0.28  # A share of the panel.


def solution_size(results: Results, sheet: Sheet) -> None:
    runs = results.runs
    names = [*runs.shown("dp", "dp-star", paper.BASELINE), *runs.present([OPTIMUM])]
    for title, part in labels.variant_panels(runs):
        has_optima = part.fact("solved").any()
        title += "" if has_optima else "\nno optimum: over all instances"
        ax = sheet.panel(title, marks.NODES, "mean number of shortcuts")
        by_size = part.shared_by_size(*part.present([OPTIMUM]), others=names)
        if not by_size:
            leave_empty(ax, "No instance has a solution of every algorithm drawn here.")
            continue
        sheet.coverage.add(*by_size.values())
        for name in names:
            curve = sheet.coverage.curve(ax, by_size, name, marks.mean_size)
            marks.error_band(ax, curve, sheet.styles[name])
        marks.size_axis(ax, part.values("size"), _MARGIN)
        if has_optima:
            sheet.keys += marks.shade_unsolved(ax, part)
            _annotate_ends(ax, by_size, part.values("size"))
    sheet.legend(names)
    sheet.describe(
        runs,
        [*names, *runs.exact_algorithms],
        f"Means over the solved instances ({sheet.coverage.span} per point), with bands of two "
        f"standard errors. The σ are ratios of mean sizes to the optimum's: b for dp, h for "
        f"{paper.BASELINE}.",
    )


def _annotate_ends(ax: Axes, by_size: dict[int, pd.DataFrame], all_sizes: list[int]) -> None:
    """Brackets from the optimum up to the two heuristics, outside the first and the last n."""
    top = max(ax.get_ylim()[1], 1)
    step = _BRACKET_STEP * (all_sizes[-1] - all_sizes[0] or 10)
    for size, side in {min(by_size): -1, max(by_size): 1}.items():
        sizes = by_size[size]
        low, highest = sizes[OPTIMUM].mean(), sizes.filter(["dp", paper.BASELINE]).mean().max()
        start = low
        if highest - low < _LABEL_HEIGHT * top:  # The labels do not fit within the brackets.
            start = max(low, highest)
            top = max(top, start / (1 - _LABEL_HEIGHT))
        for rank, (name, index) in enumerate(((paper.BASELINE, "h"), ("dp", "b"))):
            if name not in sizes or not sizes[OPTIMUM].any():
                continue
            x = size + side * step * (rank + 0.4)
            high = sizes[name].mean()
            ax.plot([size, x, x, size], [low, low, high, high], color=GREY, lw=0.6, ls="--")
            ratio = ratio_of_means(sizes[name], sizes[OPTIMUM]).value
            ax.annotate(
                f"{labels.sigma(index)} = {ratio:.2f}",
                (x, start),
                (2 * side, 2),
                textcoords="offset points",
                rotation=90,
                ha="left" if side > 0 else "right",
                va="bottom",
                size=8,
                color="#333333",
                parse_math=True,
            )
    ax.set_ylim(0, top)
