"""What each heuristic's solutions cost in time, on the large and the real graphs."""

from matplotlib.axes import Axes

from krho.results.analysis import paper
from krho.results.analysis.results import Results
from krho.results.analysis.runs import Runs
from krho.results.analysis.statistics import geometric_mean
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import Style, styles
from krho.results.figures.plots.regimes import main_k


def cover_time(results: Results) -> Sheet:
    large, real = results["large"], results["real"]
    large = large.where(k=main_k(large))
    large = large.where(rho_rule=large.values("rho_rule")[-1]) if large else large
    panels = [(labels.model_title(part, model), part) for (model,), part in large.split("model")]
    panels += [("Real graphs", part) for _, part in real.split("k", "rho_rule")]
    names = list(dict.fromkeys([*large.heuristics, *real.heuristics]))
    style = {name: each._replace(dash="") for name, each in styles(names).items()}
    sheet = Sheet()
    sheet.keys += [style[name].line_key(name) for name in names]
    for title, part in panels:
        ax = sheet.panel("", "running time (s)", f"size / size of {paper.BASELINE}")
        count = _draw_points(ax, part, style)
        sheet.name_panel(ax, f"{title}\n{labels.setting(part)}, instances: {count}")
    sheet.caption(
        "Geometric means over the instances on which every heuristic needs a shortcut; lower left "
        "is better. The time is the algorithm's alone, under the campaign's load.",
        *(
            f"{name}: {labels.mode(runs)}; threads per run: {labels.span(runs.rows['threads'])}. "
            f"{labels.failures(runs, names)}".strip()
            for name, runs in (("Random graphs", large), ("Real graphs", real))
            if runs
        ),
    )
    return sheet


def _draw_points(ax: Axes, runs: Runs, style: dict[str, Style]) -> int:
    """Return the number of instances behind each point."""
    sizes = runs.shared(paper.BASELINE, others=runs.heuristics)
    seconds = runs.rows.pivot(index="instance", columns="algorithm", values="seconds")
    seconds = seconds.reindex(index=sizes.index, columns=sizes.columns)
    usable = ((sizes > 0) & (seconds > 0)).all(axis=1)
    if not usable.any():
        leave_empty(ax, f"No instance has a positive size of {paper.BASELINE} and of the others.")
        return 0
    sizes, seconds = sizes[usable], seconds[usable]
    times = [geometric_mean(seconds[name]).value for name in sizes]
    ratios = [geometric_mean(sizes[name] / sizes[paper.BASELINE]).value for name in sizes]
    for name, time, ratio in zip(sizes, times, ratios, strict=True):
        ax.plot(time, ratio, ms=11 if name == "cover" else 7, mew=1.2, **style[name].line)
    marks.log_scale(ax, "x", times, base=10)
    marks.log_scale(ax, "y", ratios)
    return len(sizes)
