"""Finding the weights by name, and checking their values."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from krho.graph.edges import Edges
from krho.graph.options import ReadOptions
from krho.graph.origin import Origin, listed
from krho.graph.text.fields import FieldTable
from krho.graph.text.numbers import parse_number, read_weights, weight_fault
from krho.graph.weights import decimals_of, to_decimal, usable_weights
from krho.runtime.arrays import Array


def find_name(names: Iterable[str], wanted: str) -> str | None:
    """The name that is `wanted`, or else the only one that differs from it in case alone."""
    alike = {name for name in names if name.lower() == wanted.lower()}
    return wanted if wanted in alike else alike.pop() if len(alike) == 1 else None


def numeric_names(examples: Mapping[Any, object]) -> list[str]:
    """The attributes whose example is a number, or the text of one."""

    def is_numeric(value: object) -> bool:
        if isinstance(value, str):
            return value[:1] != "{" and parse_number(value.replace(",", ".")) is not None
        return not isinstance(value, bool | np.bool_) and to_decimal(value) is not None

    return [str(name) for name, value in examples.items() if is_numeric(value)]


def wants_weights(origin: Origin, options: ReadOptions, present: bool, *names: str) -> bool:
    """Whether to read the one set of weights of a format, which `weight` or `names` stand for."""
    if options.weighted and not present:
        raise origin.no_weights()
    if options.weight is not None and options.weight.lower() not in ("weight", *names):
        raise origin.no_weights(options.weight, names or ["weight"])
    if present and options.weighted is False:
        origin.inform("the weights are ignored (every edge counts 1 without --weighted)")
    return present and options.weighted is not False


def with_column(
    edges: Edges, table: FieldTable, column: int, options: ReadOptions, present: bool, *names: str
) -> Edges:
    """Add the weights in `column`, if `wants_weights` says so."""
    if not wants_weights(table.source, options, present, *names):
        return edges
    weights = read_weights(table, column, options.decimal, edges.tails != edges.heads)
    return replace(edges, weights=weights)


def report_unweighted(origin: Origin, options: ReadOptions, numeric: list[str]) -> None:
    """No weights are read: refuse if they were asked for, or name the attributes left out."""
    if options.weighted:
        raise origin.no_weights(options.weight or "weight", numeric)
    if numeric and options.weighted is None:
        origin.warn(
            f"no edge has a 'weight', so each counts as 1; ignored: {listed(numeric)} (see weight=)"
        )
    elif numeric:
        origin.inform(f"every edge counts 1; ignored: {listed(numeric)} (see --weight)")


def with_values(origin: Origin, edges: Edges, values: Sequence[Any] | Array) -> Edges:
    """Add weights from Python or NumPy numbers. Those of loops may be anything."""
    weights, valid = decimals_of(values)
    bad = ~(valid & usable_weights(weights)) & (edges.tails != edges.heads)
    for edge in np.flatnonzero(bad)[:1].tolist():
        tail, head = edges.labels[[edges.tails[edge], edges.heads[edge]]].tolist()
        found = "no weight" if values[edge] is None else f"the weight {values[edge]!s:.60}"
        raise origin.error(
            f"the edge from {tail!r} to {head!r} has {' '.join(found.split())}, "
            "but a weight must be a finite number that is not negative (0, or 1e-290 to 1e290)"
        )
    return replace(edges, weights=weights)


def with_texts(
    origin: Origin, edges: Edges, texts: list[str], positions: list[int], mark: str | None
) -> Edges:
    """Add weights from their texts, which stand at `positions` and have the decimal `mark`."""
    weights, valid = decimals_of(parse_number(text, mark or ".") for text in texts)
    bad = ~(valid & usable_weights(weights)) & (edges.tails != edges.heads)
    for edge in np.flatnonzero(bad)[:1].tolist():
        raise origin.error(weight_fault(texts[edge], valid[edge]), positions[edge])
    return replace(edges, weights=weights)
