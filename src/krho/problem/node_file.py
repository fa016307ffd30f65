"""A file with one length for each node, such as its radius: CSV in the graph's labels and units."""

import itertools
import os
from typing import TextIO

from krho.graph.graph import Graph
from krho.graph.labels import label_fields
from krho.graph.weights import format_weight
from krho.graph.write import write_blocks
from krho.runtime.arrays import Ints


def write_lengths(
    graph: Graph, column: str, lengths: Ints, destination: str | os.PathLike[str] | TextIO
) -> None:
    """Write the columns `node` and `column`, exactly. A negative length is written as `inf`."""
    texts = ("inf" if length < 0 else format_weight(graph, length) for length in lengths.tolist())
    rows = map("{},{}\n".format, label_fields(graph.labels, for_spreadsheet=True), texts)
    write_blocks(destination, map(str.encode, itertools.chain([f"node,{column}\n"], rows)))
