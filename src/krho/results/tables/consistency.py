"""Results that cannot all be true. One of them is a bug, so the campaign must stop."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from krho.errors import InvalidSolutionError

INSTANCE = ["experiment", "model", "graph", "k", "rho_rule"]
_CLAIMS = ["algorithm", "status", "shortcuts", "lower_bound", "expected_optimum"]
_THEORY = "the theory gives an optimum of {1:.0f}"


def check_consistency(rows: Any) -> None:
    """Raise at the first contradiction in a frame, or in a list of rows."""
    if not isinstance(rows, list):
        rows = rows.filter([*INSTANCE, *_CLAIMS]).to_dict("records")
    for contradiction in contradictions(rows, INSTANCE):
        raise InvalidSolutionError(contradiction)


def contradictions(rows: Iterable[Mapping[str, Any]], instance: Sequence[str]) -> Iterator[str]:
    """Each `instance` that has a solution smaller than something proven about it.

    A proven optimum and the theory's expected optimum bound the optimum from both sides, so this
    also catches two of them that differ.
    """
    groups: dict[tuple[Any, ...], list[Mapping[str, Any]]] = {}
    for row in rows:
        groups.setdefault(tuple(map(row.get, instance)), []).append(row)
    for same in groups.values():
        proofs = [row for row in same if row["status"] == "optimal"]
        theory = _claims(same, "expected_optimum", _THEORY)
        floors = _claims(proofs, "shortcuts", "{} proved an optimum of {:.0f}")
        floors += _claims(same, "lower_bound", "{} proved a lower bound of {:.0f}") + theory
        ceilings = _claims(same, "shortcuts", "{} found a solution of size {:.0f}") + theory
        floor = max(floors, key=lambda claim: claim[0], default=(0, ""))
        ceiling = min(ceilings, key=lambda claim: claim[0], default=(math.inf, ""))
        if floor[0] > ceiling[0]:
            where = "{graph} ({model}, k = {k}, rho = {rho_rule})".format_map(same[0])
            yield f"the results for {where} contradict each other: {floor[1]}, but {ceiling[1]}"


def _claims(rows: list[Mapping[str, Any]], column: str, text: str) -> list[tuple[float, str]]:
    stated = [row for row in rows if row.get(column) is not None and not math.isnan(row[column])]
    return [(row[column], text.format(row["algorithm"], row[column])) for row in stated]
