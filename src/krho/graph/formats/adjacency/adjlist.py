"""Adjacency lists: a node and its neighbours on each line, or NetworkX's multi-line form."""

import itertools
import re
from typing import Any

from krho.graph.edges import Edges
from krho.graph.labels import NUMBER, whole_or_text
from krho.graph.libraries.networks import edges_between, with_attribute
from krho.graph.options import ReadOptions
from krho.graph.origin import excerpt
from krho.graph.text.numbers import attributes_in
from krho.graph.text.source import TextFile

_NETWORKX_BANNER = re.compile(rb"#[^\r\n]*\s+# GMT \w{3} \w{3} ")
_MULTILINE = re.compile(rb"(?:[^\n]*[\s,;|]0\n)*+[^\n{]*[\s,;|]\d+\n[^\s,;|{]+[ \t,;|]\{")
_WEIGHT = re.compile(r"\d+[.:][\d.]+")
_COLON = re.compile(r"^([^\s:]+)\s*:(?:\s+|$)")


def _first_lines(source: TextFile) -> list[bytes]:
    return list(itertools.islice((x for _, x in source.lines() if x[:1] not in b"#%"), 1000))


def is_adjlist(source: TextFile, ending: str, options: ReadOptions) -> bool:
    """Whether NetworkX's comments, its multi-line form or the ending mark the file."""
    lines = _first_lines(source)
    if _NETWORKX_BANNER.match(source.data) or _MULTILINE.match(b"\n".join(lines)):
        return True
    rows = [re.split(r"[\s,;|]+", line.decode()) for line in lines if ending == ".adjlist"]
    has_weights = all(len(row) == 3 for row in rows) and (
        options.weighted or any(NUMBER.fullmatch(row[2]) and "." in row[2] for row in rows)
    )
    return len({row[0] for row in rows}) == len(rows) > 0 and not has_weights


def read_adjlist(source: TextFile, options: ReadOptions) -> Edges:
    """Each neighbour is an arc from its node. Only the multi-line form has weights."""
    import networkx

    marks = ("#%" if options.comments is None else options.comments).encode()
    lines = [line.decode() for _, line in source.lines() if line[:1] not in marks]
    by_networkx = bool(_NETWORKX_BANNER.match(source.data))
    attributes: dict[str, dict[str, str]] = {}
    if is_multiline := _is_multiline(source, lines, by_networkx):
        lines, attributes = _without_attributes(lines)
    elif all(map(_COLON.match, lines)):
        lines = [_COLON.sub(r"\1 ", line).replace(",", " ") for line in lines]
    lines = _with_tabs(lines, options.delimiter, strips_comments=bool(marks) and not by_networkx)
    parse = networkx.parse_multiline_adjlist if is_multiline else networkx.parse_adjlist
    extra = {"edgetype": str} if is_multiline else {}
    try:
        network = parse(iter(lines), "\0", "\t", networkx.MultiDiGraph, **extra)
    except TypeError as error:
        raise source.error(f"the adjacency list is damaged: {excerpt(str(error))}") from None
    _check_labels(source, network, lines if by_networkx and not is_multiline else None)
    rows = list(network.edges(data="weight"))
    edges = edges_between(list(network), whole_or_text(list(network)), rows, None)
    found = [{} if data is None else attributes.get(data, {"weight": data}) for *_, data in rows]
    return with_attribute(source, edges, found, options)


def _is_multiline(source: TextFile, lines: list[str], by_networkx: bool) -> bool:
    if _MULTILINE.match(b"\n".join(_first_lines(source))):
        return True
    # In NetworkX's other form, node 0 would have a line of its own.
    has_no_edges = all(re.fullmatch(r"\S+ 0", line) for line in lines)
    return by_networkx and (has_no_edges or any(line.endswith("}") for line in lines))


def _without_attributes(lines: list[str]) -> tuple[list[str], dict[str, dict[str, str]]]:
    """Put a key in place of each dictionary, as NetworkX drops those that it cannot read."""
    parts = [line.partition("{") for line in lines]
    keyed = [f"{start}{{{at}" if brace else start for at, (start, brace, _) in enumerate(parts)]
    return keyed, {f"{{{at}": attributes_in("{" + part[2]) for at, part in enumerate(parts)}


def _with_tabs(lines: list[str], delimiter: str | None, strips_comments: bool) -> list[str]:
    """The lines with one tab between labels."""
    lines = [line.partition(" # ")[0] for line in lines] if strips_comments else lines
    text = "\n".join(lines)
    if delimiter is None and re.fullmatch(r'[\d\s,;|"-]*', text):
        gap = r"[\s,;|]+"
    else:
        delimiter = delimiter or next((mark for mark in "\t;,|" if mark in text), " ")
        gap = re.escape(delimiter)
    word = re.compile(rf'\s*(?:"([^"]*)"|(.*?))\s*?(?:{gap}|$)')
    rows = ([quoted or bare for quoted, bare in word.findall(line)] for line in lines)
    return [line for row in rows if (line := "\t".join(filter(None, row)))]


def _check_labels(source: TextFile, network: Any, lines: list[str] | None) -> None:
    """NetworkX gives each node one of its `lines`, but does not quote labels."""
    odd = [x for x in network if sum(map(x.count, "([{")) != sum(map(x.count, ")]}")) or x == "->"]
    if any(map(str.isdecimal, network)) and (
        weight := next(filter(_WEIGHT.fullmatch, network), "")
    ):
        source.warn(f"{excerpt(weight)} is read as a node, as adjacency lists have no weights")
    if lines is not None:
        owners = {line.partition("\t")[0] for line in lines}
        odd += [label for label in network if label not in owners or len(owners) < len(lines)]
    if odd:
        raise source.error(
            f"{excerpt(odd[0])} seems to be part of a label, or the adjacency list is cut off: "
            "separate the labels by tabs, or pass --delimiter"
        )
