"""pandas frames and NumPy arrays, each of which may be a table of edges or an adjacency matrix."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from krho.errors import InputError
from krho.graph.attributes.columns import Header, choose_ends, choose_weight, find_ends, plain_name
from krho.graph.attributes.directions import weigh_and_orient
from krho.graph.attributes.values import report_unweighted, with_values
from krho.graph.edges import Edges, has_two_weights
from krho.graph.labels import order_labels
from krho.graph.libraries.matrices import from_dense
from krho.graph.options import ReadOptions
from krho.graph.origin import Origin
from krho.graph.text.distinct import distinct_integers
from krho.graph.weights import Decimals, decimals_of
from krho.runtime.arrays import Array, Flags

_SAY_WHICH = (
    'say which with krho.read_graph(data, format="matrix") or format="edgelist" (one edge a row), '
    "adding weighted=True and directed=True as needed; for a file, pass --format"
)


def from_numpy(origin: Origin, array: Array, options: ReadOptions) -> Edges:
    """A square array is a matrix. Otherwise each row is an edge, or each column of two rows."""
    import pandas as pd

    if array.ndim != 2 and not (array.ndim == 1 and array.dtype.names):
        raise origin.error(f"a matrix or an edge list has two dimensions, not {array.shape}")
    if array.dtype.kind in "US":  # NumPy makes text of the weights beside text labels.
        array = array.astype(str).astype(object)
    if options.format == "matrix" or (_is_square(array, options) and len(array) not in (2, 3)):
        return from_dense(origin, array, options)
    return from_pandas(origin, pd.DataFrame(array).infer_objects(), options)


def _is_square(array: Any, options: ReadOptions) -> bool:
    return not options.is_edge_list and array.ndim == 2 and array.shape[0] == array.shape[1]


def from_pandas(origin: Origin, frame: Any, options: ReadOptions) -> Edges:
    """A frame whose index has the labels of its columns is a matrix."""
    names = list(map(str, frame.columns))
    is_unnamed = names == list(map(str, range(len(names))))
    if not options.is_edge_list:
        if len(names) == len(frame) + 1 > 2 and not (is_unnamed or find_ends(names[:2])):
            labelled = frame.set_index(frame.columns[0])
            frame = labelled if _labels_agree(labelled) else frame
        is_small = is_unnamed and len(frame) in (2, 3) and _may_be_nodes(frame.iloc[:, :2])
        if options.format == "matrix" or (_labels_agree(frame) and not is_small):
            return _from_adjacency(origin, frame, options)
        if is_unnamed:
            frame = _as_rows(origin, frame)
    if is_unnamed and not options.columns and frame.shape[1] <= 3:
        if options.weight not in names:
            frame = frame.set_axis(["source", "target", "weight"][: frame.shape[1]], axis=1)
    elif not find_ends(names) and any(frame.index.names):  # OSMnx keeps u and v in the index.
        indexed = frame.reset_index(allow_duplicates=True)
        frame = indexed if find_ends(list(map(str, indexed.columns))) else frame
    return _from_table(origin, frame, options)


def _labels_agree(frame: Any) -> bool:
    return len(frame) == frame.shape[1] and {*map(str, frame.index)} == {*map(str, frame.columns)}


def _may_be_nodes(frame: Any) -> bool:
    floats = frame.select_dtypes("floating").to_numpy(float, na_value=np.nan)
    are_whole = (np.abs(floats) <= 2**53).all() and (floats == np.round(floats)).all()
    return bool(are_whole) and not frame.select_dtypes("bool").size


def _as_rows(origin: Origin, frame: Any) -> Any:
    """Data without names, as one edge a row."""
    rows, columns = frame.shape
    if rows == 2 and columns > 3 and _may_be_nodes(frame):
        return frame.T
    if rows == columns or (rows == 2 and columns == 3 and _may_be_nodes(frame)):
        other = "an adjacency matrix" if rows == columns else "an edge index, to pass transposed,"
        raise origin.error(f"{rows} × {columns} could be {other} or an edge list: {_SAY_WHICH}")
    if columns > 3:
        raise origin.error(
            f"{rows} × {columns} is neither a square matrix nor two or three columns of edges: "
            "choose them with krho.read_graph(data, columns=[1, 2])"
        )
    return frame


def _from_adjacency(origin: Origin, frame: Any, options: ReadOptions) -> Edges:
    import pandas as pd

    labels, names = frame.index.tolist(), list(map(str, frame.columns))
    if _labels_agree(frame):
        column_of = {name: column for column, name in enumerate(names)}
        frame = frame.iloc[:, [column_of[str(label)] for label in labels]]
    elif isinstance(frame.index, pd.RangeIndex):
        labels = frame.columns.tolist()
    elif not isinstance(frame.columns, pd.RangeIndex):
        raise origin.error("the rows and columns of an adjacency matrix must have the same labels")
    if len(set(map(str, labels))) < len(labels):
        raise origin.error("two rows of the adjacency matrix have the same label")
    values = frame.to_numpy()
    if values.dtype == object:
        try:
            values = frame.astype("Float64").to_numpy(float, na_value=np.nan)
        except (TypeError, ValueError):
            raise origin.error("an adjacency matrix must hold numbers") from None
    return from_dense(origin, values, options, labels)


@dataclass(frozen=True)
class _FrameCells:
    origin: Origin
    frame: Any
    edges: Edges

    def _values(self, column: int) -> Array:
        cells = self.frame.iloc[:, column]
        return cells.to_numpy(object, na_value=None) if cells.hasnans else cells.to_numpy()

    def texts(self, column: int, limit: int | None = None) -> list[str]:
        return ["" if value is None else str(value) for value in self._values(column)[:limit]]

    def numbers(self, column: int) -> tuple[Decimals, Flags]:
        return decimals_of(self._values(column))

    def weights(self, column: int, needed: Flags) -> Decimals:
        if column >= self.frame.shape[1] or (
            needed.any() and self.frame.iloc[:, column].isna().all()
        ):
            raise self.origin.no_weights()
        edges = replace(self.edges, heads=np.where(needed, self.edges.heads, self.edges.tails))
        weights = with_values(self.origin, edges, self._values(column)).weights
        assert weights is not None
        return weights

    def error(self, message: str, row: int) -> InputError:
        return self.origin.error(message, row)


def _from_table(origin: Origin, frame: Any, options: ReadOptions) -> Edges:
    examples = [next(iter(cells.dropna()), 0) for _, cells in frame.head(1000).items()]
    header = Header(list(map(str, frame.columns)), examples)
    ends = choose_ends(origin, header, options)
    if max(ends) >= frame.shape[1]:
        raise origin.error(f"an edge needs {max(ends) + 1} columns, not {frame.shape[1]}")
    plain, weight = set(map(plain_name, header.names)), None
    is_weighted = "weight" in plain or {"cost", "reversecost"} <= plain
    if options.weighted or (options.weighted is None and is_weighted):
        weight = choose_weight(origin, header, ends, options)
    else:
        report_unweighted(origin, options, header.numeric(ends))
    edges = _number_nodes(origin, frame.iloc[:, ends])
    edges = weigh_and_orient(edges, header, _FrameCells(origin, frame, edges), ends, weight)[0]
    if options.weighted is None and edges.directed is None and has_two_weights(edges):
        origin.warn(
            "the table is read as undirected, but lists edges both ways with different weights; "
            "for arcs, use krho.read_graph(data, weighted=True, directed=True)"
        )
    return edges


def _number_nodes(origin: Origin, ends: Any) -> Edges:
    import pandas as pd

    if (missing := ends.isna().any(axis=1).to_numpy()).any():
        raise origin.error("a node is missing", int(missing.argmax()))
    if not _may_be_nodes(ends):
        raise origin.error("the ends of an edge must be whole numbers or text (see --columns)")
    columns = [ends.iloc[:, end].to_numpy() for end in (0, 1)]
    columns = [x.astype(np.int64) if x.dtype.kind == "f" else x for x in columns]
    if all(x.dtype.kind in "iu" and x.max(initial=0) < 2**63 for x in columns):
        return Edges(*distinct_integers(*(x.astype(np.int64) for x in columns)))
    try:
        codes, distinct = pd.factorize(np.column_stack([x.astype(object) for x in columns]).ravel())
    except TypeError:
        raise origin.error("a node is a list or the like: give one edge a row") from None
    labels, nodes = order_labels(distinct.tolist())
    return Edges(labels, nodes[codes[0::2]], nodes[codes[1::2]])
