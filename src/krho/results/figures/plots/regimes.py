"""Heuristics against the baseline on large random graphs, over the regimes of ρ."""

from matplotlib.axes import Axes

from krho.results.analysis import paper
from krho.results.analysis.results import Results
from krho.results.analysis.runs import Runs
from krho.results.analysis.statistics import Estimate, mean
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import BLACK, REGIME_STYLES, Style, styles

_BASELINE = Style(BLACK, "", "--")


def regimes(results: Results) -> Sheet:
    runs = results["large"]
    return _sheet(runs.where(k=main_k(runs)), paper.RIVALS)


def regimes_other_k(results: Results) -> Sheet:
    runs = results["large"]
    others = runs.keep(runs.instances["k"] != main_k(runs))
    if runs and not others:
        sheet = Sheet()
        leave_empty(sheet.panel(), f"The large experiment has results for k = {main_k(runs)} only.")
        return sheet
    return _sheet(others, paper.RIVALS)


def cover_regimes(results: Results) -> Sheet:
    runs = results["large"]
    if runs and not runs.present(["cover"]):
        sheet = Sheet()
        leave_empty(sheet.panel(), "cover has no results in the large experiment.")
        return sheet
    return _sheet(runs, ("dp", "cover"))


def main_k(runs: Runs) -> int:
    """The paper's k = 3, or else the smallest that ran."""
    return 3 if 3 in runs.values("k") else min(runs.values("k"), default=3)


def _sheet(runs: Runs, algorithms: tuple[str, ...]) -> Sheet:
    models = runs.values("model")
    names = runs.present([*algorithms, *runs.own_heuristics])
    most_bars = len(names) * len(runs.values("rho_rule"))
    sheet = Sheet(columns=min(len(models), 5) or 1, panel_width=max(3.5, 0.12 * most_bars))
    style = styles(runs.heuristics, REGIME_STYLES)
    sheet.keys += [style[name].bar_key(name) for name in names]
    sheet.keys.append(_BASELINE.line_key(paper.BASELINE))
    counts: list[int] = []
    for (k,), same_k in runs.split("k"):
        for model in models:
            part = same_k.where(model=model)
            title = f"{labels.model_title(runs, model)}, k = {k}\n{_graphs_by_size(part)}"
            ax = sheet.panel(title, "ρ", "mean approximation factor σ")
            counts += _draw_bars(ax, part, names, style)
    sheet.caption(
        labels.conditions(runs),
        f"The mean ratio of each heuristic's size to that of {paper.BASELINE} "
        f"(instances per bar: {labels.span(counts)}), with two standard errors; lower is better. "
        "A panel pools the graphs in its title, by n as generated; their largest components have "
        f"{labels.span(runs.instances['n'])} nodes.",
        labels.zero_references(runs, paper.BASELINE, names),
        labels.failures(runs, [*names, paper.BASELINE]),
    )
    return sheet


def _graphs_by_size(runs: Runs) -> str:
    """Such as `5 of n = 2000, 1 of 8000`: a preset may give each model and k its own sizes."""
    graphs = runs.instances.groupby("size")["graph"].nunique()
    text = ", ".join(f"{count} of {size}" for size, count in graphs.items())
    return text.replace(" of ", " of n = ", 1)


def _draw_bars(ax: Axes, runs: Runs, names: list[str], style: dict[str, Style]) -> list[int]:
    """Return the number of instances in each group of bars."""
    offsets, width = marks.bar_offsets(len(names) or 1)
    series: dict[str, dict[float, Estimate]] = {name: {} for name in names}
    blank: dict[float, str] = {}
    parts, counts = runs.split("rho_rule"), []
    for place, (_, part) in enumerate(parts):
        shared = part.shared(paper.BASELINE, others=names)
        sizes = shared[shared[paper.BASELINE] > 0]
        if sizes.empty or sizes.shape[1] == 1:
            is_zero = len(shared) and sizes.empty
            blank[place] = "the baseline needs no shortcut" if is_zero else "no shared instance"
            continue
        counts.append(len(sizes))
        for name, offset in zip(names, offsets, strict=True):
            if name in sizes:
                series[name][place + offset] = mean(sizes[name] / sizes[paper.BASELINE])
            else:
                blank[place + offset] = f"{name}: no result"  # Else it would look like σ = 1.
    if not counts:
        leave_empty(ax, f"No instance has a positive size of {paper.BASELINE} to compare with.")
        return []
    marks.log_scale(ax, "y", [1, *marks.ends(*series.values())])
    floor = ax.get_ylim()[0]
    for name, bars in series.items():
        tops = {x: max(bar.value, floor) for x, bar in bars.items()}
        marks.bars(ax, tops, width, 1, style[name])
    every_bar = {x: bar for bars in series.values() for x, bar in bars.items()}
    values, errors = zip(*((bar.value, bar.error) for bar in every_bar.values()), strict=True)
    ax.errorbar(list(every_bar), values, errors, fmt="none", color=BLACK, lw=0.7, capsize=1.5)
    ax.axhline(1, lw=1, **_BASELINE.line)
    across = ax.get_xaxis_transform()
    for x, reason in blank.items():
        ax.text(x, 0.6, reason, transform=across, rotation=90, ha="center", va="center", size=6.5)
    ax.set_xlim(-0.6, len(parts) - 0.4)
    ax.set_xticks(range(len(parts)), [labels.rho_label(rule) for (rule,), _ in parts])
    return counts
