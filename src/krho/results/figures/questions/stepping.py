"""The depth of radius stepping against its work, as ρ grows."""

import numpy as np
from matplotlib.axes import Axes

from krho.results.analysis.questions.stepping import NO_SHORTCUTS, depth_and_work
from krho.results.analysis.results import Results
from krho.results.analysis.runs import Runs
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.coverage import Coverage
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import BLACK, Style, styles
from krho.results.figures.questions.panels import modes, panels_over_rho

_EXPERIMENTS = ["small", "large", "real"]
_NOT_MEASURED = (
    "Radius stepping was not measured. To measure it, write large: {stepping_sources: 10} in the "
    "config."
)


def stepping(results: Results, sheet: Sheet) -> None:
    panels = list(panels_over_rho(results, _EXPERIMENTS, _measured))
    if not panels:
        leave_empty(sheet.panel(), _NOT_MEASURED)
        return
    style = styles(results.heuristics) | {NO_SHORTCUTS: Style(BLACK, "s")}
    coverage = Coverage(name for _, part in panels for name in part.own_heuristics)
    names: list[str] = []
    for title, part in panels:
        rules = ", ".join(map(labels.rho_label, part.values("rho_rule")))
        ax = sheet.panel(f"{title}\nρ = {rules}", "work: relaxations per arc", "depth: substeps")
        coverage.add(*(same.shared(others=same.heuristics) for _, same in part.split("rho_rule")))
        names += _draw_lines(ax, part, style, coverage)
    sheet.keys += [*(style[name].line_key(coverage.label(name)) for name in names), *coverage.keys]
    sheet.caption(
        "Radius stepping with each heuristic's shortcuts; lower left is better. A line runs "
        "through the values of ρ in its title, and a larger marker is a larger ρ. The work is per "
        "arc of the graph without shortcuts, so Dijkstra's algorithm has 1. Each point is a "
        "geometric mean over the graphs, of the mean over seeded sources.",
        *modes(results, [name for name in _EXPERIMENTS if _measured(results[name])]),
        coverage.sentence,
    )


def _measured(runs: Runs) -> Runs:
    rows = runs.rows[(runs.rows["plain_relaxations"] > 0) & ~runs.rows["exact"]]
    return runs.keep(np.isin(runs.places, rows["instance"]))


def _draw_lines(ax: Axes, runs: Runs, style: dict[str, Style], coverage: Coverage) -> list[str]:
    """Return the names of the lines."""
    by_rho = [depth_and_work(part) for _, part in runs.split("rho_rule")]
    widths = np.linspace(4, 9, len(by_rho)) if len(by_rho) > 1 else [7]
    names = list(dict.fromkeys(name for means in by_rho for name in means))
    for name in names:
        points = [
            (means[name], w) for means, w in zip(by_rho, widths, strict=True) if name in means
        ]
        line = [(point.relaxations_per_arc, point.substeps) for point, _ in points]
        ax.plot(*zip(*line, strict=True), lw=0.9, **style[name]._replace(marker="").line)
        for place, (point, width) in zip(line, points, strict=True):
            ax.plot(*place, ms=width, **style[name].line)
            if point.missing and point.instances:
                coverage.ring(ax, *place)
    every = [point for means in by_rho for point in means.values()]
    marks.log_scale(ax, "x", [1, *(point.relaxations_per_arc for point in every)], base=10)
    marks.log_scale(ax, "y", [point.substeps for point in every], base=10)
    return names
