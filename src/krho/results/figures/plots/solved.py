"""Sizes on the small graphs that an exact algorithm solved, as lines against n."""

import itertools
from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes

from krho.results.analysis import paper, selection
from krho.results.analysis.by_instance import OPTIMUM
from krho.results.analysis.results import Results
from krho.results.analysis.statistics import Estimate, mean, ratio_of_means
from krho.results.analysis.subset import Subset
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.coverage import Groups, Statistic
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import GREY

_MARGIN, _BRACKET_STEP = 0.22, 0.085  # Shares of the range of n.
_LABEL_HEIGHT = 0.28  # A share of the panel.


def solution_size(results: Results, sheet: Sheet) -> None:
    names = [*results.runs.shown("dp", "dp-star", paper.BASELINE), *results.runs.present([OPTIMUM])]
    for ax, _, part, by_size in _panels(results, sheet, names, "mean number of shortcuts", mean):
        marks.size_axis(ax, part.values("size"), _MARGIN)
        if part.fact("solved").any():
            _annotate_ends(ax, by_size, part.values("size"))


def edge_blowup(results: Results, sheet: Sheet) -> None:
    def blowup(sizes: pd.Series) -> Estimate:
        return mean(results.runs.blowups(sizes))

    names = [*results.runs.present([OPTIMUM]), *results.runs.shown("dp")]
    for ax, *_ in _panels(results, sheet, names, "factor of edge blowup", blowup):
        ax.set_ylim(1, None)


def cover_optimum(results: Results, sheet: Sheet) -> None:
    def ratio(sizes: pd.Series) -> Estimate:
        return ratio_of_means(sizes, results.runs.whole.sizes[OPTIMUM][sizes.index])

    names = results.runs.shown("dp", paper.BASELINE, "cover")
    for ax, title, part, _ in _panels(results, sheet, names, "mean size / mean optimum", ratio):
        marks.ratio_axis(ax, [ax.dataLim.y1])
        if (both := part.shared("cover", OPTIMUM))[OPTIMUM].any():
            optimal = f"optimal on {(both['cover'] == both[OPTIMUM]).sum()} of {len(both)}"
            sheet.name_panel(ax, f"{title}\ncover: {ratio(both['cover']).value:.3f}, {optimal}")


def _panels(
    results: Results, sheet: Sheet, names: list[str], ylabel: str, statistic: Statistic
) -> Iterator[tuple[Axes, str, Subset, Groups]]:
    """Draw each panel's lines, and hand it to the figure for its own marks if it has any."""
    runs = selection.first_samples(results.runs)
    for title, part in labels.variant_panels(runs):
        title += "" if part.fact("solved").any() else "\nno optimum: over all instances"
        ax = sheet.panel(title, marks.NODES, ylabel)
        by_size = selection.solved_or_all(part).shared_by_size(others=[*names, OPTIMUM])
        sheet.coverage.add(*by_size.values())
        curves = {name: sheet.coverage.curve(ax, by_size, name, statistic) for name in names}
        if not any(end >= 0 for end in marks.ends(*curves.values())):
            leave_empty(ax, labels.why_unsolved(part))
            continue
        # The time limit decides which instances are solved, so a line ends where it changes.
        limits = part.rows[part.rows["exact"]].groupby("size")["time_limit"].max().to_dict()
        for _, stretch in itertools.groupby(by_size, limits.get):
            sizes = list(stretch)
            for name, curve in curves.items():
                marks.error_line(ax, {n: curve[n] for n in sizes}, sheet.styles[name])
        marks.size_axis(ax, part.values("size"))
        yield ax, title, part, by_size
        sheet.keys += marks.shade_unsolved(ax, part, part.values("size"))
    sheet.legend(names)
    sheet.describe(runs, [*names, *runs.exact_algorithms], labels.further(results.runs, runs))


def _annotate_ends(ax: Axes, by_size: Groups, all_sizes: list[int]) -> None:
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
            text = f"{labels.sigma(index)} = {ratio:.2f}"
            marks.label(ax, text, (x, start), (2 * side, 2), va="bottom", rotation=90, c="#333333")
    ax.set_ylim(0, top)
