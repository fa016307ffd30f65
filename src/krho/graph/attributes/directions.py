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
_STREETS = ("oneway", "isoneway", "direction", "dir", "dirflag")
# Where OpenStreetMap takes a missing `oneway` for yes.
_IMPLIED = {"junction": ("roundabout", "circular"), "highway": ("motorway",)}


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
    streets = [x for x in _STREETS if x in spare and x != chosen]
    is_aequilibrae = {"anode", "bnode"} <= set(plain) and "direction" in streets
    street = "direction" if is_aequilibrae else next(iter(streets), None)
    weights = [] if weight is None else [weight, weight]  # The columns for the ways forth and back.
    used = [spare[x] for x in ([cost, f"reverse{cost}"] if cost else [kind or street]) if x]
    way, remark = _titles(header, used), ""
    if cost:
        weights = used if cost == chosen else weights
        edges = _arcs(edges, cells, [_has_cost(cells, x, x == used[1]) for x in used], weights)
    elif street and directed and not kind and _is_used(origin, cells, used[0], plain):
        codes = _osm_ways(edges, cells, spare) if street == "oneway" else _decode(cells, used[0])
        weights = _twins(chosen, spare) or weights
        edges = _arcs(edges, cells, [codes != _BACK, codes != _FORTH], weights)
    else:
        if weight is not None:
            edges = replace(edges, weights=cells.weights(weight, edges.tails != edges.heads))
        if kind:
            edges = with_directions(edges, _decode(cells, used[0], _KINDS[kind]) == _FORTH)
        else:
            remark = " is ignored" + " without --directed" * (not directed)
    said = f"source {header.title(ends[0])}, target {header.title(ends[1])}"
    said += f", weight {_titles(header, weights)}" if weights else _no_weight(header, ends)
    said += f", direction {way}{remark}" if used else ""
    others = _titles(header, [spare[x] for x in streets if spare[x] not in used])
    return replace(edges, reading=said + (f", not {others}" if others else ""))


def _twins(chosen: str, spare: dict[str, int]) -> list[int]:
    """The weights forth and back, if the chosen name ends or starts with AequilibraE's ab or ba."""
    ways = ("ab", "ba")
    for names in ([chosen[:-2] + way for way in ways], [way + chosen[2:] for way in ways]):
        if chosen in names and set(names) <= set(spare):
            return [spare[name] for name in names]
    return []


def _titles(header: Header, columns: list[int]) -> str:
    return " and ".join(map(header.title, dict.fromkeys(columns)))


def _no_weight(header: Header, ends: list[int]) -> str:
    further = range(max(ends) + 1, len(header.examples))
    unused = weight_candidates(header.names, ends) if header.names else further
    return f", {header.title(unused[0])} is ignored without --weighted" if unused else ", no weight"


def _words(cells: Cells, column: int, limit: int | None = None) -> list[str]:
    texts = cells.texts(column, limit)
    word_of = {x: "" if x in MISSING else x.strip().lower().removesuffix(".0") for x in set(texts)}
    return [word_of[text] for text in texts]


def _has_any(cells: Cells, column: int, codes: dict[str, int]) -> bool:
    return not set(codes).isdisjoint(_words(cells, column, 1000))


def _decode(cells: Cells, column: int, codes: dict[str, int] = _SIGNS) -> Array:
    words = _words(cells, column)
    for word in (word for word in dict.fromkeys(words) if word not in codes):
        message = f"expected a direction ({', '.join(filter(None, codes))}), not {excerpt(word)}"
        raise cells.error(f"{message}; to ignore the column, rename it", words.index(word))
    return np.array([codes[word] for word in words], np.int8)


def _is_used(origin: Origin, cells: Cells, column: int, plain: list[str]) -> bool:
    """Outside AequilibraE's tables, a `direction` may be a sign, a bearing or a bus's way."""
    if (name := plain[column]) == "oneway" or {"anode", "bnode"} <= set(plain):
        return True
    words = set(_words(cells, column))
    way_out = "to read 1 as one-way, 0 as two-way and -1 as reversed, call it 'oneway'"
    if words <= {*_SIGNS, ""} and words & {"0", "-1"}:
        message = f"the codes in {name!r} could mean several things: {way_out}"
        raise origin.error(f"{message}; to ignore them, give it another name")
    if words - {"1", ""}:
        origin.warn(f"the column {name!r} is not used, so each row is one arc; {way_out}")
    return False


def _osm_ways(edges: Edges, cells: Cells, spare: dict[str, int]) -> Array:
    """The way of each row by OpenStreetMap's `oneway`."""
    words = _words(cells, spare["oneway"])
    is_osmnx = "key" in spare or "reversed" in spare  # It joins streets, and so lists of values.
    lists = {word: _FORTH for word in set(words) if is_osmnx and word.startswith("[")}
    ways = _decode(cells, spare["oneway"], lists | _ONEWAY | {"": _BOTH})
    for tag in _IMPLIED.keys() & spare:
        ways[np.isin(_words(cells, spare[tag]), _IMPLIED[tag]) & np.isin(words, "")] = _FORTH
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
