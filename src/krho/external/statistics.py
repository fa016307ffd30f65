"""The statistics that a user's algorithm gives beside its answer. A bad one costs only itself."""

import json
import logging
import math
import numbers
import reprlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from krho.problem.run import Outcome

_MOST_BYTES, _MOST_NAMES, _MOST_CHARACTERS = 10**7, 100, 1000
_log = logging.getLogger(__name__)


def read_statistics(path: Path) -> Mapping[Any, Any]:
    """The JSON object in a program's `{stats}`. It need not write one."""
    try:
        if not path.is_file():
            return {}
        if path.stat().st_size > _MOST_BYTES:
            raise ValueError(f"it is larger than {_MOST_BYTES // 10**6} MB")
        if isinstance(stats := json.loads(path.read_bytes()), dict):
            return stats
        raise ValueError("it holds no JSON object")
    except (ValueError, RecursionError, OSError) as error:
        _log.warning("{stats} is left out: %s", error)
        return {}


def with_statistics(outcome: Outcome, given: Mapping[Any, Any]) -> Outcome:
    """`outcome` with the trace and with each number or text. The rest gets a notice."""
    stats: dict[str, float | str] = {}
    trace = []
    for name, value in given.items():
        try:
            if name == "trace":
                trace = _points(value)
            elif not (isinstance(name, str) and name.isprintable() and 0 < len(name) <= 64):
                raise ValueError("its name must be a text of at most 64 characters")
            elif len(stats) == _MOST_NAMES:
                _log.warning("only the first %d statistics are kept", _MOST_NAMES)
                break
            elif value is not None:
                stats[name] = _number_or_text(value)
        except (ValueError, OverflowError) as error:
            _log.warning("the statistic %s is left out: %s", reprlib.repr(name), error)
    return replace(outcome, stats=stats, trace=trace)


def _number_or_text(value: Any) -> float | str:
    if isinstance(value, str) and len(value) <= _MOST_CHARACTERS and "\0" not in value:
        return str(value)
    if isinstance(value, numbers.Real | np.bool_) and math.isfinite(value):
        return int(value) if isinstance(value, numbers.Integral | np.bool_) else float(value)
    raise ValueError(
        f"it must be a finite number, or a text of up to {_MOST_CHARACTERS} characters"
    )


def _points(trace: Any) -> list[tuple[float, int]]:
    try:
        points = sorted((float(seconds), float(size)) for seconds, size in trace)
        if all(0 <= at < math.inf and size >= 0 and size.is_integer() for at, size in points):
            return [(at, int(size)) for at, size in points]
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError("it must be a list of [seconds, size]")
