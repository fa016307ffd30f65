"""Each heuristic against a swept parameter: its mean size, and its ratio to a reference."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from krho.results.analysis import paper
from krho.results.analysis.by_instance import OPTIMUM
from krho.results.analysis.results import Results
from krho.results.analysis.selection import Selection
from krho.results.analysis.statistics import mean, on_log_scale
from krho.results.analysis.summaries import COMPARISON, GROUP, against_both, key_cells
from krho.results.analysis.sweeps import Sweep, sweeps
from krho.results.analysis.variants import is_number, value_text
from krho.results.figures.layout import labels, marks
from krho.results.figures.layout.sheet import Sheet, leave_empty
from krho.results.figures.layout.style import REFERENCE, Style
from krho.results.figures.plots.parameters import draw_parameters

_NOTHING_SWEPT = (
    "No parameter was swept. To sweep one, give a model or an algorithm a list of values in the "
    "config, such as gilbert: {average_degree: [3, 5, 12]}."
)
_MOST_SWEEPS = 6  # Of one model in one experiment, beyond which only some k and ρ are drawn.


def sweep(results: Results, sheet: Sheet) -> None:
    _draw_models(results, sheet)
    if any(runs.rows["algorithm_parameters"].any() for runs in results.experiments.values()):
        draw_parameters(results.runs, sheet)
    sheet.columns = 2 if len(sheet.panels) < 8 else 4  # A sweep's two stay side by side.
    if not sheet.panels:
        leave_empty(sheet.panel(), _NOTHING_SWEPT)


def _draw_models(results: Results, sheet: Sheet) -> None:
    chosen = [(name, each) for name, runs in results.experiments.items() for each in _chosen(runs)]
    if not chosen:
        return
    experiments = {name: results[name] for name, _ in chosen}
    names = [name for runs in experiments.values() for name in runs.shown(*runs.heuristics)]
    sheet.caption(
        "A model's pair of panels has the mean size, and its ratio to the reference's, with two "
        "standard errors, which on a logarithmic axis of sizes are drawn as a factor. "
        "The optimum's mean is drawn where every instance was solved, and ratios "
        "to it are over the solved ones.",
        "" if results.is_study else "summaries/sweep.csv has every n, k and ρ.",
    )
    for experiment, each in chosen:
        _draw_pair(sheet, experiment, each)
    sheet.legend(names)
    sheet.caption(f"Instances per mean size: {sheet.coverage.span}.", sheet.coverage.sentence)
    for name, runs in experiments.items():
        swept = runs.keep([bool(runs.whole.variants[v].swept) for v in runs.fact("variant")])
        failures = labels.failures(swept, [*runs.heuristics, *runs.exact_algorithms])
        setting = f"{labels.graph_kinds(swept)}; {labels.mode(swept)}"
        sheet.caption(f"The {name} experiment: {setting}. {failures}".strip())


def sweep_table(results: Results) -> pd.DataFrame:
    """Each heuristic at each value of each swept parameter of a model, per setting and size."""
    rows = []
    for runs in results.experiments.values():
        for _, same_size in runs.split("model", "k", "rho_rule", "kind", "one_way", "ties", "size"):
            for each in sweeps(same_size):
                for value, part in each.points:
                    cells = key_cells(part, GROUP) | {"parameter": each.parameter}
                    cells["value"] = value if is_number(value) else value_text(value)
                    rows += [cells | row for row in against_both(part)]
    return pd.DataFrame(rows, columns=[*GROUP, "parameter", "value", *COMPARISON])


def _chosen(runs: Selection) -> Iterator[Sweep]:
    """Every sweep at one size, and in as many settings as stay legible."""
    for _, model in runs.split("model"):
        at_main_k = model.where(k=model.main_k)
        for part in (model, at_main_k, at_main_k.where(rho_rule=at_main_k.values("rho_rule")[-1])):
            found = [each for _, same in part.split("k", "rho_rule") for each in sweeps(same)]
            if len(found) <= _MOST_SWEEPS:
                break
        yield from map(_at_one_size, found)


def _at_one_size(sweep: Sweep) -> Sweep:
    """The size that has the most points, then their optima, then the most samples."""

    def merit(size: int) -> tuple[int, bool, int, int]:
        parts = [part for _, runs in sweep.points if (part := runs.where(size=size))]
        return len(parts), all(map(_is_well_solved, parts)), min(map(len, parts)), size

    size = max({size for _, runs in sweep.points for size in runs.values("size")}, key=merit)
    points = [(value, runs.where(size=size)) for value, runs in sweep.points]
    return sweep._replace(points=[(value, runs) for value, runs in points if runs])


def _is_well_solved(runs: Selection) -> bool:
    return bool(runs.solved_share >= paper.WELL_SOLVED)


def _draw_pair(sheet: Sheet, experiment: str, sweep: Sweep) -> None:
    values, parts = zip(*sweep.points, strict=True)
    first: Selection = parts[0]
    points: dict[float, Selection] = dict(zip(marks.value_places(values), parts, strict=True))
    # A line between two texts would suggest values in between.
    style = {n: s if marks.is_numeric(values) else s.point for n, s in sheet.styles.items()}
    lines = {name: style[name] for name in first.heuristics}
    reference = OPTIMUM if all(map(_is_well_solved, parts)) else first.baseline
    title = ", ".join([sweep.model, *sweep.held])
    title += f"\n{experiment}: n = {first.values('size')[0]}, {labels.setting(first)}"
    xlabel = labels.shortened(sweep.parameter, 44)
    left = sheet.panel(title, xlabel, "mean number of shortcuts")
    right = sheet.panel(title, xlabel, f"mean size / mean of {labels.shortened(reference, 20)}")

    groups = {x: runs.shared(others=lines) for x, runs in points.items()}
    sheet.coverage.add(*groups.values())
    curves = {name: sheet.coverage.curve(left, groups, name, marks.mean_size) for name in lines}
    optima = {x: mean(points[x].whole.sizes[OPTIMUM][sizes.index]) for x, sizes in groups.items()}
    if any(np.isfinite(each.value) for each in optima.values()):
        sheet.keys.append(sheet.styles[OPTIMUM].line_key(OPTIMUM))
        curves[OPTIMUM] = optima
    _draw_sizes(left, curves, style)

    groups = {x: runs.shared(reference, others=lines) for x, runs in points.items()}
    if any(len(sizes) and not sizes[reference].any() for sizes in groups.values()):
        sheet.caption("There is no ratio where the reference needs no shortcut.")
    others = {name: line for name, line in lines.items() if name != reference}
    if marks.ratio_lines(right, groups, others, reference, sheet.coverage):
        sheet.keys.append(REFERENCE.line_key("reference of the ratios"))
    else:
        leave_empty(right, f"No other heuristic has a ratio to {reference} here.")
    for ax in (left, right):
        if ax.get_xlabel():
            sheet.caption(marks.value_axis(ax, values, f"{sweep.parameter} in {sweep.model}"))


def _draw_sizes(ax: Axes, curves: dict[str, marks.Curve], lines: dict[str, Style]) -> None:
    means = [each.value for curve in curves.values() for each in curve.values() if each.value >= 0]
    if not means:
        leave_empty(ax, "No heuristic has a solution here.")
        return
    if min(means) > 0:
        curves = {
            name: {x: on_log_scale(each) for x, each in curve.items()}
            for name, curve in curves.items()
        }
        marks.log_scale(ax, "y", marks.ends(*curves.values()), base=10)
    for name, curve in curves.items():
        marks.error_line(ax, curve, lines[name])
    if max(means) == 0:
        ax.set(ylim=(-0.1, 1), yticks=[0, 1])
