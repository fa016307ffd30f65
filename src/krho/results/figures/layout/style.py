"""The paper's colours, each with a marker, dash and hatch that tell it apart in grey."""

from typing import Any, NamedTuple

from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from krho.results.analysis import paper
from krho.results.analysis.runs import OPTIMUM

BLUE, VIOLET, PINK, RED, ORANGE = "#648FFF", "#785EF0", "#DC267F", "#FE6100", "#FFB000"
GREEN, GREY, BLACK = "#007A5A", "#555555", "#000000"

SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,  # A `$` in a user's name is text; our own formulas opt in.
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.linestyle": ":",
    "grid.linewidth": 0.6,
    "hatch.linewidth": 0.7,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "errorbar.capsize": 2,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
}


class Style(NamedTuple):
    colour: str
    marker: str
    dash: Any = "-"
    hatch: str = ""

    @property
    def line(self) -> dict[str, Any]:
        return {"color": self.colour, "marker": self.marker, "ls": self.dash, "mfc": "none"}

    @property
    def bar(self) -> dict[str, Any]:
        red, green, blue = (0.8 + 0.2 * channel for channel in to_rgb(self.colour))
        return {"fc": (red, green, blue), "ec": self.colour, "hatch": self.hatch, "lw": 0.8}

    def line_key(self, label: str) -> Line2D:
        return Line2D([], [], label=label, **self.line)

    def bar_key(self, label: str) -> Patch:
        return Patch(label=label, **self.bar)


ALGORITHM_STYLES = {
    "greedy": Style(ORANGE, "v", "-", "....."),
    "dp": Style(RED, "o", "-", ""),
    "dp-star": Style(PINK, "^", "--", "/////"),
    "dp-pc": Style(BLUE, "<", ":", "|||||"),
    "dp-pc-mh": Style(BLUE, ">", "--", "-----"),
    "dp-sa": Style(GREY, "+", ":", "+++++"),
    "dp-sa-mh": Style(VIOLET, "x", "--", "xxxxx"),
    paper.BASELINE: Style(VIOLET, "D", "-.", "\\\\\\\\\\"),
    "cover": Style(GREEN, "*", "-", "xxxxxxxx"),
    OPTIMUM: Style(BLUE, "s"),
}
# In its figures over ρ, the paper swaps the colours of dp and dp-star.
REGIME_STYLES = ALGORITHM_STYLES | {
    "dp": ALGORITHM_STYLES["dp"]._replace(colour=PINK),
    "dp-star": ALGORITHM_STYLES["dp-star"]._replace(colour=RED),
}
MODEL_STYLES = {
    "gilbert": Style(PINK, "o"),
    "markov": Style(BLUE, "s"),
    "hyperbolic": Style(ORANGE, "D"),
}
_SPARE_COLOURS = ("#7A4B00", "#009CB8", "#7D8A00", "#1B2A80", "#8A1C1C")
_SPARE_MARKERS = "pdPXh8"
_SPARE_HATCHES = ("ooo", "***", "||||..", "----//", "OO")
_SPARE_DASHES: tuple[Any, ...] = (
    (0, (5, 1, 1, 1, 1, 1)),
    (0, (1, 1)),
    (0, (8, 2)),
    (0, (3, 3, 1, 3)),
)


def styles(names: list[str], known: dict[str, Style] = ALGORITHM_STYLES) -> dict[str, Style]:
    """`known`, and a spare style for each other name."""
    spares: tuple[Any, ...] = (_SPARE_COLOURS, _SPARE_MARKERS, _SPARE_DASHES, _SPARE_HATCHES)
    unknown = [name for name in names if name not in known]
    return known | {
        name: Style(*(options[index % len(options)] for options in spares))
        for index, name in enumerate(unknown)
    }
