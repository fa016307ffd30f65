"""Axes and marks that several figures share."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from krho.results.analysis import paper
from krho.results.analysis.subset import Subset
from krho.results.analysis.variants import is_number, value_text
from krho.results.figures.layout import fonts
from krho.results.figures.layout.coverage import Curve
from krho.results.figures.layout.style import REFERENCE, Style

NODES = "number of nodes n"
_AXIS_CHARACTERS = 44
_SHADE = "#E8E8E8"


def error_line(ax: Axes, curve: Curve, style: Style) -> None:
    """A line through the estimates, with error bars."""
    values, lows, highs = np.array([each[:3] for each in curve.values()], float).reshape(-1, 3).T
    ax.plot(list(curve), values, **style.line)
    errors = values - lows, highs - values
    ax.errorbar(list(curve), values, errors, fmt="none", color=style.colour, lw=0.8)


def label(
    ax: Axes, text: str, point: tuple[float, float], offset: tuple[float, float], **style: Any
) -> None:
    """Our own text above a point, which runs away from it. `offset` is in printer's points."""
    side = "left" if offset[0] > 0 else "right" if offset[0] < 0 else "center"
    usual: dict[str, Any] = {"ha": side, "size": 8, "parse_math": True}
    ax.annotate(text, point, offset, textcoords="offset points", **usual | style)


def ratio_axis(ax: Axes, values: Iterable[float]) -> None:
    """A logarithmic y axis for these ratios, with a line at 1."""
    ax.axhline(1, lw=0.8, **REFERENCE.line)
    log_scale(ax, "y", [1, *values])


def log_scale(
    ax: Axes, which: str, values: Any, base: int = 2, headroom: float = 0.06, most: int = 99
) -> None:
    """A logarithmic axis that holds all positive `values`, with ticks written as plain numbers."""
    exponents = [math.log(value, base) for value in values if 0 < value < math.inf] or [0]
    low, high = min(exponents), max(exponents)
    spread = max(high - low, 0.25)
    limits = base ** (low - 0.06 * spread), base ** (high + headroom * spread)
    getattr(ax, f"set_{which}lim")(*limits)
    getattr(ax, f"set_{which}scale")("log", base=base)
    axis: Axis = getattr(ax, f"{which}axis")
    ticks = _log_ticks(*limits, base)
    ticks = ticks[:: math.ceil(len(ticks) / most) or 1]
    as_fractions = base == 2 and all(math.log2(tick).is_integer() for tick in ticks)
    axis.set_major_locator(FixedLocator(ticks))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: _tick_label(value, as_fractions)))


def ends(*curves: Curve) -> list[float]:
    """Every value and end of an error bar, for `log_scale`."""
    return [end for each in curves for estimate in each.values() for end in estimate[:3]]


def size_axis(ax: Axes, sizes: list[int], margin: float = 0.06) -> None:
    """An axis of node counts, with no tick beyond the sizes that ran."""
    low, high = min(sizes), max(sizes)
    spread = high - low or 10
    ax.set_xlim(low - margin * spread, high + margin * spread)
    if len(sizes) > 7 or min(np.diff(sizes), default=spread) < spread / 10:
        ticks = MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]).tick_values(low, high)
        sizes = [int(tick) for tick in ticks if low <= tick <= high]
    ax.set_xticks(sizes)


def name_ticks(axis: Axis, names: list[str]) -> None:
    """Put a user's texts at 0, 1 and so on."""
    axis.set_ticks(range(len(names)), list(map(fonts.drawable, names)), parse_math=False)
    for label in axis.get_ticklabels():
        fonts.mend(label)


def is_numeric(values: Sequence[Any]) -> bool:
    return all(is_number(value) and math.isfinite(value) for value in values)


def value_places(values: Sequence[Any]) -> Sequence[float]:
    """Where the sorted values of a parameter stand on a `value_axis`."""
    return values if is_numeric(values) else range(len(values))


def value_axis(ax: Axes, values: Sequence[Any], parameter: str, is_log: bool) -> str:
    """Return a sentence for the caption if the values are too long for the axis."""
    texts, sentence = list(map(value_text, values)), ""
    if is_numeric(values):
        if is_log or 0 < 20 * values[0] <= values[-1]:
            log_scale(ax, "x", values, base=10, most=6)
        elif spread := values[-1] - values[0]:  # A value without a mark keeps its room too.
            ax.set_xlim(values[0] - 0.06 * spread, values[-1] + 0.06 * spread)
        places = ax.xaxis.get_transform().transform(np.array(values, float))
        gap = min(np.diff(places) / np.ptp(places), default=1)
        if gap * _AXIS_CHARACTERS > max(map(len, texts)):
            ax.set_xticks(values, texts)
        return ""
    if len(texts) * (1 + max(len(fonts.drawable(text)) for text in texts)) > _AXIS_CHARACTERS:
        numbered = "; ".join(f"{index}: {text}" for index, text in enumerate(texts, 1))
        sentence = f"The values of {parameter} are {numbered}."
        texts = [str(index + 1) for index in range(len(texts))]
        ax.xaxis.label.set_text(f"{ax.get_xlabel()} (numbered)")
    name_ticks(ax.xaxis, texts)
    ax.set_xlim(-0.5, len(texts) - 0.5)
    return sentence


def shade_unsolved(ax: Axes, runs: Subset, places: Sequence[float]) -> list[Patch]:
    """Shade the `places` of the sizes with too few solved. Return the legend's key, if any."""
    parts = runs.split("size")
    centres = np.array(places, float)
    left, right = ax.get_xlim()
    borders = [left, *(centres[1:] + centres[:-1]) / 2, right]
    poor = [index for index, (_, part) in enumerate(parts) if part.solved_share < paper.WELL_SOLVED]
    for index in poor:
        ax.axvspan(borders[index], borders[index + 1], fc=_SHADE, lw=0, zorder=0, snap=True)
    return [Patch(fc=_SHADE, label=f"under {paper.WELL_SOLVED:.0%} solved")] if poor else []


def _log_ticks(low: float, high: float, base: int) -> list[float]:
    powers = range(math.ceil(math.log(low, base)), math.floor(math.log(high, base)) + 1)
    if len(powers) >= 3:
        stride = math.ceil(len(powers) / 8)
        return [float(base) ** power for power in powers if power % stride == 0]
    if high > 3 * low:
        decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
        digits = (
            (1, 3) if high > 50 * low else (1, 2, 5) if high > 8 * low else (1, 1.5, 2, 3, 5, 7)
        )
        ticks = [digit * 10.0**decade for decade in decades for digit in digits]
    else:
        ticks = list(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high))
    return [tick for tick in ticks if low <= tick <= high]


def _tick_label(value: float, as_fraction: bool) -> str:
    if as_fraction and value < 1:
        return f"1/{1 / value:.0f}"
    if 1e-3 <= value < 1e5:
        return f"{value:g}"
    return f"{value:.3g}".replace("e+0", "e").replace("e-0", "e−")
