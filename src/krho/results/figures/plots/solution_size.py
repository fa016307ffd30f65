"""Mean solution size against n, with σ_b and σ_h at both ends."""

import pandas as pd
from matplotlib.axes import Axes

from krho.results.analysis import paper
from krho.results.analysis.results import Results
from krho.results.analysis.runs import OPTIMUM, Runs
from krho.results.analysis.statistics import mean, ratio_of_means
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import GREY, styles

_MARGIN, _BRACKET_STEP = 0.22, 0.085  # Shares of the range of n.
_LABEL_HEIGHT = 0.28  # A share of the panel.


def solution_size(results: Results) -> Sheet:
    runs, sheet = results["small"], Sheet()
    names = runs.present(["dp", "dp-star", OPTIMUM, paper.BASELINE, *runs.own_heuristics])
    style = styles(runs.heuristics)
    sheet.keys += [style[name].line_key(name) for name in names]
    counts: list[int] = []
    for title, part in labels.model_panels(runs):
        ax = sheet.panel(title, marks.NODES, "mean number of shortcuts")
        by_size = solved_by_size(part, names)
        if not by_size:
            leave_empty(ax, labels.why_unsolved(part))
            continue
        for name in names:
            series = {size: mean(each[name]) for size, each in by_size.items() if name in each}
            marks.band(ax, series, style[name])
        marks.size_axis(ax, part.values("size"), _MARGIN)
        sheet.keys += marks.shade_unsolved(ax, part)
        _annotate_ends(ax, by_size, part.values("size"))
        counts += map(len, by_size.values())
    sheet.caption(
        labels.conditions(runs),
        f"Means over the solved instances ({labels.span(counts)} per point), with bands of two "
        f"standard errors. The σ are ratios of mean sizes to the optimum's: b for dp, h for "
        f"{paper.BASELINE}.",
        labels.failures(runs, [*names, *runs.exact_algorithms]),
    )
    return sheet


def solved_by_size(runs: Runs, names: list[str]) -> dict[int, pd.DataFrame]:
    """For each size, the solution sizes on the solved instances that the algorithms share."""
    shared = {size: part.shared(OPTIMUM, others=names) for (size,), part in runs.split("size")}
    return {size: sizes for size, sizes in shared.items() if len(sizes)}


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
            ax.annotate(
                rf"$\sigma_{index}$ = {ratio_of_means(sizes[name], sizes[OPTIMUM]).value:.2f}",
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
