"""Heuristics against what the exact algorithms proved: the optimum, or else a lower bound."""

from matplotlib.axes import Axes

from krho.results.analysis import paper
from krho.results.analysis.by_instance import LOWER_BOUND, OPTIMUM
from krho.results.analysis.comparisons import shared_by_size
from krho.results.analysis.results import Results
from krho.results.analysis.selection import Selection
from krho.results.analysis.statistics import ratio_of_means
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.coverage import Coverage
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import REFERENCE, Style


def cover_optimum(results: Results, sheet: Sheet) -> None:
    runs, style = results.runs, sheet.styles
    lines = {name: style[name] for name in runs.shown("dp", paper.BASELINE, "cover")}
    coverage = Coverage(runs.own_heuristics)
    for title, part in labels.variant_panels(runs):
        both = part.shared("cover", OPTIMUM)
        if both[OPTIMUM].any():
            ratio = ratio_of_means(both["cover"], both[OPTIMUM]).value
            optimal = (both["cover"] == both[OPTIMUM]).sum()
            title += f"\ncover: {ratio:.3f}, optimal on {optimal} of {len(both)}"
        ax = sheet.panel(title, marks.NODES, "mean size / mean optimum")
        if _draw_ratios(ax, part, lines, OPTIMUM, coverage):
            sheet.keys += marks.shade_unsolved(ax, part)
        else:
            leave_empty(ax, labels.why_unsolved(part))
    _add_keys(sheet, lines, OPTIMUM, coverage)
    sheet.caption(
        labels.conditions(runs),
        f"Ratios of mean sizes over the solved instances ({coverage.span} per point), with two "
        "standard errors.",
        labels.absent(runs, "cover") or "The value in a title is over all n.",
        coverage.sentence,
        labels.failures(runs, [*lines, *runs.exact_algorithms]),
    )


def unsolved(results: Results, sheet: Sheet) -> None:
    runs, style = results.runs, sheet.styles
    lines = {name: style[name] for name in runs.shown(*runs.heuristics)}
    coverage = Coverage(runs.own_heuristics)
    for title, part in labels.variant_panels(runs):
        attempted = part.where(attempted=True)
        still_open = attempted.where(solved=False)
        heading = f"{title}\n{len(still_open)} of {len(attempted)} unsolved"
        ax = sheet.panel(heading, marks.NODES, "mean size / mean lower bound")
        bounded = still_open.keep(still_open.sizes(LOWER_BOUND) > 0)
        if not attempted:
            leave_empty(ax, labels.why_unsolved(part))
        elif not still_open:
            leave_empty(ax, "Every attempted instance was solved.")
        elif not _draw_ratios(ax, bounded, lines, LOWER_BOUND, coverage):
            leave_empty(ax, "No unsolved instance has a positive bound and the heuristics' sizes.")
    _add_keys(sheet, lines, LOWER_BOUND, coverage)
    still_open = runs.where(attempted=True, solved=False)
    unbounded = len(still_open) - (still_open.sizes(LOWER_BOUND) > 0).sum()
    sheet.caption(
        labels.conditions(runs),
        f"The instances that no exact algorithm solved ({coverage.span} per point), with two "
        "standard errors. The best lower bound is at most the optimum, so each ratio is an upper "
        "bound on σ.",
        f"Left out for lack of a positive bound: {unbounded}." if unbounded else "",
        coverage.sentence,
        labels.failures(runs, [*lines, *runs.exact_algorithms]),
    )


def _draw_ratios(
    ax: Axes, runs: Selection, lines: dict[str, Style], reference: str, coverage: Coverage
) -> bool:
    """Return whether there was anything to draw."""
    by_size = shared_by_size(runs, [reference], list(lines))
    by_size = {size: sizes for size, sizes in by_size.items() if sizes[reference].any()}
    if not marks.ratio_lines(ax, by_size, lines, reference, coverage):
        return False
    coverage.add(*by_size.values())
    marks.size_axis(ax, runs.values("size"))
    return True


def _add_keys(sheet: Sheet, lines: dict[str, Style], reference: str, coverage: Coverage) -> None:
    keys = [style.line_key(coverage.label(name)) for name, style in lines.items()]
    sheet.keys[:0] = [*keys, REFERENCE.line_key(reference), *coverage.keys]
