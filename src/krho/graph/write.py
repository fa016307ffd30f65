"""Writing a graph as an edge list or Matrix Market, so that it reads back the same."""

import os
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import TextIO

import numpy as np

from krho.errors import InputError, one_of
from krho.graph.attributes.ends import column_ambiguity
from krho.graph.format_names import COMPRESSIONS, FORMAT_OF_ENDING, plain_ending
from krho.graph.formats.edge_lists.dialect import SAMPLE_ROWS
from krho.graph.formats.notes import write_notes
from krho.graph.graph import Graph, edge_arrays
from krho.graph.labels import NUMBER, escape_formula, label_fields, label_texts
from krho.graph.text.render import render_rows
from krho.graph.weights import format_weight
from krho.runtime.arrays import Nodes
from krho.runtime.files import atomic_path

_DELIMITERS = {"edgelist": " ", "csv": ",", "tsv": "\t"}


def check_writable(graph: Graph, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Refuse now what `write_graph` would refuse."""
    _choose_format(Path(path), format)
    if graph.labels.dtype.kind not in "iu":
        label_texts(graph.labels)
    if Path(path).is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not Path(path).absolute().parent.is_dir():
        raise InputError(f"cannot write {path}: its folder does not exist")


def write_graph(
    graph: Graph, path: str | os.PathLike[str] | TextIO, format: str | None = None
) -> None:
    """Write `graph` atomically as `mtx`, `csv`, `tsv` or `edgelist`; by default as the ending says.

    A further ending `.gz`, `.bz2` or `.xz` compresses the file. `path` may be a text stream.
    """
    if not isinstance(path, str | os.PathLike):
        for block in _blocks(graph, _choose_format(Path(), format)):
            path.write(block.decode())
        return
    check_writable(graph, path, format)
    write_blocks(path, _blocks(graph, _choose_format(Path(path), format)))


def write_blocks(path: str | os.PathLike[str], blocks: Iterable[bytes]) -> None:
    """Write atomically, and compress if the ending is `.gz`, `.bz2` or `.xz`."""
    compression = COMPRESSIONS.get(Path(path).suffix.lower())
    opener = import_module(compression).open if compression else open
    with atomic_path(path) as temporary, opener(temporary, "wb") as file:
        file.writelines(blocks)


def _choose_format(path: Path, format: str | None) -> str:
    writable = ["mtx", *_DELIMITERS]
    if format is not None:
        return one_of("output format", format, writable)
    ending = plain_ending(path.name)
    format = FORMAT_OF_ENDING.get(ending, "edgelist")
    if format not in writable or ending in (".zip", ".tar", ".tgz"):
        raise InputError(f"cannot write {path}: use the ending .edges, .csv, .tsv or .mtx")
    return format


def _blocks(graph: Graph, format: str) -> Iterator[bytes]:
    return _matrix_market(graph) if format == "mtx" else _edge_list(graph, _DELIMITERS[format])


def _matrix_market(graph: Graph) -> Iterator[bytes]:
    tails, heads, weights = edge_arrays(graph)
    field = "pattern" if not graph.weighted else "real" if graph.decimals else "integer"
    symmetry = "general" if graph.directed else "symmetric"
    yield f"%%MatrixMarket matrix coordinate {field} {symmetry}\n".encode()
    indices = np.arange(1, graph.nodes + 1)
    if graph.labels.dtype.kind not in "iu" or not np.array_equal(graph.labels, indices):
        yield write_notes(graph, "%", list_nodes=True).encode()
    yield f"{graph.nodes} {graph.nodes} {graph.edges}\n".encode()
    ends = (tails, heads) if graph.directed else (heads, tails)  # The lower triangle.
    values = weights if graph.weighted else None
    yield from render_rows(label_texts(indices), *ends, values, graph.decimals, " ")


def _edge_list(graph: Graph, delimiter: str) -> Iterator[bytes]:
    """Comments are written only where the rows alone could read back as another graph."""
    tails, heads, weights = edge_arrays(graph)
    is_table, is_whole = delimiter != " ", graph.labels.dtype.kind in "iu"
    escaped = is_unclear = False
    if is_whole:
        ascending = bool((graph.labels[1:] > graph.labels[:-1]).all())
        used = np.bincount(np.r_[tails, heads], minlength=graph.nodes)
        rows_suffice = ascending and bool(used.all())
    else:
        # This order lets the nodes of a graph that came from a file first appear as they did there.
        order = np.lexsort((tails, -np.minimum(tails, heads), np.maximum(tails, heads)))
        tails, heads, weights = tails[order], heads[order], weights[order]
        texts = label_texts(graph.labels)
        escaped = is_table and any(escape_formula(text) != text for text in texts)
        is_unclear = any(
            text in ("", "source", "target") or not text.isprintable() for text in texts
        )
        rows_suffice = (
            not any(type(label) is int for label in graph.labels)
            and not all(NUMBER.fullmatch(text.strip()) for text in texts)
            and _appear_in_order(graph.nodes, tails, heads)
        )
    list_nodes = not rows_suffice or not graph.nodes
    is_unclear |= not is_table and (graph.directed or not is_whole or _misleads(graph))
    if list_nodes or escaped or is_unclear:
        yield write_notes(graph, "#", list_nodes=list_nodes, escaped=escaped).encode()
    if is_table:
        yield f"{delimiter.join(['source', 'target', 'weight'][: 2 + graph.weighted])}\n".encode()
    values = weights if graph.weighted else None
    fields = label_fields(graph.labels, for_spreadsheet=is_table)
    yield from render_rows(fields, tails, heads, values, graph.decimals, delimiter)


def _misleads(graph: Graph) -> bool:
    """Whether the reader would take the weights in the first rows for nodes."""
    tails, heads, weights = (column[:SAMPLE_ROWS] for column in edge_arrays(graph))
    rows = [
        [str(graph.labels[tail]), str(graph.labels[head]), format_weight(graph, weight)]
        for tail, head, weight in zip(tails, heads, weights, strict=True)
    ]
    return graph.weighted and column_ambiguity(rows) is not None


def _appear_in_order(nodes: int, tails: Nodes, heads: Nodes) -> bool:
    highest = np.maximum.accumulate(np.r_[-1, np.column_stack((tails, heads)).ravel()])
    return bool(highest[-1] == nodes - 1 and np.diff(highest).max(initial=0) <= 1)
