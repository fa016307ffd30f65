"""The names and file endings of the formats. Light enough for `--help` to import."""

from pathlib import PurePath

# The module under krho.graph.formats that reads each format. Module NAME has `read_NAME`.
FORMATS = {
    **dict.fromkeys(("edgelist", "csv", "tsv", "konect", "snap"), "edge_lists.edge_list"),
    "edgeindex": "edge_lists.edge_index",
    "mtx": "matrices.matrix_market",
    "matrix": "matrices.dense",
    "adjlist": "adjacency.adjlist",
    "lgl": "adjacency.lgl",
    "ligra": "adjacency.ligra",
    "metis": "adjacency.metis",
    "dimacs": "sections.dimacs",
    "pajek": "sections.pajek",
    "steinlib": "sections.steinlib",
    "tntp": "sections.tntp",
    "gexf": "markup.gexf",
    "gml": "markup.gml",
    "graphml": "markup.graphml",
    "excel": "binary.excel",
    "npz": "binary.npz",
    "parquet": "binary.parquet",
}
COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
# Formats with a mark of their own need no ending.
FORMAT_OF_ENDING = {
    **dict.fromkeys((".edges", ".edgelist", ".el"), "edgelist"),
    **dict.fromkeys((".mtx", ".mm"), "mtx"),
    **dict.fromkeys((".gr", ".clq", ".col", ".dimacs"), "dimacs"),
    **dict.fromkeys((".graph", ".metis"), "metis"),
    ".csv": "csv",
    ".tsv": "tsv",
    ".graphml": "graphml",
}


def plain_ending(name: str) -> str:
    """The ending of `name` in lower case, without that of a compression."""
    path = PurePath(name.lower())
    return PurePath(path.stem).suffix if path.suffix in COMPRESSIONS else path.suffix
