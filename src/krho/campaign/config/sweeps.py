"""A parameter with a list of values is swept: each combination of values is run."""

import itertools
import json
import math
from typing import Any

from krho.errors import InputError

_MOST_POINTS = 10_000


def is_sweep(value: Any) -> bool:
    """Whether a parameter lists its values. `[[1, 2]]` lists one value, which is a list."""
    return isinstance(value, list) and bool(value)


def swept(parameters: dict[str, Any]) -> dict[str, list[Any]]:
    """The parameters with several values, and those values in order."""
    return {key: values for key, item in parameters.items() if len(values := _values(item)) > 1}


def points(parameters: dict[str, Any]) -> list[dict[str, Any]]:
    """One plain value for each parameter, in every combination."""
    choices = [*map(_values, parameters.values())]
    if (count := math.prod(map(len, choices))) > _MOST_POINTS:
        raise InputError(f"a sweep may have {_MOST_POINTS:,} combinations, not {count:,}")
    return [dict(zip(parameters, values, strict=True)) for values in itertools.product(*choices)]


def value_text(value: Any) -> str:
    """A parameter's value, as it stands in a name, a command or a message."""
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))


def _values(stated: Any) -> list[Any]:
    if not is_sweep(stated):
        return [stated]
    distinct = {json.dumps(value, sort_keys=True): value for value in stated}
    if all(isinstance(value, int | float) for value in stated):
        return sorted(distinct.values())
    return [distinct[text] for text in sorted(distinct)]
