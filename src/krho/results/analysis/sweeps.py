"""The variants of a model, or the algorithms of an entry, that differ in one parameter alone."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from krho.results.analysis.selection import Selection
from krho.results.analysis.variants import by_value, differing, parsed_parameters


class Sweep(NamedTuple):
    """`points` has each value of `parameter` with its instances, from small to large.

    `held` has the model's other swept parameters, as in `gamma = 3`.
    """

    model: str
    parameter: str
    held: list[str]
    points: list[tuple[Any, Selection]]


def sweeps(runs: Selection) -> Iterator[Sweep]:
    """A sweep for each model and swept parameter, and each value of its other swept ones."""
    for (model,), same_model in runs.split("model"):
        parts = [(part.variant, part) for _, part in same_model.split("variant")]
        swept = parts[0][0].swept
        for parameter in swept:
            others = [name for name in swept if name != parameter]
            found: dict[tuple[Any, ...], Sweep] = {}
            for variant, part in parts:
                rank = by_value([variant.parameters.get(name) for name in others])
                empty = Sweep(model, parameter, variant.assignments(others), [])
                found.setdefault(rank, empty).points.append(
                    (variant.parameters.get(parameter), part)
                )
            yield from (found[rank] for rank in sorted(found))


def algorithm_sweeps(runs: Selection) -> dict[tuple[str, str], list[dict[str, Any]]]:
    """For each entry and swept parameter, a line for each value of its other swept ones.

    A line has each of its algorithms with the parameter's value, from small to large.
    """
    rows = runs.rows[runs.rows["algorithm"].isin(runs.algorithms)].drop_duplicates("algorithm")
    rows = rows[rows["algorithm_parameters"] != ""]
    rows = rows.explode("folder") if "folder" in rows else rows  # Folders may share a version.
    found: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for (entry, *_), own in rows.groupby(list(rows.filter(["entry", "folder"]))):
        values = map(parsed_parameters, own["algorithm_parameters"])
        points = dict(zip(own["algorithm"], values, strict=True))
        for parameter in differing(list(points.values())):
            lines: dict[Any, dict[str, Any]] = {}
            for name in sorted(points, key=lambda name: by_value(points[name].get(parameter))):
                held = by_value(points[name] | {parameter: None})
                lines.setdefault(held, {})[name] = points[name].get(parameter)
            found.setdefault((entry, parameter), []).extend(lines[held] for held in sorted(lines))
    return found
