"""GraphML. NetworkX's reader rounds decimals, refuses mixed graphs and names no lines."""

import re
from dataclasses import dataclass, field
from xml.parsers import expat

import numpy as np

from krho.graph.edges import Edges
from krho.graph.formats.options import ReadOptions
from krho.graph.labels import order_labels
from krho.graph.text.numbers import parse_number, weight_fault
from krho.graph.text.source import TextFile
from krho.graph.weights import decimals_of, usable_weights


@dataclass
class _Edge:
    tail: str
    head: str
    directed: bool
    position: int
    weight: list[str] = field(default_factory=list)


class _Collector:
    """Gathers nodes and edges as the parser meets them."""

    def __init__(self, source: TextFile) -> None:
        self.source = source
        self.nodes: list[str] = []
        self.edges: list[_Edge] = []
        self.weight_keys: set[str] = set()
        self.default_weight: list[str] = []
        self._open: list[tuple[str, dict[str, str]]] = [("", {})]
        self._text: list[str] | None = None
        self._graphs = 0
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = lambda *_: self._refuse("entities are not supported")

    def parse(self) -> None:
        try:
            self._parser.Parse(self.source.data, True)
        except expat.ExpatError as error:
            self._refuse(f"the XML is damaged: {expat.ErrorString(error.code)}")
        if not self._graphs:
            self._refuse("there is no <graph>: this is not GraphML")

    def _refuse(self, message: str) -> None:
        raise self.source.error(message, max(0, self._parser.CurrentByteIndex))

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, (parent, inherited) = name.rpartition(":")[2], self._open[-1]
        self._open.append((tag, attributes))
        try:
            if tag == "key" and attributes.get("attr.name", attributes["id"]).lower() == "weight":
                if attributes.get("for", "all") in ("edge", "all"):
                    self.weight_keys.add(attributes["id"])
            elif (tag, parent) == ("default", "key") and inherited["id"] in self.weight_keys:
                self._text = self.default_weight
            elif (tag, parent) == ("data", "edge") and attributes["key"] in self.weight_keys:
                self._text = self.edges[-1].weight
            elif (tag, parent) == ("graph", "graphml"):
                self._graphs += 1
                if self._graphs > 1:
                    self._refuse("the file holds several graphs: save each on its own")
            elif (tag, parent) == ("node", "graph"):
                self.nodes.append(attributes["id"])
            elif tag == "edge":
                default = "true" if inherited.get("edgedefault") == "directed" else "false"
                directed = attributes.get("directed", default) in ("true", "1")
                ends = attributes["source"], attributes["target"]
                self.edges.append(_Edge(*ends, directed, self._parser.CurrentByteIndex))
            elif tag == "hyperedge":
                self._refuse("hyperedges are not supported")
        except KeyError as error:
            self._refuse(f"<{tag}> lacks the attribute {error}")

    def _end(self, name: str) -> None:
        self._open.pop()
        self._text = None

    def _characters(self, text: str) -> None:
        if self._text is not None:
            self._text.append(text)


def read_graphml(source: TextFile, options: ReadOptions) -> Edges:
    """Labels are the node ids, and weights the edge attribute `weight`."""
    found = _Collector(source)
    found.parse()
    edges, directed = found.edges, any(edge.directed for edge in found.edges)
    if directed:
        edges += [
            _Edge(e.head, e.tail, False, e.position, e.weight) for e in edges if not e.directed
        ]
    texts = found.nodes + [end for edge in edges for end in (edge.tail, edge.head)]
    if undeclared := len(set(texts)) - len(set(found.nodes)):
        source.warn(f"edges name {undeclared:,} nodes that have no <node>; they are added")
    is_whole = all(re.fullmatch("0|-?[1-9][0-9]{0,999}", text) for text in set(texts))
    labels, nodes = order_labels(list(map(int, texts)) if is_whole else texts)
    tails, heads = nodes[len(found.nodes) :].reshape(-1, 2).T
    weights = None
    if options.weighted:
        values = ["".join(edge.weight or found.default_weight).strip() for edge in edges]
        if values and not any(values):
            raise source.no_weights()
        weights, valid = decimals_of(parse_number(text, options.decimal or ".") for text in values)
        for bad in np.flatnonzero(~(valid & usable_weights(weights)) & (tails != heads))[:1]:
            raise source.error(weight_fault(values[bad], valid[bad]), edges[bad].position)
    elif found.weight_keys:
        source.inform("the weights are ignored (every edge counts 1 without --weighted)")
    return Edges(labels, tails, heads, weights, directed)
