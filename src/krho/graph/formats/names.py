"""The names and file endings of the formats. Light enough for `--help` to import."""

from pathlib import PurePath

FORMATS = ("edgelist", "csv", "tsv", "konect", "snap", "mtx", "dimacs", "metis", "graphml")
COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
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
