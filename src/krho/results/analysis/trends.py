"""A measure along a setting, a swept parameter or another measure, as a line per algorithm."""

from typing import Any, NamedTuple

import numpy as np

from krho.errors import one_of
from krho.results.analysis import evaluation, groups
from krho.results.analysis.groups import Point
from krho.results.analysis.measures import MEASURES
from krho.results.analysis.statistics import Estimate, geometric_mean
from krho.results.analysis.subset import Subset
from krho.results.analysis.variants import by_value, differing, value_text
from krho.results.tables.columns import STAT_PREFIX
from krho.results.tables.consistency import INSTANCE

# The columns that an axis stands for. A point has the instances that agree in the first.
SETTINGS = {
    **dict.fromkeys("nm", ("size", "n", "m", "graph")),
    **{"k": ("k",), "rho": ("rho_rule", "rho")},
}
_MOST_RULES = 6  # More rules for ρ than fit on an axis stand at their values.


class Axis(NamedTuple):
    """`x` is a `setting`, a `measure`, or a parameter of a `model` or of an `entry`.

    A line runs through the values of the first of `columns`, which therefore make no panels.
    """

    x: str
    kind: str
    columns: tuple[str, ...] = ()


class Line(NamedTuple):
    """It has the style of `algorithm`, and a mean at each of its `places`. It `lacks` others."""

    algorithm: str
    places: list[Any]
    means: list[Estimate]
    lacks: list[Any]


class Trend(NamedTuple):
    """`instances` are those behind any point. See `Means` for `paired`."""

    lines: dict[str, Line]
    instances: np.ndarray
    paired: bool


def find_axis(runs: Subset, x: str) -> Axis:
    """What a user's `x` means. Against a measure, a line runs through ρ, else k, else n."""
    if x in SETTINGS:
        return Axis(x, "setting", SETTINGS[x])
    if x == "threads" or x in (of_entries := entry_sweeps(runs)):
        return Axis(x, "entry")
    if x in MEASURES or str(x).startswith(STAT_PREFIX):
        varied = (SETTINGS[name] for name in ("rho", "k", "n") if varies(runs, name))
        return Axis(x, "measure", next(varied, ()))
    of_models = [name for variant in runs.whole.variants for name in variant.parameters]
    one_of("x", x, dict.fromkeys([*SETTINGS, "threads", *of_entries, *of_models, *MEASURES]))
    return Axis(x, "model", (x,))


def varies(runs: Subset, setting: str) -> bool:
    return len(set(runs.fact(SETTINGS[setting][0]))) > 1


def entry_sweeps(runs: Subset) -> dict[str, dict[str, dict[str, Any]]]:
    """For each swept parameter its lines, and for each line its algorithms with their values.

    An entry has a line for each value of its other swept parameters, and for each folder.
    """
    rows = runs.whole.rows.drop_duplicates("algorithm")
    rows = rows.explode("folder") if "folder" in rows else rows.assign(folder="")
    found: dict[str, dict[str, dict[str, Any]]] = {}
    for (entry, folder), own in rows.groupby(["entry", "folder"]):
        names = set(own["algorithm"])
        points = {name: runs.whole.parameters[name] for name in runs.algorithms if name in names}
        suffix = f"@{folder}" * any(name.endswith(f"@{folder}") for name in points)
        for parameter in (swept := differing(list(points.values()))):
            for name, point in points.items():
                held = [f"{p}={value_text(point.get(p))}" for p in swept if p != parameter]
                line = entry + f"({','.join(held)})" * bool(held) + suffix
                found.setdefault(parameter, {}).setdefault(line, {})[name] = point.get(parameter)
    return found


def trend(runs: Subset, axis: Axis, y: str) -> Trend:
    """The geometric means of `y` along the axis. An algorithm that never gives `y` has no line."""
    values, (points, steps) = runs.measured(y), _points(runs, axis)
    silent = evaluation.outcomes(runs, y).isna().all()
    if not (points := [point for point in points if not silent[point.algorithm]]):
        return Trend({}, np.zeros(0), False)
    if axis.kind == "measure":
        across = runs.measured(axis.x)
        values = values.where(across > 0)
    found = groups.means(points, values, [c for c in INSTANCE if c not in axis.columns[:1]])
    lines: dict[str, Line] = {}
    is_ruled = axis.x == "rho" and len(steps) <= _MOST_RULES and not all(map(str.isdecimal, steps))
    for at, point in enumerate(points):
        line = lines.setdefault(point.line, Line(point.algorithm, [], [], []))
        place = steps[point.step]
        if at not in found.y:
            if point.runs.ran(point.algorithm).any():
                line.lacks.append(place)
            continue
        instances = found.instances[at]
        if axis.kind == "measure":
            place = geometric_mean(across[point.algorithm][instances]).value
        elif axis.kind == "setting" and not is_ruled:
            place = round(geometric_mean(runs.whole.facts[axis.x][instances].clip(1)).value)
        line.places.append(place)
        line.means.append(found.y[at])
    used = np.unique(np.concatenate([[], *found.instances.values()]))
    return Trend(lines, used, found.paired)


def _points(runs: Subset, axis: Axis) -> tuple[list[Point], list[Any]]:
    """Each line's points in order, and the value of each step."""
    names = [name for name in runs.algorithms if runs.ran(name).any()]
    if axis.kind != "entry":
        parts = [(key, part) for key, part in runs.grouped(*axis.columns[:1]) if None not in key]
        points = [Point(a, at, a, part) for a in names for at, (_, part) in enumerate(parts)]
        return points, [next(iter(key), None) for key, _ in parts]
    lines = entry_sweeps(runs).get(axis.x, {})
    if axis.x == "threads":  # What they got, not what they asked.
        got = runs.repetitions.groupby("algorithm")["threads"].unique()
        names = [name for name in names if len(got[name]) == 1]
        lines = {key: {a: int(got[a][0]) for a in lines[key] if a in names} for key in lines}
    values = {by_value(value): value for line in lines.values() for value in line.values()}
    order = sorted(values)
    points = [
        Point(key, order.index(by_value(value)), name, runs)
        for key, line in lines.items()
        for name, value in line.items()
        if name in names
    ]
    return points, [values[rank] for rank in order]
