"""From a campaign's tables to all of its figures, summary tables and claims."""

import os
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from krho.errors import InputError, one_of
from krho.results.analysis.results import Results, read_results
from krho.results.figures import catalog
from krho.results.figures.layout.images import save_pdf, save_png
from krho.results.figures.layout.labels import smaller_components
from krho.results.figures.layout.sheet import AxesSheet, Sheet
from krho.results.figures.layout.style import our_settings, styles
from krho.results.figures.summary_files import write_summaries

_ENTRIES = {entry.name: entry for entry in catalog.FIGURES}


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
    name = one_of("figure", name, _ENTRIES)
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
    entry = _ENTRIES[name]
    results, sheet.styles = results.of(*entry.experiments), styles(results.algorithms)
    title = entry.title + (f" (the paper's {entry.paper_number})" if entry.paper_number else "")
    with our_settings():
        entry.function(name)(results, sheet)
        if "small" in results.experiments:
            sheet.caption(smaller_components(results["small"]))
        return sheet.finish(title, results.partial)
