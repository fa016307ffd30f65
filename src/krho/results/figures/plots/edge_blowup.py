"""The factor by which shortcuts multiply the number of edges, against n."""

from krho.results.analysis.results import Results
from krho.results.analysis.runs import OPTIMUM
from krho.results.analysis.statistics import mean
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import BLACK, MODEL_STYLES, Style, styles
from krho.results.figures.plots.solution_size import solved_by_size


def edge_blowup(results: Results) -> Sheet:
    runs, sheet = results["small"], Sheet(columns=2, panel_width=5.5)
    names = runs.present([OPTIMUM, "dp", *runs.own_heuristics])
    dashes = {name: style.dash for name, style in styles(runs.heuristics).items()} | {"dp": "--"}
    style = styles(runs.values("model"), MODEL_STYLES)
    counts: list[int] = []
    unsolved = []
    for _, same_setting in runs.split("k", "rho_rule"):
        ax = sheet.panel(labels.setting(same_setting), marks.NODES, "factor of edge blowup")
        drawn_sizes: set[int] = set()
        for (model,), part in same_setting.split("model"):
            title, by_size = labels.model_title(part, model), solved_by_size(part, names)
            sheet.keys.append(style[model]._replace(dash="").line_key(title))
            if not by_size:
                unsolved.append(f"{title}: {labels.why_unsolved(part)}")
            for name in names:
                series = {
                    size: mean(part.blowups(sizes[name]))
                    for size, sizes in by_size.items()
                    if name in sizes
                }
                marks.error_line(ax, series, style[model]._replace(dash=dashes[name]))
            drawn_sizes.update(by_size)
            counts += map(len, by_size.values())
        if drawn_sizes:
            marks.size_axis(ax, sorted(drawn_sizes))
        else:
            leave_empty(ax, labels.why_unsolved(same_setting))
    sheet.keys += [Style(BLACK, "", dashes[name]).line_key(name) for name in names]
    sheet.caption(
        labels.conditions(runs),
        "The mean of (m + shortcuts) / m, where m counts arcs if shortcuts are one-way, over the "
        f"solved instances ({labels.span(counts)} per point). Error bars are two standard errors.",
        *unsolved,
        labels.failures(runs, [*names, *runs.exact_algorithms]),
    )
    return sheet
