"""A figure's page: title, legend, a grid of panels, and a caption.

Margins are fixed in inches. That is several times faster than matplotlib's layout engines, which
also let a figure's title and legend collide.
"""

import math
import textwrap
from collections.abc import Callable
from typing import Any, cast

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.transforms import ScaledTranslation

from krho.results.figures.layout.images import StyledFigure
from krho.results.figures.layout.labels import NO_RESULTS
from krho.results.figures.layout.style import SETTINGS, WARNING, Style

_LEFT, _RIGHT, _BELOW = 0.8, 0.25, 0.55
_LINE, _EDGE = 0.17, 0.15
_CHARACTER = 0.072  # The mean width of text, with room to spare.
_NARROWEST = 7.5


class Sheet:
    """Add panels, `keys` for the legend and sentences for the caption, then call `finish`.

    Set `columns`, and a panel's size in inches, before the first panel.
    """

    def __init__(self) -> None:
        self.columns, self.panel_width, self.panel_height = 3, 3.5, 2.75
        self.styles: dict[str, Style] = {}
        self.keys: list[Artist] = []
        self.panels: list[Axes] = []
        self._figure = StyledFigure()
        self._sentences: list[str] = []

    def panel(self, title: str = "", xlabel: str = "", ylabel: str = "") -> Axes:
        """Add the next panel."""
        ax = self._new_axes()
        self.panels.append(ax)
        self.name_panel(ax, title)
        ax.set_xlabel(xlabel, parse_math=False)
        ax.set_ylabel(ylabel, parse_math=False)
        return ax

    def name_panel(self, ax: Axes, title: str) -> None:
        ax.set_title(_wrapped(title, self.panel_width), y=1, parse_math=False)

    def caption(self, *sentences: str) -> None:
        self._sentences += filter(None, sentences)

    def finish(self, title: str, warning: str = "") -> Figure:
        """Lay the page out. `warning` stands under the title."""
        self._fill_if_empty()
        panels, figure = self.panels, self._figure
        columns = math.ceil(len(panels) / math.ceil(len(panels) / self.columns))  # Even rows.
        cell_width = max(self.panel_width + _LEFT + _RIGHT, _NARROWEST / columns)
        width = columns * cell_width
        above = _LINE * (1.7 + max(ax.get_title().count("\n") for ax in panels))
        cell_height = above + self.panel_height + _BELOW
        caption = _wrapped(" ".join(dict.fromkeys(self._sentences)), (width - 2 * _EDGE) * 1.1)
        foot = _EDGE + _LINE * len(caption.splitlines())
        grid_top = foot + math.ceil(len(panels) / columns) * cell_height

        legend = self._add_legend(width)
        top = grid_top + (legend.get_window_extent().height / figure.dpi + 0.08 if legend else 0)
        title_bottom = top + (1.3 * _LINE if warning else 0) + 0.05
        height = title_bottom + 0.35
        figure.set_size_inches(width, height)

        # As shares of the figure: a notebook crops it, which would shift a place given in inches.
        if legend:
            legend.set_bbox_to_anchor((0.5, grid_top / height), figure.transFigure)
        if warning:
            figure.text(
                0.5, top / height, warning, ha="center", va="bottom", c=WARNING, weight="bold"
            )
        figure.text(0.5, title_bottom / height, title, ha="center", va="bottom", size=12)
        corner = _EDGE / width, _EDGE / 2 / height
        figure.text(*corner, caption, va="bottom", size=8.5, linespacing=1.35)
        for index, ax in enumerate(panels):
            row, column = divmod(index, columns)
            left, bottom = column * cell_width + _LEFT, grid_top - (row + 1) * cell_height + _BELOW
            inner_width = cell_width - _LEFT - _RIGHT
            ax.set_position(
                (left / width, bottom / height, inner_width / width, self.panel_height / height)
            )
        return figure

    def _new_axes(self) -> Axes:
        ax = self._figure.add_axes((0, 0, 1, 1))
        # Left to matplotlib, placing the labels measures every tick once more.
        gap = ScaledTranslation(0, -0.28, self._figure.dpi_scale_trans)
        ax.xaxis.set_label_coords(0.5, 0, ax.transAxes + gap)
        gap = ScaledTranslation(-0.58, 0, self._figure.dpi_scale_trans)
        ax.yaxis.set_label_coords(0, 0.5, ax.transAxes + gap)
        return ax

    def _fill_if_empty(self) -> None:
        if not self.panels:
            leave_empty(self.panel(), NO_RESULTS)
            self.keys, self._sentences = [], []

    def _add_legend(self, width: float) -> Legend | None:
        keys = self._labelled_keys()
        if not keys:
            return None
        longest = max(len(line) for label in keys for line in label.splitlines())
        rows = math.ceil(len(keys) / max(1, int(width / (0.75 + _CHARACTER * longest))))
        columns = math.ceil(len(keys) / rows)
        return _legend(
            self._figure.legend, keys, ncols=columns, loc="lower center", borderaxespad=0
        )

    def _labelled_keys(self) -> dict[str, Artist]:
        return {_wrapped(str(key.get_label()), 3.6): key for key in self.keys}


class AxesSheet(Sheet):
    """Puts a figure's only panel and its legend into a user's axes, with no caption."""

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self._ax = ax

    def finish(self, title: str, warning: str = "") -> Figure:
        self._fill_if_empty()
        if warning:
            self.name_panel(self._ax, f"{warning}\n{self._ax.get_title()}")
        if keys := self._labelled_keys():
            _legend(self._ax.legend, keys, fontsize=8)
        return cast(Figure, self._ax.figure.figure)  # The axes may be in a subfigure.

    def _new_axes(self) -> Axes:
        self._ax.grid(True, ls=SETTINGS["grid.linestyle"], lw=SETTINGS["grid.linewidth"])
        self._ax.set_axisbelow(True)
        return self._ax


def leave_empty(ax: Axes, reason: str) -> None:
    """Say in the panel why it has nothing to show."""
    ax.set(xticks=[], yticks=[], xlabel="", ylabel="")
    ax.text(0.5, 0.5, _wrapped(reason, 2.5), transform=ax.transAxes, ha="center", va="center")


def _legend(add: Callable[..., Legend], keys: dict[str, Artist], **place: Any) -> Legend:
    legend = add(list(keys.values()), [" "] * len(keys), handlelength=3, handleheight=1.1, **place)
    for text, label in zip(legend.get_texts(), keys, strict=True):
        text.set_text(label)  # Given up front, a label that starts with `_` may be dropped.
    return legend


def _wrapped(text: str, inches: float) -> str:
    width = int(inches / _CHARACTER)
    lines = text.replace(" = ", "\0=\0").splitlines()  # No line ends within `k = 3`.
    wrapped = (textwrap.fill(line, width, break_on_hyphens=False) for line in lines)
    return "\n".join(wrapped).replace("\0", " ")
