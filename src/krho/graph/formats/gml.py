"""GML, read by NetworkX."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from krho.graph.edges import Edges, with_directions
from krho.graph.formats.xml_graph import MAX_DEPTH, TOO_DEEP
from krho.graph.labels import whole_or_text
from krho.graph.libraries.networks import edges_between, with_attribute
from krho.graph.options import ReadOptions
from krho.graph.origin import excerpt
from krho.graph.text.source import TextFile

_TOKEN = re.compile(r'"[^"]*"|#[^\r\n]*|[\[\]]|[^\s\[\]"]+|"')
_KEY = re.compile(r"[A-Za-z_]\w*", re.ASCII)


def read_gml(source: TextFile, options: ReadOptions) -> Edges:
    """The labels are the nodes' `label` or `name` if those are distinct, and else their ids."""
    import networkx

    lines, directed = _plain_lines(source)
    try:
        network = networkx.parse_gml(lines, label=None)
    except (networkx.NetworkXError, AttributeError, TypeError) as error:
        raise source.error(f"the GML is damaged: {excerpt(str(error))}") from None
    rows = list(network.edges(data=True))
    edges = edges_between(list(network), _labels(network), rows, None)
    # Gephi gives each edge its own direction.
    one_way = np.array([row[2].pop("directed", directed) == 1 for row in rows], np.bool_)
    names = {name for row in rows for name in row[2]} & {"weight", "value"}
    if options.weighted and names == {"value"}:  # Gephi's name for the weight.
        options = replace(options, weight=options.weight or "value")
    edges = with_attribute(source, edges, [row[2] for row in rows], options)
    return with_directions(edges, one_way)


def _labels(network: Any) -> list[Any]:
    for key in ("label", "name"):
        names = [name for _, name in network.nodes(data=key) if isinstance(name, str | int)]
        if len(set(map(str, names))) == len(network):
            return whole_or_text(list(map(str, names)))
    return list(network)


def _plain_lines(source: TextFile) -> tuple[list[str], bool]:
    """A line for each key and value in a form that NetworkX reads exactly, and the direction.

    It would read `1e-07` as 1 and round long decimals, so those become text. It keeps parallel
    edges, and the order of an edge's ends, only in a directed multigraph.
    """
    lines, depth, key, text = [], 0, "", source.data.decode()
    directed = False
    for found in _TOKEN.finditer(text):
        token, fault = found[0], None
        if token[0] == "#":
            continue
        if not key and (token == "]" or _KEY.fullmatch(token)):
            key, depth = ("", depth - 1) if token == "]" else (token, depth)
            lines += ["]"] * (token == "]")
            continue
        if not key or token in ("]", '"'):
            fault = f"the GML is damaged at {excerpt(token)}"
        elif token == "[":
            fault = TOO_DEEP if (depth := depth + 1) > MAX_DEPTH else None
            token += " multigraph 1 directed 1" * (depth == 1 and key == "graph")
        elif token[0] == '"':
            token = re.sub(r"[\r\n]+", " ", token)
        elif not re.fullmatch("[+-]?[0-9]{1,99}", token):
            token = f'"{token}"'
        if fault:
            raise source.error(fault, len(text[: found.start()].encode()))
        if (depth, key) == (1, "directed"):
            directed = token.strip('"') not in ("0", "false")
        elif token[0] == "[" or key not in ("multigraph", "key"):
            lines.append(f"{'x' * (key[0] == '_')}{key} {token}")
        key = ""
    return lines, directed
