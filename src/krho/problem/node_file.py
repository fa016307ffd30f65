"""A file with one length for each node, such as its radius: CSV in the graph's labels and units."""

import itertools
import os
from typing import TextIO

from krho.graph.graph import Graph
from krho.graph.labels import label_fields
from krho.graph.weights import format_weight
from krho.problem.shortcut_file import write_csv
from krho.runtime.arrays import Ints

_BLOCK_ROWS = 2**16


def write_lengths(
    graph: Graph, column: str, lengths: Ints, destination: str | os.PathLike[str] | TextIO
) -> None:
    """Write the columns `node` and `column`, exactly. A negative length is written as `inf`."""
    texts = ("inf" if length < 0 else format_weight(graph, length) for length in lengths.tolist())
    rows = map("{},{}\n".format, label_fields(graph.labels, for_spreadsheet=True), texts)
    blocks = iter(lambda: "".join(itertools.islice(rows, _BLOCK_ROWS)).encode(), b"")
    write_csv(("node", column), blocks, destination)
