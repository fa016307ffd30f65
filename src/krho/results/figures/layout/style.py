"""The paper's colours, each with a marker, dash and hatch that tell it apart in grey."""

import itertools
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from krho.results.analysis import paper
from krho.results.analysis.by_instance import OPTIMUM
from krho.results.analysis.runs import Runs

BLUE, VIOLET, PINK, RED, ORANGE = "#648FFF", "#785EF0", "#DC267F", "#FE6100", "#FFB000"
GREEN, GREY, BLACK, WARNING = "#007A5A", "#555555", "#000000", "#B00020"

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


def our_settings() -> AbstractContextManager[None]:
    """Matplotlib's defaults with SETTINGS, until the block ends."""
    return matplotlib.style.context(["default", SETTINGS])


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


REFERENCE = Style(BLACK, "", "--")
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
_MODEL_STYLES = {
    "gilbert": Style(PINK, "o"),
    "markov": Style(BLUE, "s"),
    "hyperbolic": Style(ORANGE, "D"),
}
# Their numbers are coprime, so that no pair of colour and marker, or of colour and hatch, comes
# again within fifty styles.
_SPARE_COLOURS = (
    *("#7A4B00", "#009CB8", "#7D8A00", "#1B2A80"),
    *("#E377C2", "#111111", "#3FC23F", "#9A1FA8"),
)
_SPARE_MARKERS = "pPdXh1H24"
_SPARE_HATCHES = ("ooo", "***", "||||..", "----//", "OO", "//", "++")
_SPARE_DASHES: tuple[Any, ...] = (
    (0, (5, 1, 1, 1, 1, 1)),
    (0, (1, 1)),
    (0, (8, 2)),
    (0, (3, 3, 1, 3)),
    (0, (2, 2)),
)


def styles(names: list[str], known: dict[str, Style] = ALGORITHM_STYLES) -> dict[str, Style]:
    """`known`, and a spare style for each other name."""
    unknown = [name for name in names if name not in known]
    return known | {name: _spare(index) for index, name in enumerate(unknown)}


def variant_styles(runs: Runs) -> dict[int, Style]:
    """The paper's style for the first variant of each of its models, and spares for the rest."""
    unused, spares = dict(_MODEL_STYLES), map(_spare, itertools.count())
    models = {place: part.variant.model for (place,), part in runs.split("variant")}
    return {
        place: unused.pop(model) if model in unused else next(spares)
        for place, model in models.items()
    }


def _spare(index: int) -> Style:
    spares: tuple[Any, ...] = (_SPARE_COLOURS, _SPARE_MARKERS, _SPARE_DASHES, _SPARE_HATCHES)
    return Style(*(options[index % len(options)] for options in spares))
