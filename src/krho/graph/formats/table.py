"""The table of file formats. A new format is a file in this folder, and a line here."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from krho.graph.edge_lists.reader import read_edge_list, read_wel
from krho.graph.edge_lists.writer import write_arcs, write_edge_list
from krho.graph.edges import Edges
from krho.graph.formats.adjlist import read_adjlist
from krho.graph.formats.binary import read_npz, read_parquet
from krho.graph.formats.dense import read_dense, read_rows
from krho.graph.formats.dimacs import read_dimacs, write_dimacs
from krho.graph.formats.edge_index import read_edge_index
from krho.graph.formats.excel import read_excel
from krho.graph.formats.gexf import read_gexf
from krho.graph.formats.gml import read_gml
from krho.graph.formats.graphml import read_graphml
from krho.graph.formats.lgl import read_lgl
from krho.graph.formats.ligra import read_ligra, write_ligra
from krho.graph.formats.matrix_market import read_matrix_market, write_matrix_market
from krho.graph.formats.metis import read_metis
from krho.graph.formats.pajek import read_pajek
from krho.graph.formats.steinlib import read_steinlib
from krho.graph.formats.tntp import read_tntp
from krho.graph.graph import Graph
from krho.graph.options import ReadOptions
from krho.graph.text.source import TextFile
from krho.graph.text.unpack import uncompressed_name


class Format(NamedTuple):
    """`read` gives the edges, or text in another format. `write` gives blocks of whole lines.

    A file that `detect.py` finds no mark in goes by its ending, if the format is known by that.
    """

    name: str
    endings: tuple[str, ...]
    known_by: str  # "ending", "mark", or "bytes" for a mark that is not text.
    read: Callable[[Any, ReadOptions], Edges | TextFile]
    write: Callable[[Graph], Iterator[bytes]] | None = None
    first_node: int | None = None  # If the format has numbers for labels, and whole weights.


FORMATS = (
    Format("edgelist", (".edges", ".edgelist", ".el"), "ending", read_rows, write_edge_list),
    Format("csv", (".csv",), "ending", read_rows, partial(write_edge_list, delimiter=",")),
    Format("tsv", (".tsv",), "ending", read_rows, partial(write_edge_list, delimiter="\t")),
    Format("wel", (".wel",), "ending", read_wel, write_arcs, first_node=0),
    Format("konect", (), "mark", read_edge_list),
    Format("snap", (), "mark", read_edge_list),
    Format("edgeindex", (), "mark", read_edge_index),
    Format("mtx", (".mtx", ".mm"), "ending", read_matrix_market, write_matrix_market),
    Format("matrix", (), "mark", read_dense),
    Format("adjlist", (".adjlist",), "mark", read_adjlist),
    Format("lgl", (".lgl",), "mark", read_lgl),
    Format("ligra", (".adj",), "mark", read_ligra, write_ligra, first_node=0),
    Format("metis", (".graph", ".metis"), "ending", read_metis),
    Format("dimacs", (".gr", ".dimacs"), "ending", read_dimacs, write_dimacs, first_node=1),
    Format("dimacs", (".clq", ".col"), "ending", read_dimacs),
    Format("pajek", (".net", ".paj"), "mark", read_pajek),
    Format("steinlib", (".stp",), "mark", read_steinlib),
    Format("tntp", ("_net.tntp",), "mark", read_tntp),
    Format("gexf", (".gexf",), "mark", read_gexf),
    Format("gml", (".gml",), "mark", read_gml),
    Format("graphml", (".graphml",), "ending", read_graphml),
    Format("excel", (".xlsx",), "bytes", read_excel),
    Format("npz", (".npz",), "bytes", read_npz),
    Format("parquet", (".parquet",), "bytes", read_parquet),
)
BY_NAME = {format.name: format for format in FORMATS}
# In an archive, the file with one of the first endings is the graph, or else one with the second.
GRAPH_ENDINGS = [
    tuple(ending for format in FORMATS if format.known_by == kind for ending in format.endings)
    for kind in ("ending", "mark")
]


def format_of_ending(name: str) -> Format:
    """What the name of a file promises. That is an edge list if it promises nothing."""
    return next((x for x in FORMATS if uncompressed_name(name).endswith(x.endings)), FORMATS[0])
