"""Which arcs a row of a table stands for, and their weights. docs/formats.md has the rules."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from krho.errors import InputError
from krho.graph.attributes.columns import Header, plain_name, weight_candidates
from krho.graph.edges import Edges, arc_keys, with_directions
from krho.graph.origin import Origin, excerpt
from krho.graph.weights import Decimals
from krho.runtime.arrays import Array, Flags

MISSING = frozenset(("NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "None", "NULL", "null"))
# The way of a row: from its source to its target, both ways, or from its target to its source.
_FORTH, _BOTH, _BACK = 1, 0, -1
_SIGNS = {"1": _FORTH, "0": _BOTH, "-1": _BACK}
_TYPES = {"directed": _FORTH, "undirected": _BOTH, "mutual": _BOTH}
_TRUTHS = {"true": _FORTH, "yes": _FORTH, "1": _FORTH, "false": _BOTH, "no": _BOTH, "0": _BOTH}
_KINDS = {"type": _TYPES, "edgetype": _TYPES, "direction": _TYPES, "directed": _TRUTHS}
_ONEWAY = _TRUTHS | _SIGNS | {"reverse": _BACK, "reversible": _BOTH, "alternating": _BOTH}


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
    origin: Origin,
    edges: Edges,
    header: Header,
    cells: Cells,
    ends: list[int],
    weight: int | None,
    directed: bool,
) -> Edges:
    """Give `edges`, one a row, their weights and directions, and say which columns these are."""
    plain = list(map(plain_name, header.names))
    spare = {name: at for at, name in enumerate(plain) if at not in ends}
    chosen = "" if weight is None else "".join(plain[weight : weight + 1])
    cost = next((x for x in (chosen, "cost") if {x, f"reverse{x}"} <= set(spare)), None)
    kind = next((x for x in _KINDS if x in spare and _has_any(cells, spare[x], _KINDS[x])), None)
    street = next((x for x in ("oneway", "direction", "dir") if x in spare and x != chosen), None)
    weights, ways, said = [weight, weight], None, "no direction column"
    if cost:
        costs = [spare[cost], spare[f"reverse{cost}"]]
        ways = [_has_cost(cells, column, column == costs[1]) for column in costs]
        weights = [*costs] if cost == chosen else weights
        said = f"direction {' and '.join(map(header.title, costs))}"
    elif street and not kind:
        said = f"direction {header.title(spare[street])} is ignored without --directed"
        if directed:
            codes = _street_ways(origin, edges, cells, spare, street, plain)
            said = f"direction {header.title(spare[street])}{' is ignored' * (codes is None)}"
            ways = None if codes is None else [codes != _BACK, codes != _FORTH]
        twins = [spare.get(chosen[:-2] + way) for way in ("ab", "ba")]  # As AequilibraE's times.
        weights = twins if ways and weight in twins and None not in twins else weights
    if ways:
        edges = _arcs(edges, cells, ways, [column for column in weights if column is not None])
    elif weight is not None:
        edges = replace(edges, weights=cells.weights(weight, edges.tails != edges.heads))
    if kind and not cost:
        edges = with_directions(edges, _decode(cells, spare[kind], _KINDS[kind]) == _FORTH)
        said = f"direction {header.title(spare[kind])}"
    source, target = map(header.title, ends)
    said = f"source {source}, target {target}, {_weights_said(header, ends, weights)}, {said}"
    return replace(edges, reading=said)


def _weights_said(header: Header, ends: list[int], weights: list[int | None]) -> str:
    if titles := dict.fromkeys(header.title(x) for x in weights if x is not None):
        return f"weight {' and '.join(titles)}"
    further = range(max(ends) + 1, len(header.examples))
    unused = weight_candidates(header.names, ends) if header.names else further
    return f"no weight ({header.title(unused[0])} is ignored)" if unused else "no weight"


def _words(cells: Cells, column: int, limit: int | None = None) -> list[str]:
    texts = cells.texts(column, limit)
    word_of = {x: "" if x in MISSING else x.strip().lower().removesuffix(".0") for x in set(texts)}
    return [word_of[text] for text in texts]


def _has_any(cells: Cells, column: int, codes: dict[str, int]) -> bool:
    return not set(codes).isdisjoint(_words(cells, column, 1000))


def _decode(cells: Cells, column: int, codes: dict[str, int]) -> Array:
    words = _words(cells, column)
    for word in (word for word in dict.fromkeys(words) if word not in codes):
        message = f"expected a direction ({', '.join(filter(None, codes))}), not {excerpt(word)}"
        raise cells.error(f"{message}; to ignore the column, rename it", words.index(word))
    return np.array([codes[word] for word in words], np.int8)


def _street_ways(
    origin: Origin, edges: Edges, cells: Cells, spare: dict[str, int], name: str, plain: list[str]
) -> Array | None:
    """The way of each row by OpenStreetMap's or AequilibraE's column, unless that is not used."""
    words = _words(cells, spare[name])
    if name != "oneway":
        if {"anode", "bnode"} <= set(plain) or set(words) <= {"1"}:
            return _decode(cells, spare[name], _SIGNS)
        way_out = "to read 1 as one-way, 0 as two-way and -1 as reversed, call it 'oneway'"
        if set(words) <= {*_SIGNS, ""} and any(words):
            message = f"the codes in {name!r} could mean several things: {way_out}"
            raise origin.error(f"{message}; to ignore them, give it another name")
        origin.warn(f"the column {name!r} is not used, so each row is one arc; {way_out}")
        return None
    is_osmnx = "key" in spare or "reversed" in spare  # It joins streets, and so lists of values.
    lists = {word: _FORTH for word in set(words) if is_osmnx and word not in _ONEWAY}
    ways = _decode(cells, spare[name], lists | _ONEWAY | {"": _BOTH})
    if "junction" in spare:
        is_round = np.isin(_words(cells, spare["junction"]), ("roundabout", "circular"))
        ways[is_round & np.isin(words, "")] = _FORTH
    forth, back = arc_keys(edges)
    two_way = (ways == _BOTH) & (forth != back)
    has_row_back = two_way & np.isin(back, forth[two_way])
    if two_way.any() and np.array_equal(has_row_back, two_way):
        return np.full(len(ways), _FORTH)  # The table has a row for each direction.
    return np.where(has_row_back & is_osmnx, _FORTH, ways)


def _has_cost(cells: Cells, column: int, is_back: bool) -> Flags:
    """A negative cost, or an empty one for the way back, says that there is no such arc."""
    values, valid = cells.numbers(column)
    texts = [] if valid.all() else cells.texts(column)
    for row in np.flatnonzero(~valid).tolist():
        if texts[row] or not is_back:
            raise cells.error(f"the cost {excerpt(texts[row])} is not a finite number", row)
    return valid & (values.mantissas >= 0)


def _arcs(edges: Edges, cells: Cells, ways: list[Flags], columns: list[int]) -> Edges:
    """`ways` says which rows lead forth and which back, with the weights in the two `columns`."""
    is_link = edges.tails != edges.heads
    parts = [cells.weights(x, way & is_link) for x, way in zip(columns, ways, strict=False)]
    weights = Decimals(*map(np.concatenate, zip(*parts, strict=True))) if parts else None
    tails, heads = np.r_[edges.tails, edges.heads], np.r_[edges.heads, edges.tails]
    return Edges(edges.labels, tails, heads, weights, directed=True).take(np.concatenate(ways))
