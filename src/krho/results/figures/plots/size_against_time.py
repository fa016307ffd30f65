"""What each heuristic's solutions cost in time, on the large and the real graphs."""

from matplotlib.axes import Axes

from krho.results.analysis.results import Results
from krho.results.analysis.selection import Selection
from krho.results.analysis.statistics import geometric_mean
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import Style


def cover_time(results: Results, sheet: Sheet) -> None:
    large, real = results["large"], results["real"]
    large = large.where(k=large.main_k)
    large = large.where(rho_rule=large.values("rho_rule")[-1]) if large else large
    panels = [(labels.variant_title(part), part) for _, part in large.split("variant")]
    for (kind, _, _), part in real.split("kind", "k", "rho_rule"):
        panels.append((f"Real graphs, {kind}", part))
    names = list(dict.fromkeys([*large.heuristics, *real.heuristics]))
    for title, part in panels:
        ax = sheet.panel("", "running time (s)", f"size / size of {part.baseline}")
        count = _draw_points(sheet, ax, part)
        sheet.name_panel(ax, f"{title}\n{labels.setting(part)}, instances: {count}")
    sheet.legend(names, key=Style.point_key)
    sheet.caption(
        "Geometric means over the instances on which every heuristic needs a shortcut; lower left "
        "is better. The time is the algorithm's alone, under the campaign's load.",
        sheet.coverage.sentence,
        labels.machines(*(part.run_by_all(part.heuristics) for _, part in panels)),
        *(
            f"{name}: {labels.mode(runs)}; threads per run: {labels.span(runs.rows['threads'])}. "
            f"{labels.failures(runs, names)}".strip()
            for name, runs in (("Random graphs", large), ("Real graphs", real))
            if runs
        ),
    )


def _draw_points(sheet: Sheet, ax: Axes, runs: Selection) -> int:
    """Return the number of instances behind each point."""
    baseline = runs.baseline
    sizes = runs.shared(baseline, others=runs.heuristics)
    seconds = runs.rows.pivot(index="instance", columns="algorithm", values="seconds")
    seconds = seconds.reindex(index=sizes.index, columns=sizes.columns)
    sizes = sizes.where((sizes > 0) & (seconds > 0))
    sizes = sizes.dropna(subset=[baseline, *sizes.columns.difference(runs.own_heuristics)])
    if sizes.empty:
        leave_empty(ax, f"No instance has a positive size of {baseline} and of the others.")
        return 0
    sheet.coverage.add(sizes)
    times, ratios = [], []
    for name in sizes.dropna(axis=1, how="all"):
        own = (sizes[name] / sizes[baseline]).dropna()
        times.append(geometric_mean(seconds[name][own.index]).value)
        ratios.append(geometric_mean(own).value)
        style = sheet.styles[name].point
        ax.plot(times[-1], ratios[-1], ms=11 if name == "cover" else 7, mew=1.2, **style.line)
        if len(own) < len(sizes):
            sheet.coverage.ring(ax, times[-1], ratios[-1])
    marks.log_scale(ax, "x", times, base=10)
    marks.log_scale(ax, "y", ratios)
    return len(sizes)
