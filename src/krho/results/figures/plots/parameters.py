"""The algorithms of one entry against a parameter that it sweeps, and against their threads."""

import pandas as pd
from matplotlib.axes import Axes

from krho.results.analysis import evaluation
from krho.results.analysis.results import Results
from krho.results.analysis.selection import Selection
from krho.results.analysis.statistics import Estimate, geometric_mean
from krho.results.analysis.sweeps import algorithm_sweeps
from krho.results.analysis.variants import by_value
from krho.results.figures.layout import marks
from krho.results.figures.layout.sheet import Sheet
from krho.results.figures.layout.style import REFERENCE


def draw_parameters(runs: Selection, sheet: Sheet) -> None:
    """A panel of sizes and one of times for each swept parameter. `sweep` shows them."""
    sizes, seconds = evaluation.measured(runs, "shortcuts"), evaluation.measured(runs, "seconds")
    ratios = sizes.div(runs.instances["best_known"], axis=0)[runs.fact("best_known") > 0]
    for (entry, parameter), lines in algorithm_sweeps(runs).items():
        names = [name for line in lines for name in line]
        values = sorted(
            {repr(v): v for line in lines for v in line.values()}.values(), key=by_value
        )
        places = dict(zip(map(repr, values), marks.value_places(values), strict=True))
        for table, ylabel in ((ratios, "size / best known size"), (seconds, "running time (s)")):
            if (shared := _shared(table, names)).empty:
                continue
            title = f"{entry}: {ylabel} against {parameter}\ninstances: {len(shared)}"
            ax = sheet.panel(title, f"{parameter} of {entry}", ylabel)
            curves = [{name: places[repr(line[name])] for name in line} for line in lines]
            found = _draw_lines(sheet, ax, shared, curves, marks.is_numeric(values))
            marks.log_scale(ax, "y", marks.ends(found), base=10)
            sheet.caption(
                "An algorithm's panels have geometric means over the instances that all its "
                "combinations solved, with Student's 95% intervals.",
                marks.value_axis(ax, values, f"{parameter} in {entry}"),
            )


def speedup(results: Results, sheet: Sheet) -> None:
    runs = results.runs
    times = evaluation.finishing_times(runs)
    # What they got, not what they asked.
    threads = runs.repetitions.groupby("algorithm")["threads"].agg(["min", "max"])
    threads = threads["max"][threads["min"] == threads["max"]]
    for (entry, parameter), lines in algorithm_sweeps(runs).items():
        curves = [{name: threads[name] for name in line if name in threads} for line in lines]
        curves = [line for line in curves if len(set(line.values())) > 1]
        if parameter != "threads" or not curves:
            continue
        shared = _shared(times, [name for line in curves for name in line])
        curves = [{name: line[name] for name in line if name in shared} for line in curves]
        if shared.empty or not (curves := [line for line in curves if len(line) > 1]):
            continue
        firsts = {name: next(iter(line)) for line in curves for name in line}
        gains = pd.DataFrame({name: shared[first] / shared[name] for name, first in firsts.items()})
        ax = sheet.panel(f"{entry}, instances: {len(shared)}", f"threads of {entry}", "speed-up")
        _draw_lines(sheet, ax, gains, curves, is_joined=True)
        counts = sorted({int(count) for line in curves for count in line.values()})
        ax.plot(counts, [count / counts[0] for count in counts], lw=0.8, **REFERENCE.line)
        sheet.key(ax, REFERENCE.line_key("linear"))
        marks.value_axis(ax, counts, "threads")


def _shared(table: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """The instances with a value for each of `names` that has any."""
    return table[list(dict.fromkeys(names))].dropna(axis=1, how="all").dropna()


def _draw_lines(
    sheet: Sheet, ax: Axes, table: pd.DataFrame, lines: list[dict[str, float]], is_joined: bool
) -> dict[str, Estimate]:
    """Each point is an algorithm, and has that one's style. Return their geometric means."""
    means = {name: geometric_mean(table[name]) for name in table}
    for line in lines:
        heights = [means.get(name, Estimate()).value for name in line]
        ax.plot(list(line.values()), heights, c="#999999", lw=0.8 * is_joined, zorder=1)
        for name, place in line.items():
            style = sheet.styles[name].point
            sheet.key(ax, style.line_key(name if name in means else f"{name} (no solution)"))
            if name in means:
                marks.error_line(ax, {place: means[name]}, style)
    return means
