"""Counts the instances behind a figure's marks, and shows where they are few or some are lacking.

The other algorithms keep their instances when a user's heuristic fails. Its own value is then over
fewer, perhaps easier ones, and must never pass for an equal comparison.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from krho.results.analysis.statistics import Estimate
from krho.results.figures.layout import labels
from krho.results.figures.layout.style import WARNING

Groups = Mapping[Any, pd.DataFrame]  # By their place on the x axis.
Curve = Mapping[Any, Estimate]
Statistic = Callable[[pd.Series], Estimate]  # Of one algorithm's values in a group, by instance.

THIN_BELOW = 10
_HALO = "#80808070"


class Coverage:
    """`own` are the user's heuristics. A mark on fewer than `thin_below` instances gets a halo."""

    def __init__(self, own: Iterable[str], thin_below: int = 0) -> None:
        self.thin_below = thin_below
        self._counts: list[int] = []
        self._missing = Counter(dict.fromkeys(own, 0))
        self._ran: Counter[str] = Counter()
        self._has_rings = False

    def add(self, *groups: pd.DataFrame) -> None:
        """Call it once for each group: a row per instance, and a column per algorithm that ran."""
        for sizes in groups:
            for name in self._missing.keys() & set(sizes):
                self._missing[name] += sizes[name].isna().sum()
                self._ran[name] += len(sizes)

    def curve(self, ax: Axes, groups: Groups, name: str, statistic: Statistic) -> Curve:
        """`statistic` of the rows that `name` has in each group, ringed where it lacks some."""
        curve = dict.fromkeys(groups, Estimate())  # A gap in the line.
        for x, sizes in groups.items():
            if name in sizes and (count := sizes[name].count()):
                curve[x] = statistic(sizes[name].dropna())._replace(samples=count)
                if name in self._missing and count < len(sizes):
                    self.ring(ax, x, curve[x].value)
        self.count(ax, curve)
        return curve

    def count(self, ax: Axes, curve: Curve) -> None:
        """Note the samples of each mark, and give the thin ones their halo."""
        curve = {x: y for x, y in curve.items() if y.samples and pd.notna(y.value)}
        self._counts += [y.samples for y in curve.values()]
        if thin := {x: y.value for x, y in curve.items() if y.samples < self.thin_below}:
            ax.scatter([*thin], [*thin.values()], 85, _HALO, lw=0, zorder=1.5, gid="thin")

    def ring(self, ax: Axes, x: float, y: float) -> None:
        ax.scatter(x, y, 110, fc="none", ec=WARNING, lw=1.1, zorder=4)
        self._has_rings = True

    def lacks(self, name: str) -> str:
        """What follows an algorithm's name in the legend."""
        missing, total = self._missing[name], self._ran[name]
        if not missing:
            return ""
        return " (no solution)" if missing == total else f" (lacks {missing} of {total})"

    @property
    def keys(self) -> list[Line2D]:
        disc: dict[str, Any] = {"ls": "", "marker": "o", "ms": 10}
        ring = Line2D([], [], mfc="none", mec=WARNING, label="over fewer instances", **disc)
        halo = Line2D([], [], c=_HALO, label=f"under {self.thin_below} graphs", **disc)
        has_halos = any(count < self.thin_below for count in self._counts)
        return [halo] * has_halos + [ring] * self._has_rings

    @property
    def sentence(self) -> str:
        text = f"Graphs per mark: {labels.span(self._counts)}." if self._counts else ""
        caution = " A ringed value leaves out failed runs, so it may look better than it is."
        return text + caution * self._has_rings
