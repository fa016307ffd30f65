"""Files of nested elements. Start with `xml_graph.py`, on which GraphML and GEXF build."""
