"""A figure's page: title, legend, a grid of panels, and a caption.

Margins are fixed in inches. That is several times faster than matplotlib's layout engines, which
also let a figure's title and legend collide.
"""

import math
import textwrap

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from krho.results.figures.layout.labels import NO_RESULTS

_PANEL_HEIGHT, _LEFT, _RIGHT, _BELOW = 2.75, 0.8, 0.25, 0.55
_LINE, _EDGE = 0.17, 0.15
_CHARACTER = 0.072  # The mean width of text, with room to spare.
_NARROWEST = 7.5


class Sheet:
    """Add panels, `keys` for the legend and sentences for the caption, then call `finish`."""

    def __init__(self, columns: int = 3, panel_width: float = 3.5) -> None:
        self.figure = Figure()
        FigureCanvasAgg(self.figure)
        self.keys: list[Artist] = []
        self._columns, self._panel_width = columns, panel_width
        self._sentences: list[str] = []

    def panel(self, title: str = "", xlabel: str = "", ylabel: str = "") -> Axes:
        """Add the next panel. Only the axis labels may hold formulas."""
        ax = self.figure.add_axes((0, 0, 1, 1))
        self.name_panel(ax, title)
        ax.set_xlabel(xlabel, parse_math=True)
        ax.set_ylabel(ylabel, parse_math=True)
        # Left to matplotlib, placing the labels measures every tick once more.
        gap = ScaledTranslation(0, -0.28, self.figure.dpi_scale_trans)
        ax.xaxis.set_label_coords(0.5, 0, ax.transAxes + gap)
        gap = ScaledTranslation(-0.58, 0, self.figure.dpi_scale_trans)
        ax.yaxis.set_label_coords(0, 0.5, ax.transAxes + gap)
        return ax

    def name_panel(self, ax: Axes, title: str) -> None:
        ax.set_title(_wrapped(title, self._panel_width), y=1)

    def caption(self, *sentences: str) -> None:
        self._sentences += filter(None, sentences)

    def finish(self, title: str, warning: str = "") -> Figure:
        """Lay the page out. `warning` stands under the title."""
        if not self.figure.axes:
            leave_empty(self.panel(), NO_RESULTS)
            self.keys, self._sentences = [], []
        panels = self.figure.axes
        columns = math.ceil(len(panels) / math.ceil(len(panels) / self._columns))  # Even rows.
        cell_width = max(self._panel_width + _LEFT + _RIGHT, _NARROWEST / columns)
        width = columns * cell_width
        above = _LINE * (1.7 + max(ax.get_title().count("\n") for ax in panels))
        cell_height = above + _PANEL_HEIGHT + _BELOW
        caption = _wrapped(" ".join(self._sentences), (width - 2 * _EDGE) * 1.1)
        foot = _EDGE + _LINE * len(caption.splitlines())
        grid_top = foot + math.ceil(len(panels) / columns) * cell_height

        self.figure.set_size_inches(width, grid_top)
        top = grid_top + self._add_legend(width, grid_top)
        if warning:
            self._write(width / 2, top, warning, ha="center", color="#B00020", weight="bold")
            top += 1.3 * _LINE
        self._write(width / 2, top + 0.05, title, ha="center", size=12)
        self._write(_EDGE, _EDGE / 2, caption, size=8.5, linespacing=1.35)
        height = top + 0.4
        self.figure.set_size_inches(width, height)

        for index, ax in enumerate(panels):
            row, column = divmod(index, columns)
            left, bottom = column * cell_width + _LEFT, grid_top - (row + 1) * cell_height + _BELOW
            inner_width = cell_width - _LEFT - _RIGHT
            ax.set_position(
                (left / width, bottom / height, inner_width / width, _PANEL_HEIGHT / height)
            )
        return self.figure

    def _add_legend(self, width: float, bottom: float) -> float:
        """Return the height that it takes."""
        keys = list({str(key.get_label()): key for key in self.keys}.values())
        if not keys:
            return 0
        labels = [_wrapped(str(key.get_label()), 3.6) for key in keys]
        longest = max(len(line) for label in labels for line in label.splitlines())
        rows = math.ceil(len(keys) / max(1, int(width / (0.75 + _CHARACTER * longest))))
        legend = self.figure.legend(
            keys,
            [" "] * len(keys),
            ncols=math.ceil(len(keys) / rows),
            loc="lower center",
            bbox_to_anchor=(width / 2, bottom),
            bbox_transform=self.figure.dpi_scale_trans,
            borderaxespad=0,
            handlelength=3,
            handleheight=1.1,
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)  # Given up front, a label that starts with `_` may be dropped.
        return legend.get_window_extent().height / self.figure.dpi + 0.08

    def _write(self, x: float, y: float, text: str, **style: object) -> None:
        inches = self.figure.dpi_scale_trans
        self.figure.text(x, y, text, transform=inches, va="bottom").set(**style)


def leave_empty(ax: Axes, reason: str) -> None:
    """Say in the panel why it has nothing to show."""
    ax.set(xticks=[], yticks=[], xlabel="", ylabel="")
    ax.text(0.5, 0.5, _wrapped(reason, 2.5), transform=ax.transAxes, ha="center", va="center")


def _wrapped(text: str, inches: float) -> str:
    width = int(inches / _CHARACTER)
    return "\n".join(
        textwrap.fill(line, width, break_on_hyphens=False) for line in text.splitlines()
    )
