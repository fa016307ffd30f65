"""The largest ratio to the optimum on one instance, against n."""

from matplotlib.axes import Axes

from krho.results.analysis import paper
from krho.results.analysis.results import Results
from krho.results.analysis.runs import OPTIMUM
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import PINK, Style, styles
from krho.results.figures.plots.solution_size import solved_by_size

_GUIDE = Style(PINK, "", "--")


def worst_ratio(results: Results) -> Sheet:
    runs = results["small"]
    names = runs.present(["dp", paper.BASELINE, *runs.own_heuristics])
    most_bars = len(names) * len(runs.values("size"))
    sheet, style = Sheet(panel_width=max(3.5, 0.19 * most_bars)), styles(runs.heuristics)
    sheet.keys += [style[name].bar_key(name) for name in names]
    counts: list[int] = []
    for title, part in labels.model_panels(runs):
        ax = sheet.panel(title, marks.NODES, r"approximation factor $\sigma_{max}$")
        ratios = {
            size: sizes.div(sizes[OPTIMUM], axis=0)[sizes[OPTIMUM] > 0]
            for size, sizes in solved_by_size(part, names).items()
            if sizes[OPTIMUM].any() and len(sizes.columns) > 1
        }
        if not ratios:
            leave_empty(ax, labels.why_unsolved(part))
            continue
        places = {size: place for place, size in enumerate(part.values("size"))}
        offsets, width = marks.bar_offsets(len(names))
        for name, offset in zip(names, offsets, strict=True):
            tops = {places[size] + offset: r[name].max() for size, r in ratios.items() if name in r}
            marks.bars(ax, tops, width, 0, style[name])
            _write_values(ax, tops)
        highest = max(each.max().max() for each in ratios.values())
        if part.values("model")[0] in paper.POWER_LAW_MODELS:
            guide = [paper.WORST_RATIO_SLOPE * size for size in places]
            ax.plot(guide, **_GUIDE._replace(marker="" if len(guide) > 1 else "_").line)
            sheet.keys.append(_GUIDE.line_key(f"the paper's {paper.WORST_RATIO_SLOPE} n"))
            highest = max(highest, guide[-1])
        ax.set(xlim=(-0.6, len(places) - 0.4), ylim=(0, 1.17 * highest))
        ax.set_xticks(list(places.values()), map(str, places))
        ax.grid(axis="x", visible=False)
        sheet.keys += marks.shade_unsolved(ax, part, places)
        counts += map(len, ratios.values())
    sheet.caption(
        labels.conditions(runs),
        f"The largest ratio to the optimum among the solved instances ({labels.span(counts)} per "
        f"bar; the paper has up to {paper.SAMPLES}, and a maximum grows with that number).",
        labels.zero_references(runs, OPTIMUM, names),
        labels.failures(runs, [*names, *runs.exact_algorithms]),
    )
    return sheet


def _write_values(ax: Axes, tops: dict[float, float]) -> None:
    for x, top in tops.items():
        ax.annotate(
            f"{top:.1f}" if top >= 10 else f"{top:.2f}",
            (x, top),
            (0.8, 2.5),
            textcoords="offset points",
            rotation=90,
            ha="center",
            va="bottom",
            size=7,
            bbox={"fc": "white", "lw": 0, "pad": 1},  # The guide line passes behind.
        )
