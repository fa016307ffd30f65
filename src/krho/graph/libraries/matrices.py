"""Adjacency matrices, as SciPy's sparse arrays and NumPy's dense ones."""

from dataclasses import replace
from typing import Any

import numpy as np

from krho.graph.attributes.values import wants_weights, with_values
from krho.graph.edges import Edges, fold_symmetric
from krho.graph.graph import MAX_NODES
from krho.graph.labels import order_labels
from krho.graph.options import ReadOptions
from krho.graph.origin import Origin, excerpt
from krho.runtime.arrays import Array


def from_scipy(origin: Origin, matrix: Any, options: ReadOptions) -> Edges:
    """As in scipy.sparse.csgraph, a stored zero is an edge."""
    _check_shape(origin, matrix.shape)
    entries = matrix.tocsr(copy=True)
    entries.sum_duplicates()
    if matrix.format in ("bsr", "dia"):  # These pad their blocks and diagonals with zeros.
        entries.eliminate_zeros()
    entries = entries.tocoo()
    edges = Edges(np.arange(matrix.shape[0], dtype=np.int64), entries.row, entries.col)
    return _from_entries(origin, edges, entries.data, options)


def from_dense(
    origin: Origin, matrix: Array, options: ReadOptions, labels: list[Any] | None = None
) -> Edges:
    """Zero, infinity, NaN and a masked entry are no edge."""
    _check_shape(origin, matrix.shape)
    values, absent = np.asarray(matrix), np.ma.getmaskarray(matrix)
    if values.dtype.kind not in "biuf":
        raise origin.error(f"an adjacency matrix must hold real numbers, not {values.dtype}")
    absent = absent | np.isnan(values) | (values == np.inf)
    zero = (values == 0) & ~absent
    check_entries(origin, absent, zero, (values < 0) & ~absent, options)
    if labels:
        check_totals(origin, np.where(absent, 0, values), labels[-1])
    rows, columns = np.nonzero(~(absent | zero))
    ordered, nodes = order_labels(list(range(len(values))) if labels is None else labels)
    edges = Edges(ordered, nodes[rows], nodes[columns])
    return _from_entries(origin, edges, values[rows, columns], options)


def check_entries(
    origin: Origin, absent: Array, zero: Array, negative: Array, options: ReadOptions
) -> None:
    """Warn of a dense matrix that may mark a missing edge by something else than zero."""
    absent, zero, negative = (x.sum() > x.diagonal().sum() for x in (absent, zero, negative))
    if absent and zero:
        origin.warn(
            "both zero and infinity or NaN are read as no edge; "
            "edges of weight zero need an edge list or a sparse matrix"
        )
    if negative and options.weighted is False:
        origin.warn("negative entries are read as edges; only zero, infinity and NaN are none")


def check_totals(origin: Origin, values: Array, last_label: object) -> None:
    """A pivot table has sums in its last row and column."""
    if len(values) > 2 and values[-1, -1] and np.allclose(values[:-1].sum(axis=0), values[-1]):
        origin.warn(f"{excerpt(str(last_label))} is read as a node, but its row sums the others")


def _check_shape(origin: Origin, shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or not shape[0] == shape[1] <= MAX_NODES:
        raise origin.error(f"an adjacency matrix must be square, below 2^31 rows, not {shape}")


def _from_entries(origin: Origin, edges: Edges, values: Array, options: ReadOptions) -> Edges:
    kept = edges.tails != edges.heads
    edges, values = replace(edges, tails=edges.tails[kept], heads=edges.heads[kept]), values[kept]
    present = values.dtype != bool if options.weighted else bool((values != 1).any())
    if wants_weights(origin, options, present):
        edges = with_values(origin, edges, values)
    return fold_symmetric(edges)
