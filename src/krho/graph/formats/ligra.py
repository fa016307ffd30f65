"""Ligra and PBBS: a banner, n, m, the n offsets, the m heads, and perhaps the m weights."""

import re

import numpy as np

from krho.graph.attributes.values import with_column
from krho.graph.edges import Edges
from krho.graph.options import ReadOptions
from krho.graph.text.numbers import whole_numbers
from krho.graph.text.source import TextFile
from krho.graph.text.words import split_words

_START = re.compile(rb"\s*(Weighted)?AdjacencyGraph\s+(\d{1,30})\s+(\d{1,30})(?!\S)")


def read_ligra(source: TextFile, options: ReadOptions) -> Edges:
    """The nodes are 0 … n−1, and each entry is an arc."""
    if not (start := _START.match(source.data)):
        raise source.error("expected AdjacencyGraph and the counts of nodes and arcs", 0)
    has_weights, nodes, arcs = bool(start[1]), int(start[2]), int(start[3])
    words = split_words(source, 0)[0].take(slice(3, None))
    if len(words) != (needed := nodes + arcs * (1 + has_weights)):
        message = f"the counts ask for {needed:,} numbers, but {len(words):,} follow"
        raise source.error(f"{message}: the file is damaged", 0)
    offsets = whole_numbers(words.take(slice(nodes)), 0, 0, arcs, "an offset")
    degrees = np.diff(np.r_[offsets, arcs])
    if (degrees < 0).any() or degrees.sum() != arcs:
        raise source.error("the offsets must start at 0 and never fall", 0)
    heads = whole_numbers(words.take(slice(nodes, nodes + arcs)), 0, 0, nodes - 1, "a node")
    edges = Edges(np.arange(nodes), np.repeat(np.arange(nodes), degrees), heads)
    return with_column(edges, words.take(slice(nodes + arcs, None)), 0, options, has_weights)
