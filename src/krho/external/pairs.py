"""From the pairs of node numbers that a user's algorithm gives to weighted shortcuts."""

import operator
import reprlib
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from krho.external.failure import RunFailedError
from krho.graph.graph import Graph
from krho.problem.shortcuts import Shortcuts
from krho.runtime.arrays import Array, Ints, Nodes, int64
from krho.runtime.heap import new_heap, pop, push
from krho.runtime.kernels import borrowing
from krho.runtime.parallel import map_ranges

_UNREACHED = -1


def checked_pairs(rows: Sequence[Any] | Array, nodes: int) -> Ints:
    """`rows` as an array of two columns, or a refusal that shows the first bad row."""
    if isinstance(rows, np.ndarray) and rows.dtype.kind in "iu" and rows.shape[1:] == (2,):
        if ((rows >= 0) & (rows < nodes)).all():
            return rows.astype(np.int64)
        rows = rows.tolist()
    return np.array([_checked_pair(row, nodes) for row in rows], np.int64).reshape(-1, 2)


def weigh_pairs(graph: Graph, pairs: Ints, threads: int) -> Shortcuts:
    """Give each pair its distance. The verifier refuses the −1 of a pair that no path joins."""
    sources, targets = pairs[np.argsort(pairs[:, 0], kind="stable")].T.astype(np.int32, order="C")
    starts = np.searchsorted(sources, np.arange(graph.nodes + 1))
    weights = np.empty(len(pairs), np.int64)
    work = partial(_weigh, graph.offsets, graph.heads, graph.weights, starts, targets, weights)

    def scratch() -> tuple[Ints, Ints]:
        return np.full((3, graph.nodes), -1), new_heap(len(graph.heads) + 1)

    map_ranges(work, graph.nodes, threads, scratch, "weighing")
    return Shortcuts(sources, targets, weights)


def _checked_pair(row: Any, nodes: int) -> tuple[int, int]:
    try:
        source, target = map(operator.index, row)
    except (TypeError, ValueError):
        fault = "is not a pair of node numbers"
    else:
        if 0 <= source < nodes and 0 <= target < nodes:
            return source, target
        fault = f"names a node outside 0 … {nodes - 1}"
    raise RunFailedError("unreadable", f"the answer holds {reprlib.repr(row)}, which {fault}")


@borrowing
def _weigh(
    offsets: Ints,
    heads: Nodes,
    lengths: Ints,
    starts: Ints,
    targets: Nodes,
    weights: Ints,
    scratch: tuple[Ints, Ints],
    first: int,
    stop: int,
) -> None:
    """Dijkstra's search from each source, until its last target is settled.

    `distance[v]` is valid where `reached_by[v]` is the source, so nothing is ever cleared.
    """
    by_node, heap = scratch
    distance, reached_by, wanted_by = by_node[0], by_node[1], by_node[2]
    for source in range(first, stop):
        missing = 0
        for target in targets[starts[source] : starts[source + 1]]:
            missing += wanted_by[target] != source
            wanted_by[target] = source
        distance[source], reached_by[source], heap[0, 0] = 0, source, 0
        push(heap, int64(0), source)
        while missing and heap[0, 0]:
            length, node = pop(heap)
            if length > distance[node]:
                continue
            missing -= wanted_by[node] == source
            for arc in range(offsets[node], offsets[node + 1]):
                head, further = int64(heads[arc]), length + lengths[arc]
                if reached_by[head] != source or further < distance[head]:
                    distance[head], reached_by[head] = further, source
                    push(heap, further, head)
        for pair in range(starts[source], starts[source + 1]):
            target = targets[pair]
            weights[pair] = distance[target] if reached_by[target] == source else _UNREACHED
