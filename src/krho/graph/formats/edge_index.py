"""PyTorch Geometric's edge index: a row of sources, one of targets, and perhaps one of weights."""

from dataclasses import replace

import numpy as np

from krho.graph.attributes.values import with_column
from krho.graph.edge_lists.nodes import number_nodes
from krho.graph.edges import Edges
from krho.graph.options import ReadOptions
from krho.graph.text.source import TextFile
from krho.graph.text.words import split_words


def read_edge_index(source: TextFile, options: ReadOptions) -> Edges:
    """Each column is an edge."""
    gaps = options.delimiter or (" \t;|" if options.decimal == "," else " \t,;|")
    words, lines = split_words(source, 0, b"#%", gaps.encode())
    lengths = np.unique(lines, return_counts=True)[1]
    if len(lengths) not in (2, 3) or lengths.min() < lengths.max() or words.widths.max() > 1:
        raise source.error("an edge index has two or three rows of equal length (see --skip-rows)")
    spans = words.spans.reshape(len(lengths), -1)
    table = replace(words, spans=spans, widths=np.full(lengths[0], len(lengths)))
    return with_column(number_nodes(table, None), table, 2, options, len(lengths) == 3)
