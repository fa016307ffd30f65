"""GraphML. NetworkX's reader rounds decimals, and refuses mixed graphs and hexadecimal floats."""

from functools import partial

from krho.graph.edges import Edges
from krho.graph.formats.xml_graph import XmlGraph
from krho.graph.options import ReadOptions
from krho.graph.text.source import TextFile


class _GraphMl(XmlGraph):
    format = "GraphML"

    def element(
        self, tag: str, attributes: dict[str, str], parent: str, inherited: dict[str, str]
    ) -> None:
        if tag == "data":
            name = self.names.get(attributes["key"]) if parent == "edge" else None
            if name is not None and self.needs(name):
                self.capture(partial(self.set_value, name))
        elif tag == "edge":
            default = "true" if inherited.get("edgedefault") == "directed" else "false"
            self.add_edge(attributes, attributes.get("directed", default).lower() in ("true", "1"))
        elif (tag, parent) == ("node", "graph"):
            self.nodes.append(attributes["id"])
        elif tag == "key" and attributes.get("for", "all") in ("edge", "all"):
            self.names[attributes["id"]] = attributes.get("attr.name", attributes["id"])
        elif (tag, parent) == ("default", "key") and inherited["id"] in self.names:
            self.capture(partial(self.defaults.__setitem__, self.names[inherited["id"]]))
        elif (tag, parent) == ("graph", "graphml"):
            self.add_graph()
        elif tag == "hyperedge":
            self.refuse("hyperedges are not supported")


def read_graphml(source: TextFile, options: ReadOptions) -> Edges:
    """Labels are the node ids, and weights an edge attribute of any type."""
    return _GraphMl(source, options).read()
