"""The variants of a model that differ in one parameter alone."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from krho.results.analysis.selection import Selection
from krho.results.analysis.variants import by_value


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
