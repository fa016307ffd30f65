"""`krho.plot`: one figure, or one panel of it, for a notebook or a paper."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from krho.errors import InputError, one_of, whole_number
from krho.results.analysis.measures import find_measure
from krho.results.analysis.results import Results, read_results
from krho.results.figures.draw import draw
from krho.results.figures.inventory import ENTRIES, FIGURES, STUDY_FIGURES
from krho.results.figures.layout.bare import AxesSheet, ColumnSheet
from krho.results.figures.layout.sheet import fill
from krho.results.tables.columns import RUN_COLUMNS

_OF_ANY_MEASURE = ("trend", "profile", "scatter")


def plot(
    folder: str | os.PathLike[str] | pd.DataFrame,
    name: str,
    ax: Axes | None = None,
    *,
    x: str | None = None,
    y: str | None = None,
    group_by: Sequence[str] | None = None,
    algorithms: Sequence[str] | None = None,
    where: Mapping[str, Any] | None = None,
    panel: int | str | None = None,
) -> Figure:
    """Draw a figure, or one bare panel of it, from the tables in a result folder.

    A bare panel has its axes and its legend, and no title or caption. You get one if you give `ax`
    or `panel`, and for [a figure of a study](study.md#the-figures), unless it is a `trend` of
    several groups. Nothing is written, and matplotlib's settings stay as they are.

    Parameters
    ----------
    folder : str, path or pandas.DataFrame
        A result folder, such as `results/quick`, or rows from `load_results`.
    name : str
        The figure's file name without its ending, such as `profile` or `regimes`.
    ax : matplotlib.axes.Axes, optional
        Axes to draw the panel into. Without them, a panel is a figure as wide as a column.
    x : str, optional
        For `trend`: `n`, `m`, `k`, `rho`, `threads`, a swept parameter or a measure.
    y : str, optional
        For `trend`, `profile` and `scatter`: [a measure](study.md#measures-groups-and-labels).
    group_by : list of str, optional
        For `trend`: the columns whose values make its panels. By default, the config's.
    algorithms : list of str, optional
        The algorithms to show, or swept entries for all their combinations. Each keeps its colour,
        and references such as the optimum stay.
    where : mapping, optional
        The instances to show, as in `{"k": 3, "model": ["gilbert", "markov"]}`. A key is a column
        that describes the instance, or a model's parameter. A value may be a pattern, as `road*`.
    panel : int or str, optional
        The panel's number, from 1, or a part of its title. A study's figure gives its first by
        default. For one of the paper's, this or `where` must leave one panel.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, or the one that holds `ax`.

    Raises
    ------
    InputError
        If a name is unknown, a table is missing or unreadable, or not one panel is chosen. The
        message lists the panels.
    InvalidSolutionError
        If two rows of the tables contradict each other.

    Examples
    --------
    In a clone of krho, the published run has a panel for each of the paper's models:

    >>> import krho
    >>> figure = krho.plot("results/published", "cover_optimum")
    >>> [ax.get_title().split()[0] for ax in figure.axes]
    ['Hyperbolic', 'Markov', 'Gilbert']
    >>> chosen = {"algorithms": ["dp", "cover"], "where": {"k": 3}}
    >>> figure = krho.plot("results/published", "profile", **chosen)
    >>> [text.get_text() for text in figure.legends[0].get_texts()]
    ['dp', 'cover']
    """
    entry = ENTRIES[one_of("figure", name, ENTRIES)]
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    if not isinstance(where, Mapping | None):
        raise InputError(f"where must be a mapping, such as {{'k': 3}}, not {where!r}")
    chosen = [algorithms] if isinstance(algorithms, str) else algorithms
    results = _opened(folder).narrowed([] if chosen is None else chosen, where or {})
    results = _viewed(results, name, x=x, y=y, group_by=group_by)
    of_study = entry not in FIGURES or (results.is_study and entry in STUDY_FIGURES)
    if ax is None and panel is None and not of_study:
        return draw(name, results)
    fill(sheet := ColumnSheet(), entry, results)
    if name == "trend" and ax is None and panel is None and len(sheet.panels) > 1:
        return draw(name, results)
    drawn = _chosen_panel(name, sheet.titled_panels(), 1 if panel is None and of_study else panel)
    if ax is not None:
        fill(sheet := AxesSheet(ax, sheet.panels.index(drawn)), entry, results)
    return sheet.finish_panel(ax or drawn, results.of(*entry.experiments).partial)


def _opened(source: str | os.PathLike[str] | pd.DataFrame) -> Results:
    if not isinstance(source, pd.DataFrame):
        return read_results(Path(source, "tables"))
    if missing := [name for name in ("experiment", *RUN_COLUMNS) if name not in source]:
        raise InputError(f"the frame lacks columns that load_results gives: {', '.join(missing)}")
    runs = source.reset_index(drop=True)
    runs.attrs = {}  # pandas would copy them at every step.
    return Results.from_runs(runs, source.attrs)


def _viewed(results: Results, name: str, **options: Any) -> Results:
    stated = {option: value for option, value in options.items() if value is not None}
    for option in stated:
        if name not in (figures := _OF_ANY_MEASURE if option == "y" else ("trend",)):
            raise InputError(f"{name} takes no {option}, which is for {', '.join(figures)}")
    find_measure(stated.get("y", "size"))
    if (columns := stated.get("group_by")) is not None:
        stated["group_by"] = (columns,) if isinstance(columns, str) else tuple(columns)
    for column in stated.get("group_by", ()):
        one_of("column to group by", column, results.runs.whole.selectable)
    return replace(results, view=replace(results.view, **stated))


def _chosen_panel(name: str, panels: list[tuple[str, Axes]], wanted: int | str | None) -> Axes:
    if not panels:
        raise InputError(f"{name} has nothing to show for these algorithms and instances")
    if wanted is None or isinstance(wanted, str):
        found = [ax for title, ax in panels if (wanted or "").lower() in title.lower()]
    else:
        found = [ax for _, ax in panels[whole_number("panel", wanted, 1) - 1 :][:1]]
    if len(found) != 1:
        titles = "".join(f"\n  {number}: {title}" for number, (title, _) in enumerate(panels, 1))
        raise InputError(f"{name} has {len(panels)} panels here. Choose one with panel=:{titles}")
    return found[0]
