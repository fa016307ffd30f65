"""From a campaign's tables to all of its figures, summary tables and claims."""

import os
from collections.abc import Callable
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from krho.errors import InputError, one_of
from krho.results.analysis.results import Results, read_results
from krho.results.figures import catalog
from krho.results.figures.layout.images import save_pdf, save_png
from krho.results.figures.layout.labels import smaller_components
from krho.results.figures.layout.sheet import AxesSheet, Sheet
from krho.results.figures.layout.style import our_settings
from krho.results.figures.plots.against_exact import cover_optimum, unsolved
from krho.results.figures.plots.edge_blowup import edge_blowup
from krho.results.figures.plots.real_graphs import cover_real_graphs, real_graphs
from krho.results.figures.plots.regimes import cover_regimes, regimes, regimes_other_k
from krho.results.figures.plots.size_against_time import cover_time
from krho.results.figures.plots.solution_size import solution_size
from krho.results.figures.plots.solve_time import solve_time, time_against_ratio
from krho.results.figures.plots.sweep import sweep
from krho.results.figures.plots.theory import theory
from krho.results.figures.plots.worst_ratio import worst_ratio
from krho.results.figures.questions.certified import certified
from krho.results.figures.questions.crossing import crossing
from krho.results.figures.questions.growth import growth
from krho.results.figures.questions.stepping import stepping
from krho.results.figures.summary_files import write_summaries

# Each figure's function, and the experiments that it shows.
_DRAWINGS: dict[str, tuple[Callable[[Results, Sheet], None], list[str]]] = {
    "solution_size": (solution_size, ["small"]),
    "worst_ratio": (worst_ratio, ["small"]),
    "solve_time": (solve_time, ["small"]),
    "edge_blowup": (edge_blowup, ["small"]),
    "time_against_ratio": (time_against_ratio, ["small"]),
    "regimes": (regimes, ["large"]),
    "real_graphs": (real_graphs, ["real"]),
    "regimes_other_k": (regimes_other_k, ["large"]),
    "unsolved": (unsolved, ["small"]),
    "cover_optimum": (cover_optimum, ["small"]),
    "cover_regimes": (cover_regimes, ["large"]),
    "cover_real_graphs": (cover_real_graphs, ["real"]),
    "cover_time": (cover_time, ["large", "real"]),
    "sweep": (sweep, ["small", "large"]),
    "certified": (certified, ["large", "real"]),
    "stepping": (stepping, ["small", "large", "real"]),
    "crossing": (crossing, ["large"]),
    "growth": (growth, ["large"]),
    "theory": (theory, ["theory"]),
}


def plot(folder: str | os.PathLike[str], name: str, ax: Axes | None = None) -> Figure:
    """Draw one of a campaign's figures from the tables in its result folder.

    Nothing is written, and matplotlib's settings stay as they are. A notebook shows the figure if
    it is the last value of a cell, and `savefig` writes it in any format.

    Parameters
    ----------
    folder : str or path
        A result folder, such as `results/quick`. Only the files in its `tables/` are read.
    name : str
        The figure's file name without its ending, such as `regimes` or `sweep`.
    ax : matplotlib.axes.Axes, optional
        Axes to draw into, if the figure has one panel for these results. They get the panel and
        its legend, but not the title and the caption of the whole figure.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, or the one that holds `ax`.

    Raises
    ------
    InputError
        If the name is unknown, if a table is missing or unreadable, or if `ax` is given for a
        figure of several panels.
    InvalidSolutionError
        If two rows of the tables contradict each other.

    Examples
    --------
    In a clone of krho, the published run has a panel for each of the paper's models:

    >>> import krho
    >>> figure = krho.plot("results/published", "cover_optimum")
    >>> [ax.get_title().split()[0] for ax in figure.axes]
    ['Hyperbolic', 'Markov', 'Gilbert']
    """
    name = one_of("figure", name, _DRAWINGS)
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    results = read_results(Path(folder, "tables"))
    figure = draw(name, results, Sheet())
    if ax is None:
        return figure
    if len(figure.axes) > 1:
        raise InputError(f"{name} has {len(figure.axes)} panels here, so it cannot go into one ax")
    return draw(name, results, AxesSheet(ax))


def draw_all(tables_folder: str | os.PathLike[str], output_folder: str | os.PathLike[str]) -> None:
    """Write every file that `krho.results.figures.catalog` lists, whatever the tables hold."""
    results, output = read_results(Path(tables_folder)), Path(output_folder)
    for folder in ("figures", "summaries"):
        (output / folder).mkdir(parents=True, exist_ok=True)
    write_summaries(results, output)
    for entry in catalog.FIGURES:
        figure = draw(entry.name, results, Sheet())
        save_png(figure, output / "figures" / f"{entry.name}.png")
        save_pdf(figure, output / "figures" / f"{entry.name}.pdf")


def draw(name: str, results: Results, sheet: Sheet) -> Figure:
    """One figure of the catalog."""
    [entry] = [each for each in catalog.FIGURES if each.name == name]
    function, experiments = _DRAWINGS[name]
    title = entry.title + (f" (the paper's {entry.paper_number})" if entry.paper_number else "")
    with our_settings():
        function(results, sheet)
        if experiments[0] == "small":
            sheet.caption(smaller_components(results["small"]))
        return sheet.finish(title, results.partial(*experiments))
