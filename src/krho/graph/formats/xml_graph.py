"""What the XML formats share: a parser within our limits, and the graph that it gathers."""

from collections.abc import Callable, Mapping
from typing import NoReturn
from xml.parsers import expat

import numpy as np

from krho.graph.attributes.values import find_name, numeric_names, report_unweighted, with_texts
from krho.graph.edges import Edges, with_directions
from krho.graph.labels import order_labels, whole_or_text
from krho.graph.options import ReadOptions
from krho.graph.text.source import InputFile, TextFile

MAX_DEPTH = 200
TOO_DEEP = f"elements are nested more than {MAX_DEPTH} deep"


class GuardedXml:
    """A parser that expands no entity of the file's own, opens nothing else and limits depth."""

    def __init__(self, source: InputFile, encoding: str | None) -> None:
        self.source, self.parser = source, expat.ParserCreate(encoding)
        self._open: list[tuple[str, dict[str, str]]] = [("", {})]
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.EntityDeclHandler = lambda *_: self.refuse("entities are not supported")
        self.parser.SkippedEntityHandler = lambda *_: self.refuse("entities are not supported")

    def element(
        self, tag: str, attributes: dict[str, str], parent: str, inherited: dict[str, str]
    ) -> None:
        """Handle the start of an element. `inherited` are the attributes of its `parent`."""

    def refuse(self, message: str) -> NoReturn:
        """Stop, at the current line if the source is this text."""
        is_text = isinstance(self.source, TextFile)
        raise self.source.error(message, max(0, self.parser.CurrentByteIndex) if is_text else None)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._open.append((tag := name.rpartition(":")[2], attributes))
        if len(self._open) > MAX_DEPTH:
            self.refuse(TOO_DEEP)
        try:
            self.element(tag, attributes, *self._open[-2])
        except KeyError as error:
            self.refuse(f"<{tag}> lacks the attribute {error}")

    def _end(self, name: str) -> None:
        self._open.pop()


class XmlGraph(GuardedXml):
    """Gathers nodes and edges as the parser meets them. A subclass knows a format's elements."""

    format: str
    unstated: Mapping[str, str] = {}  # The value of an attribute that an edge leaves out.

    def __init__(self, source: TextFile, options: ReadOptions) -> None:
        super().__init__(source, "utf-8")
        self.options = options
        self.nodes: list[str] = []
        self.names: dict[str, str] = {}  # Of the edge attributes, by their ids.
        self.defaults: dict[str, str] = {}  # By the attributes' names, as are the next two.
        self._values: dict[str, dict[int, str]] = {}
        self._examples: dict[str, str] = {}
        self._ends: list[str] = []
        self._one_way: list[bool] = []
        self._positions: list[int] = []
        self._wanted = (options.weight or "weight").lower() if options.weighted else None
        self._capture: tuple[Callable[[str], None], list[str]] | None = None
        self._graphs = 0

    def add_graph(self) -> None:
        """Count a graph that starts here, and is not part of another."""
        self._graphs += 1
        if self._graphs > 1:
            self.refuse("the file holds several graphs: save each on its own")

    def add_edge(self, attributes: dict[str, str], one_way: bool) -> None:
        """Add the edge that starts here."""
        self._ends += attributes["source"], attributes["target"]
        self._one_way.append(one_way)
        self._positions.append(self.parser.CurrentByteIndex)

    def needs(self, name: str) -> bool:
        """Whether the values of an attribute matter: as weights, or one of them as an example."""
        return name not in self._examples or name.lower() == self._wanted

    def set_value(self, name: str, text: str) -> None:
        """Set an attribute of the latest edge."""
        self._examples.setdefault(name, text)
        if name.lower() == self._wanted and text:
            values = self._values.setdefault(name, {})
            if values.setdefault(len(self._one_way) - 1, text) != text:
                self.refuse(f"the edge has several values of {name!r}")

    def capture(self, receiver: Callable[[str], None]) -> None:
        """Hand the text of the element that starts here to `receiver`."""
        self._capture = receiver, []
        self.parser.CharacterDataHandler = self._capture[1].append

    def read(self) -> Edges:
        """Parse the file. The labels are the node ids."""
        try:
            self.parser.Parse(self.source.data, True)
        except expat.ExpatError as error:
            self.refuse(f"the XML is damaged: {expat.ErrorString(error.code)}")
        if not self._graphs:
            self.refuse(f"there is no <graph>: this is not {self.format}")
        if undeclared := len(set(self._ends) - set(self.nodes)):
            self.source.warn(f"edges name {undeclared:,} nodes that have no <node>; they are added")
        labels, nodes = order_labels(whole_or_text(self.nodes + self._ends))
        edges = self._weighed(Edges(labels, *nodes[len(self.nodes) :].reshape(-1, 2).T))
        return with_directions(edges, np.array(self._one_way, np.bool_))

    def _weighed(self, edges: Edges) -> Edges:
        wanted, count = self.options.weight or "weight", len(self._one_way)
        name = find_name([*self._values, *self.defaults], wanted)
        if not self.options.weighted or (name is None and count):
            numeric = numeric_names(self.defaults | self._examples)
            report_unweighted(self.source, self.options, numeric)
            return edges
        values = self._values.get(name or "", {})
        default = self.defaults.get(name or "", self.unstated.get(self._wanted or "", ""))
        texts = [values.get(edge, default) for edge in range(count)]
        return with_texts(self.source, edges, texts, self._positions, self.options.decimal)

    def _end(self, name: str) -> None:
        self._open.pop()
        if self._capture:
            receiver, pieces = self._capture
            self._capture = self.parser.CharacterDataHandler = None
            receiver("".join(pieces).strip())
