"""A full adjacency matrix as rows of numbers, with or without labels above and beside it."""

import re
from dataclasses import replace

import numpy as np

from krho.graph.attributes.columns import find_ends
from krho.graph.attributes.ends import counts_up
from krho.graph.attributes.values import wants_weights
from krho.graph.edges import Edges, fold_symmetric
from krho.graph.formats.edge_lists.dialect import our_header
from krho.graph.formats.edge_lists.header import is_number
from krho.graph.formats.matrices.blocks import SquareBlock, square_blocks
from krho.graph.labels import order_labels, whole_or_text
from krho.graph.libraries.matrices import check_entries, check_totals
from krho.graph.options import ReadOptions
from krho.graph.origin import excerpt
from krho.graph.text.numbers import read_weights
from krho.graph.text.source import TextFile

_SETTLE = "pass --format matrix, or --format edgelist if each row is an edge"


def read_dense(source: TextFile, options: ReadOptions) -> Edges:
    """Zero, an empty cell, infinity and NaN are no edge."""
    if not (blocks := square_blocks(source, options)):
        square_blocks(source, options, strict=True)
        raise source.error(
            "expected a square block of numbers, perhaps with labels above and beside it "
            "(see --skip-rows, --header and --delimiter)"
        )
    return _edges(blocks[0], options)


def find_dense(source: TextFile, options: ReadOptions) -> Edges | None:
    """The matrix, if the rows are plainly one. Other square blocks are left to `shapes.py`."""
    for block in [] if our_header(source, 0) else square_blocks(source, options):
        if _is_matrix(block):
            return _edges(block, options)
    return None


def _is_matrix(block: SquareBlock) -> bool:
    """Whether the block is plainly a matrix. It is refused if it is as likely an edge list."""
    filled, above, beside = np.nan_to_num(block.values), block.above, block.beside
    size, has_no_loops = len(filled), not filled.diagonal().any()
    is_symmetric = np.array_equal(filled, filled.T)
    # No row of adjacency lists holds two zeros.
    is_sparse = (filled == 0).sum(axis=1).max() > 1
    is_typical = np.isin(filled, (0, 1)).all() or (is_symmetric and is_sparse)
    if size > 1 and above and set(above) == set(beside):
        # pandas gives the labels 0, 1, 2 to the rows and columns of an edge table too.
        may_be_table = above == list(map(str, range(size)))
        may_be_table |= size < 4 and block.cells.dialect.blanks and any(map(is_number, above))
        if has_no_loops or not may_be_table or (is_symmetric and not filled.all()):
            return True
    if size < 3 or (find_ends(above) and not _is_default(above)):
        return False
    if size > 3:
        return has_no_loops or bool(is_typical and (above or not beside))
    if has_no_loops and not is_symmetric:
        raise block.cells.source.error(f"this looks like an adjacency matrix: {_SETTLE}", 0)
    return has_no_loops


def _is_default(labels: list[str]) -> bool:
    """Whether pandas or R made up the labels: 0, 1, 2, … or V1, V2, V3, …"""
    return counts_up([re.sub(r"^[VX]|^\[,?|,?\]$", "", label) for label in labels])


def _edges(block: SquareBlock, options: ReadOptions) -> Edges:
    source, values, above, beside = block.cells.source, block.values, block.above, block.beside
    size, rim = len(values), [f"{value:.0f}" for value in values[0, 1:]]
    may_be_labels = size > 3 and counts_up(rim) and np.array_equal(values[0, 1:], values[1:, 0])
    if may_be_labels and not (above or beside) and options.header is None:
        raise source.error(
            "the first row and column of the matrix could be labels or weights: "
            "pass --header or --no-header",
            block.cells.position(0),
        )
    names = beside or above or list(map(str, range(size)))
    if above and beside and set(above) != set(beside):
        if not (_is_default(above) or _is_default(beside)):
            odd = excerpt(next(label for label in above if label not in beside))
            raise source.error(f"the matrix has a column {odd}, but no such row", 0)
        names, above = above if _is_default(beside) and not _is_default(above) else beside, []
    labels, nodes = order_labels(whole_or_text(names))
    node_of = dict(zip(names, nodes.tolist(), strict=True))
    column_nodes = np.array([node_of[label] for label in above or names])
    source.inform(f"this is read as the adjacency matrix of {size:,} nodes (see --format)")
    check_totals(source, np.nan_to_num(values), names[-1])
    check_entries(source, np.isnan(values), values == 0, values < 0, options)
    rows, columns = np.nonzero(np.nan_to_num(values))
    edges = Edges(labels, nodes[rows], column_nodes[columns])
    entries = block.cells.take(rows * size + columns)
    is_truth = len(entries) and entries.text(entries.spans[0, 0]).lower() == "true"
    present = not is_truth if options.weighted else bool((values[rows, columns] != 1).any())
    if wants_weights(source, options, present):
        weights = read_weights(entries, 0, options.decimal, edges.tails != edges.heads)
        edges = replace(edges, weights=weights)
    return fold_symmetric(edges)
