"""Heuristics against what the exact algorithms proved: the optimum, or else a lower bound."""

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from krho.results.analysis import paper
from krho.results.analysis.results import Results
from krho.results.analysis.runs import LOWER_BOUND, OPTIMUM, Runs
from krho.results.analysis.statistics import ratio_of_means
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import BLACK, Style, styles

_REFERENCE = Style(BLACK, "", "--")


def cover_optimum(results: Results) -> Sheet:
    runs, sheet = results["small"], Sheet()
    names = runs.present(["dp", paper.BASELINE, "cover", *runs.own_heuristics])
    counts: list[int] = []
    for title, part in labels.model_panels(runs):
        both = part.shared("cover", OPTIMUM)
        if both[OPTIMUM].any():
            ratio = ratio_of_means(both["cover"], both[OPTIMUM]).value
            optimal = (both["cover"] == both[OPTIMUM]).sum()
            title += f"\ncover: {ratio:.3f}, optimal on {optimal} of {len(both)}"
        ax = sheet.panel(title, marks.NODES, "mean size / mean optimum")
        if not part.present(["cover"]):
            leave_empty(ax, "cover has no results on these instances.")
        elif drawn := _draw_ratios(ax, part, names, OPTIMUM):
            sheet.keys += marks.shade_unsolved(ax, part)
            counts += drawn
        else:
            leave_empty(ax, labels.why_unsolved(part))
    sheet.keys[:0] = _keys(runs, names, OPTIMUM)
    sheet.caption(
        labels.conditions(runs),
        f"Ratios of mean sizes over the solved instances ({labels.span(counts)} per point), with "
        "two standard errors. The value in a title is over all n.",
        labels.failures(runs, [*names, *runs.exact_algorithms]),
    )
    return sheet


def unsolved(results: Results) -> Sheet:
    runs, sheet = results["small"], Sheet()
    names = runs.present(runs.heuristics)
    counts: list[int] = []
    for title, part in labels.model_panels(runs):
        attempted = part.where(attempted=True)
        still_open = attempted.where(solved=False)
        heading = f"{title}\n{len(still_open)} of {len(attempted)} unsolved"
        ax = sheet.panel(heading, marks.NODES, "mean size / mean lower bound")
        bounded = still_open.keep(still_open.sizes[LOWER_BOUND] > 0)
        if not attempted:
            leave_empty(ax, labels.why_unsolved(part))
        elif not still_open:
            leave_empty(ax, "Every attempted instance was solved.")
        elif drawn := _draw_ratios(ax, bounded, names, LOWER_BOUND):
            counts += drawn
        else:
            leave_empty(ax, "No unsolved instance has a positive bound and the heuristics' sizes.")
    sheet.keys += _keys(runs, names, LOWER_BOUND)
    still_open = runs.where(attempted=True, solved=False)
    unbounded = len(still_open) - (still_open.sizes[LOWER_BOUND] > 0).sum()
    sheet.caption(
        labels.conditions(runs),
        f"The instances that no exact algorithm solved ({labels.span(counts)} per point), with two "
        "standard errors. The best lower bound is at most the optimum, so each ratio is an upper "
        "bound on σ.",
        f"Left out for lack of a positive bound: {unbounded}." if unbounded else "",
        labels.failures(runs, [*names, *runs.exact_algorithms]),
    )
    return sheet


def _draw_ratios(ax: Axes, runs: Runs, names: list[str], reference: str) -> list[int]:
    """Return the number of instances at each size that was drawn."""
    by_size = {
        size: sizes
        for (size,), part in runs.split("size")
        if (sizes := part.shared(reference, others=names))[reference].any() and sizes.shape[1] > 1
    }
    if not by_size:
        return []
    style, heights = styles(runs.heuristics), [1.0]
    for name in names:
        series = {
            size: ratio_of_means(sizes[name], sizes[reference])
            for size, sizes in by_size.items()
            if name in sizes
        }
        marks.error_line(ax, series, style[name])
        heights += [end for end in marks.ends(series) if end > 0.9]
    ax.axhline(1, lw=0.8, **_REFERENCE.line)
    marks.log_scale(ax, "y", heights)
    marks.size_axis(ax, runs.values("size"))
    return [len(sizes) for sizes in by_size.values()]


def _keys(runs: Runs, names: list[str], reference: str) -> list[Line2D]:
    style = styles(runs.heuristics)
    return [*(style[name].line_key(name) for name in names), _REFERENCE.line_key(reference)]
