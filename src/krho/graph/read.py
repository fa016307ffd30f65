"""Reading a graph from a file."""

import os
from typing import Any

import numpy as np

from krho.graph import components
from krho.graph.edges import Edges, assemble
from krho.graph.formats.notes import read_notes
from krho.graph.graph import Graph
from krho.graph.text.distinct import distinct_integers
from krho.graph.text.fields import Dialect, split_rows
from krho.graph.text.numbers import read_weights, whole_numbers
from krho.graph.text.source import load_source


def read_graph(
    path: str | os.PathLike[str],
    *,
    weighted: bool = False,
    directed: bool = False,
    largest_component: bool = False,
    **options: Any,
) -> Graph:
    """Read a plain edge list or a square Matrix Market file."""
    source = load_source(path)
    notes, is_matrix = read_notes(source), b"MatrixMarket" in source.data[:20]
    first = split_rows(source, Dialect(","), range(3), 0, 1)
    table = split_rows(source, Dialect(","), range(3), first.end if is_matrix else 0)
    tails, heads = (whole_numbers(table, side, 0, 2**62, "a node") for side in (0, 1))
    weights = read_weights(table, 2, None, tails != heads) if weighted else None
    if is_matrix:
        labels, tails, heads = np.arange(1, int(first.row(0)[0]) + 1), tails - 1, heads - 1
        labels = notes.labels if notes and notes.labels is not None else labels
    elif notes and notes.labels is not None:
        labels = notes.labels
        tails, heads = np.searchsorted(labels, tails), np.searchsorted(labels, heads)
    else:
        labels, tails, heads = distinct_integers(tails, heads)
    graph = assemble(Edges(labels, tails, heads, weights), directed, source.name)
    return components.largest_component(graph) if largest_component else graph
