"""Set alignment against pair shortcutting over ρ, and where they cross."""

import math

from matplotlib.axes import Axes

from krho.results.analysis.questions.crossing import ALIGNMENT, PAIRS, ratio_by_share
from krho.results.analysis.questions.crossing import crossing as find_crossing
from krho.results.analysis.results import Results
from krho.results.analysis.runs import Runs
from krho.results.analysis.statistics import Estimate
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import BLUE, PINK, REFERENCE, Style

_RATIO, _CROSSING = Style(BLUE, "o"), Style(PINK, "", "-.")
_FEWEST_GRAPHS = 5


def crossing(results: Results, sheet: Sheet) -> None:
    runs = results["large"]
    runs = runs.keep((runs.sizes(ALIGNMENT) > 0) & (runs.sizes(PAIRS) > 0))
    if not runs:
        leave_empty(sheet.panel(), f"No large instance has shortcuts of {ALIGNMENT} and {PAIRS}.")
        return
    for (k, _), part in runs.split("k", "variant"):
        part = _at_one_size(part)
        ax = sheet.panel("", "ρ / n", f"size of {ALIGNMENT} / size of {PAIRS}")
        graphs = f"n = {part.values('size')[0]}, graphs: {len(part.values('graph'))}"
        verdict = _draw_curve(ax, ratio_by_share(part))
        sheet.name_panel(ax, f"{labels.variant_title(part)}, k = {k}\n{graphs}\n{verdict}")
    sheet.keys += [_RATIO.line_key("geometric mean"), _CROSSING.line_key("crossing")]
    sheet.caption(
        labels.conditions(runs),
        "Below 1, set alignment needs fewer shortcuts, and above it pair shortcutting. The band is "
        "Student's 95% interval over the graphs. The crossing's interval is where the band holds "
        "1; it leaves out the error of interpolating between the values of ρ. In ρ / n, n is that "
        f"of the largest component. Of the sizes with {_FEWEST_GRAPHS} graphs, or else with the "
        "most, a panel has the largest with the most values of ρ; summaries/crossing.csv has all.",
    )


def _at_one_size(runs: Runs) -> Runs:
    def merit(part: Runs) -> tuple[int, int]:
        return min(len(part.values("graph")), _FEWEST_GRAPHS), len(part.values("rho_rule"))

    return max((part for _, part in reversed(runs.split("size"))), key=merit)


def _draw_curve(ax: Axes, curve: dict[float, Estimate]) -> str:
    """Return what the curve says, in words."""
    marks.error_band(ax, curve, _RATIO)
    ax.axhline(1, lw=0.8, **REFERENCE.line)
    marks.log_scale(ax, "x", curve)
    marks.log_scale(ax, "y", [1, *marks.ends(curve)])
    found = find_crossing(curve)
    if math.isnan(found.value):
        if all(each.value >= 1 for each in curve.values()):
            return "set alignment wins nowhere"
        return "set alignment wins at the largest ρ"
    ax.axvline(found.value, **_CROSSING.line)
    if not math.isnan(found.low + found.high):
        ax.axvspan(found.low, found.high, color=PINK, alpha=0.15, lw=0)
    low, high = ("?" if math.isnan(end) else f"{end:.2g}" for end in (found.low, found.high))
    return f"crossing at {found.value:.2g} ({low} to {high})"
