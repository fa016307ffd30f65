"""The largest ratio to the optimum on one instance, against n."""

import pandas as pd

from krho.results.analysis import paper, selection
from krho.results.analysis.by_instance import OPTIMUM
from krho.results.analysis.results import Results
from krho.results.analysis.statistics import Estimate
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import PINK, Style
from krho.results.figures.plots.ratio_bars import fill_bars, place_bars

_GUIDE = Style(PINK, "", "--")
_ABOVE_A_RING = 0.8, 7  # Or above a halo.
_BACKING = {"fc": "white", "lw": 0, "pad": 1}  # The guide line passes behind.
_UPRIGHT = {"rotation": 90, "ha": "center", "va": "bottom"}


def worst_ratio(results: Results, sheet: Sheet) -> None:
    runs = selection.first_samples(results.runs)
    names = runs.shown("dp", paper.BASELINE)
    sheet.panel_width = max(3.5, 0.19 * len(names) * len(runs.values("size")))
    for title, part in labels.variant_panels(runs):
        ax = sheet.panel(title, marks.NODES)
        ax.set_ylabel(f"approximation factor {labels.sigma('max')}", parse_math=True)
        sizes = part.values("size")
        by_size = [
            (str(n), same.shared(OPTIMUM, others=names)) for (n,), same in part.split("size")
        ]
        if not (bars := place_bars(sheet, ax, by_size, names, OPTIMUM, _largest)):
            leave_empty(ax, labels.why_unsolved(part))
            continue
        tops = {x: bar.value for curve in bars.values() for x, bar in curve.items()}
        for x, top in tops.items():
            text = f"{top:.1f}" if top >= 10 else f"{top:.2f}"
            marks.label(ax, text, (x, top), _ABOVE_A_RING, size=7, bbox=_BACKING, **_UPRIGHT)
        highest = max(1, *tops.values())
        if part.variant.is_as_in_paper and part.variant.family in paper.POWER_LAW_MODELS:
            guide = [paper.WORST_RATIO_SLOPE * size for size in sizes]
            ax.plot(guide, **_GUIDE._replace(marker="" if len(guide) > 1 else "_").line)
            sheet.keys.append(_GUIDE.line_key(f"the paper's {paper.WORST_RATIO_SLOPE} n"))
            highest = max(highest, guide[-1])
        ax.set_ylim(0, 1.24 * highest)
        fill_bars(sheet, ax, bars, base=0)
        ax.grid(axis="x", visible=False)
        sheet.keys += marks.shade_unsolved(ax, part, range(len(sizes)))
    sheet.legend(names, key=Style.bar_key)
    sheet.describe(
        runs,
        [*names, *runs.exact_algorithms],
        labels.further(results.runs, runs),
        labels.zero_references(runs, OPTIMUM, names),
    )


def _largest(ratios: pd.Series) -> Estimate:
    return Estimate(ratios.max())
