"""The largest ratio to the optimum on one instance, against n."""

from matplotlib.axes import Axes

from krho.results.analysis import paper
from krho.results.analysis.by_instance import OPTIMUM
from krho.results.analysis.comparisons import shared_by_size
from krho.results.analysis.results import Results
from krho.results.analysis.statistics import Estimate
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.coverage import Coverage
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import PINK, Style

_GUIDE = Style(PINK, "", "--")


def worst_ratio(results: Results, sheet: Sheet) -> None:
    runs, style = results.runs, sheet.styles
    names, coverage = runs.shown("dp", paper.BASELINE), Coverage(runs.own_heuristics)
    sheet.panel_width = max(3.5, 0.19 * len(names) * len(runs.values("size")))
    for title, part in labels.variant_panels(runs):
        ax = sheet.panel(title, marks.NODES)
        ax.set_ylabel(f"approximation factor {labels.sigma('max')}", parse_math=True)
        ratios = {
            size: sizes.div(sizes[OPTIMUM], axis=0)[sizes[OPTIMUM] > 0]
            for size, sizes in shared_by_size(part, [OPTIMUM], names).items()
            if sizes[OPTIMUM].any()
        }
        coverage.add(*ratios.values())
        if all((each.count() > 0).sum() == 1 for each in ratios.values()):
            leave_empty(ax, labels.why_unsolved(part))
            continue
        places = {size: place for place, size in enumerate(part.values("size"))}
        offsets, width = marks.bar_offsets(len(names))
        for name, offset in zip(names, offsets, strict=True):
            groups = {places[size] + offset: each for size, each in ratios.items()}
            curve = coverage.curve(ax, groups, name, lambda each, name: Estimate(each[name].max()))
            tops = {x: top.value for x, top in curve.items() if top.value >= 0}
            marks.bars(ax, tops, width, 0, style[name])
            for x in sorted(curve.keys() - tops.keys()):
                marks.no_bar(ax, x, f"{labels.shortened(name, 24)}: no result")
            _write_values(ax, tops, 7 if name in runs.own_heuristics else 2.5)  # Above a ring.
        highest = max(each.max().max() for each in ratios.values())
        if part.variant.is_as_in_paper and part.variant.family in paper.POWER_LAW_MODELS:
            guide = [paper.WORST_RATIO_SLOPE * size for size in places]
            ax.plot(guide, **_GUIDE._replace(marker="" if len(guide) > 1 else "_").line)
            sheet.keys.append(_GUIDE.line_key(f"the paper's {paper.WORST_RATIO_SLOPE} n"))
            highest = max(highest, guide[-1])
        ax.set(xlim=(-0.6, len(places) - 0.4), ylim=(0, 1.2 * highest))
        ax.set_xticks(list(places.values()), map(str, places))
        ax.grid(axis="x", visible=False)
        sheet.keys += marks.shade_unsolved(ax, part, places)
    sheet.keys[:0] = [*(style[n].bar_key(coverage.label(n)) for n in names), *coverage.keys]
    sheet.caption(
        labels.conditions(runs),
        f"The largest ratio to the optimum among the solved instances ({coverage.span} per "
        f"bar; the paper has up to {paper.SAMPLES}, and a maximum grows with that number).",
        labels.zero_references(runs, OPTIMUM, names),
        coverage.sentence,
        labels.failures(runs, [*names, *runs.exact_algorithms]),
    )


def _write_values(ax: Axes, tops: dict[float, float], gap: float) -> None:
    for x, top in tops.items():
        ax.annotate(
            f"{top:.1f}" if top >= 10 else f"{top:.2f}",
            (x, top),
            (0.8, gap),
            textcoords="offset points",
            rotation=90,
            ha="center",
            va="bottom",
            size=7,
            bbox={"fc": "white", "lw": 0, "pad": 1},  # The guide line passes behind.
        )
