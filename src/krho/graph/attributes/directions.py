"""Columns that give each row its own direction: Gephi's `Type`, and pgRouting's `reverse_cost`."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from krho.errors import InputError
from krho.graph.attributes.columns import Header, plain_name
from krho.graph.edges import Edges, with_directions
from krho.graph.origin import excerpt
from krho.graph.weights import Decimals
from krho.runtime.arrays import Flags

_TYPES = {"directed": True, "undirected": False, "mutual": False}
_TRUTHS = {"true": True, "false": False, "1": True, "0": False, "yes": True, "no": False}
_IS_ONE_WAY = {"type": _TYPES, "edgetype": _TYPES, "direction": _TYPES, "directed": _TRUTHS}


class Cells(Protocol):
    """The columns of a table in a file or in memory."""

    def texts(self, column: int, limit: int | None = None) -> list[str]:
        """The first `limit` cells, or all, as text, which is empty for a missing value."""

    def numbers(self, column: int) -> tuple[Decimals, Flags]:
        """Each cell's value, and which cells are numbers."""

    def weights(self, column: int, needed: Flags) -> Decimals:
        """Each cell's value. Raises InputError unless the `needed` cells are weights."""

    def error(self, message: str, row: int) -> InputError:
        """An error that names the row."""


def weigh_and_orient(
    edges: Edges, header: Header, cells: Cells, ends: list[int], weight: int | None
) -> tuple[Edges, list[int]]:
    """Give `edges`, one a row, their weights and directions. Also returns the columns for these."""
    spare = {plain_name(name): at for at, name in enumerate(header.names) if at not in ends}
    used = [] if weight is None else [weight]
    if costs := _cost_columns(header, spare, weight):
        return _both_ways(edges, cells, costs, weight), used + costs
    if weight is not None:
        edges = replace(edges, weights=cells.weights(weight, edges.tails != edges.heads))
    for name, words in _IS_ONE_WAY.items():
        first = cells.texts(spare[name], 1000) if name in spare else []
        if any(text.strip().lower() in words for text in first):
            return with_directions(edges, _one_way(cells, spare[name], words)), [*used, spare[name]]
    return edges, used


def _one_way(cells: Cells, column: int, words: dict[str, bool]) -> Flags:
    texts = cells.texts(column)
    meaning = {text: words.get(text.strip().lower()) for text in dict.fromkeys(texts)}
    for text in (text for text in meaning if meaning[text] is None):
        message = f"expected a direction ({', '.join(words)}), but found {excerpt(text)}"
        raise cells.error(message, texts.index(text))
    return np.array([meaning[text] for text in texts], np.bool_)


def _cost_columns(header: Header, spare: dict[str, int], weight: int | None) -> list[int]:
    """The columns NAME and reverse_NAME, for the weight's name or else for `cost`."""
    names = [] if weight is None else header.names[weight : weight + 1]
    for name in (*map(plain_name, names), "cost"):
        if name in spare and f"reverse{name}" in spare:
            return [spare[name], spare[f"reverse{name}"]]
    return []


def _both_ways(edges: Edges, cells: Cells, costs: list[int], weight: int | None) -> Edges:
    """A negative cost, or an empty one for the way back, says that there is no such arc."""
    exists, parts = [], []
    for is_back, column in enumerate(costs):
        values, valid = cells.numbers(column)
        texts = [] if valid.all() else cells.texts(column)
        for row in np.flatnonzero(~valid).tolist():
            if texts[row] or not is_back:
                raise cells.error(f"the cost {excerpt(texts[row])} is not a finite number", row)
        exists.append(valid & (values.mantissas >= 0))
        if weight is not None:
            needed = exists[-1] & (edges.tails != edges.heads)
            parts.append(cells.weights(column if weight == costs[0] else weight, needed))
    kept = np.concatenate(exists)
    weights = Decimals(*map(np.concatenate, zip(*parts, strict=True))).take(kept) if parts else None
    tails, heads = np.r_[edges.tails, edges.heads], np.r_[edges.heads, edges.tails]
    return Edges(edges.labels, tails[kept], heads[kept], weights, directed=True)
