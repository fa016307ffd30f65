"""GEXF. NetworkX's reader refuses mixed graphs and Gephi 0.9's namespace, and expands entities."""

from functools import partial

from krho.graph.edges import Edges
from krho.graph.formats.xml_graph import XmlGraph
from krho.graph.options import ReadOptions
from krho.graph.origin import excerpt
from krho.graph.text.source import TextFile

# The short names are those of GEXF 1.0, which also calls the weight `cardinal`.
_ONE_WAY, _TWO_WAY = ("directed", "dir"), ("undirected", "mutual", "sim", "dou")


class _Gexf(XmlGraph):
    format = "GEXF"
    unstated = dict.fromkeys(("weight", "cardinal"), "1")  # Gephi leaves out a weight of 1.
    _default_type = "undirected"
    _owner = ""  # Whose attributes are being declared or given: node or edge.

    def element(
        self, tag: str, attributes: dict[str, str], parent: str, inherited: dict[str, str]
    ) -> None:
        if (tag, parent) == ("edge", "edges"):
            kind, self._owner = attributes.get("type", self._default_type), tag
            if kind.lower() not in _ONE_WAY + _TWO_WAY:
                self.refuse(f"the edge type {excerpt(kind)} is unknown")
            self.add_edge(attributes, kind.lower() in _ONE_WAY)
            if "cardinal" in attributes:
                self.set_value("cardinal", attributes["cardinal"].strip())
            if (weight := attributes.get("weight", attributes.get("cardinal"))) is not None:
                self.set_value("weight", weight.strip())
        elif (tag, parent) == ("node", "nodes"):
            self.nodes.append(attributes["id"])
            self._owner = tag
        elif tag == "attvalue" and self._owner == "edge":
            key = attributes["for"] if "for" in attributes else attributes["id"]
            self.set_value(self.names.get(key, key), attributes["value"].strip())
        elif tag == "attributes":
            self._owner = f"{attributes.get('class')} declarations"
        elif self._owner == "edge declarations" and tag == "attribute":
            self.names[attributes["id"]] = attributes.get("title", attributes["id"])
        elif self._owner == "edge declarations" and (tag, parent) == ("default", "attribute"):
            self.capture(partial(self.defaults.__setitem__, self.names[inherited["id"]]))
        elif (tag, parent) == ("graph", "gexf"):
            self.add_graph()
            self._default_type = attributes.get("defaultedgetype", "undirected")
            if attributes.get("mode") == "dynamic":
                self.source.warn("the graph changes over time; the edges of all times are read")


def read_gexf(source: TextFile, options: ReadOptions) -> Edges:
    """Labels are the node ids, and weights an edge's `weight` or a declared attribute."""
    return _Gexf(source, options).read()
