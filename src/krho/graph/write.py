"""Writing a graph in the format that the file's ending names."""

import os
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import TextIO

from krho.errors import InputError
from krho.graph.edge_lists.writer import write_edge_list
from krho.graph.formats.table import format_of_ending
from krho.graph.graph import Graph
from krho.graph.labels import label_texts
from krho.graph.text.unpack import COMPRESSIONS, uncompressed_name
from krho.runtime.files import atomic_path


def check_writable(graph: Graph, path: str | os.PathLike[str]) -> None:
    """Refuse now what `write_graph` would refuse."""
    format = format_of_ending(str(path))
    is_archive = uncompressed_name(str(path)).endswith((".zip", ".tar", ".tgz"))
    if is_archive or (format.known_by == "ending" and not format.write):
        raise InputError(f"cannot write {path}: use the ending .edges, .csv, .tsv or .mtx")
    if graph.labels.dtype.kind not in "iu":
        label_texts(graph.labels)
    if Path(path).is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not Path(path).absolute().parent.is_dir():
        raise InputError(f"cannot write {path}: its folder does not exist")


def write_graph(graph: Graph, path: str | os.PathLike[str] | TextIO) -> None:
    """Write `graph` atomically. A text stream gets an edge list."""
    if not isinstance(path, str | os.PathLike):
        path.writelines(block.decode() for block in write_edge_list(graph))
        return
    check_writable(graph, path)
    write_blocks(path, (format_of_ending(str(path)).write or write_edge_list)(graph))


def write_blocks(path: str | os.PathLike[str], blocks: Iterable[bytes]) -> None:
    """Write atomically, and compress if the ending is `.gz`, `.bz2` or `.xz`."""
    compression = COMPRESSIONS.get(Path(path).suffix.lower())
    opener = import_module(compression).open if compression else open
    with atomic_path(path) as temporary, opener(temporary, "wb") as file:
        file.writelines(blocks)
