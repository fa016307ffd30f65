"""Builds the table of pairs and the state around it, or refuses what cannot fit."""

import numpy as np

from krho.cover.balls import (
    UNBOUNDED,
    BallQuery,
    BallScratch,
    new_ball_scratch,
    search_ball,
)
from krho.cover.pairs.arcs import ArcLists, new_arcs
from krho.cover.pairs.measure import MeasuredProblem
from krho.cover.pairs.state import Cones, OpenDemands, PairState
from krho.cover.pairs.table import Layout, PairTable, choose_layout, find, new_table
from krho.cover.tally import FORWARD, new_tally
from krho.graph.graph import MAX_PATH_LENGTH, Graph, arc_tails
from krho.runtime.arrays import Array, Flags, int64
from krho.runtime.heap import new_heap
from krho.runtime.kernels import borrowing
from krho.runtime.machine import require_memory
from krho.runtime.parallel import map_ranges

_TRANSPOSED_ROWS = 128
_PROPOSALS = 32
_STATE_BYTES_PER_NODE, _SCRATCH_BYTES_PER_NODE = 250, 20
_BYTES_PER_ARC, _HEAP_AND_LOG_BYTES = 80, 48


def new_state(measured: MeasuredProblem, two_way: bool, seed: int, threads: int) -> PairState:
    """The state with no shortcuts."""
    balls, nodes, k = measured.balls, measured.problem.graph.nodes, measured.problem.k
    symmetric = two_way and measured.symmetric
    needed = balls.needed | symmetric
    pairs = measured.pairs
    table = _filled_table(measured, needed, symmetric, threads)
    violated = (balls.missing > 0) | (balls.lacking > 0)
    tally = new_tally(seed)
    tally["pending"] = violated.sum()
    return PairState(
        table=table,
        arcs=_useful_arcs(measured, needed),
        demands=OpenDemands(
            tied_from=np.full(nodes, UNBOUNDED) if symmetric else balls.tied_from,
            lacking=balls.lacking.copy(),
            missing=balls.missing.copy(),
            tie_stress=np.zeros(nodes, np.uint16),
            pending=np.argsort(~violated, kind="stable").astype(np.int32),
            listed=violated,
        ),
        cones=Cones(
            nodes=np.empty((2, nodes), np.int64),
            distances=np.empty((2, nodes), np.int64),
            levels=np.zeros((2, k + 2), np.int64),
            risen=np.zeros((2, k), np.int64),
            found=np.empty((nodes + 1, 2), np.int64),
            blocks=np.empty((3, nodes // 64 + 2, 2), np.int64),
            claims=np.zeros((nodes, 2), np.int64),
            marks=np.zeros(nodes, np.int64),
        ),
        two_way=two_way,
        usual_length=_usual_length(measured.query),
        shortcuts=np.empty((nodes, 4), np.int64),
        candidates=new_heap(min(pairs, 2**21) + 64),
        proposals=np.empty((_PROPOSALS, 2), np.int64),
        noted=np.zeros(2 ** min(pairs.bit_length(), 20), np.int64),
        log=np.empty((min(2 * pairs, 2**21), 4), np.int64),
        tally=tally,
    )


def _usual_length(query: BallQuery) -> int:
    """Grows faster than k, since few, long shortcuts are right where k is large."""
    arcs = max(1, query.k - 2, (query.k - 2) ** 2 // 8)
    return min(arcs * max(1, int(np.median(query.lengths))), MAX_PATH_LENGTH)


def require_table(layout: Layout, graph: Graph, threads: int) -> None:
    """Refuse a table that cannot fit, with the state around it and the searches that fill it."""
    needed = layout.bytes + _HEAP_AND_LOG_BYTES * min(layout.cells, 2**20)
    needed += (_STATE_BYTES_PER_NODE + _SCRATCH_BYTES_PER_NODE * threads) * graph.nodes
    require_memory(needed + _BYTES_PER_ARC * len(graph.heads), "cover's table of pairs")


def _filled_table(
    measured: MeasuredProblem, needed: Array, symmetric: bool, threads: int
) -> PairTable:
    query, balls, nodes = measured.query, measured.balls, len(needed)
    sizes = np.where(needed, balls.sizes, 1)
    radius = int(balls.radii[needed].max())
    pairs = int(sizes.sum())
    # A mirrored search may be followed by a one-way one, which must not be refused late.
    stays_symmetric = symmetric and not measured.problem.one_way
    largest = choose_layout(nodes, pairs, query.k, radius, stays_symmetric)
    require_table(largest, measured.problem.graph, threads)
    layout = choose_layout(nodes, pairs, query.k, radius, symmetric)
    table = new_table(layout, query.k, sizes)
    map_ranges(
        lambda search, start, stop: _fill_rows(query, needed, table, search, start, stop),
        nodes,
        threads,
        lambda: new_ball_scratch(query),
        "listing pairs",
    )
    if layout.transposed:
        for column in filter(
            len, (table.hops, table.distances, table.high_bytes, table.long_distances)
        ):
            forward, backward = column.reshape(2, nodes, layout.stride)[:, :, :nodes]
            for start in range(0, nodes, _TRANSPOSED_ROWS):  # In strips that fit the cache.
                strip = slice(start, start + _TRANSPOSED_ROWS)
                backward[:, strip] = forward[strip].T
    return table


def _useful_arcs(measured: MeasuredProblem, needed: Array) -> ArcLists:
    """The arcs that can lie on a path within a ball."""
    graph, query = measured.problem.graph, measured.query
    tails = arc_tails(graph)
    useful = needed[tails] & (query.lengths <= measured.balls.radii[tails])
    useful &= np.arange(len(tails)) - graph.offsets[tails] < query.cap
    return new_arcs(graph.nodes, tails[useful], graph.heads[useful], query.lengths[useful])


@borrowing
def _fill_rows(
    query: BallQuery, needed: Flags, table: PairTable, search: BallScratch, start: int, stop: int
) -> None:
    """Enter the needed balls of these sources in the table's forward side."""
    for source in range(start, stop):
        size = search_ball(query, search, source) if needed[source] else 1
        search.order[0], search.distances[source], search.hops[source] = source, 0, 0
        for node in search.order[:size]:
            cell = find(table, FORWARD, source, int64(node))
            table.hops[cell] = min(search.hops[node], table.k + 1)
            table.distances[cell] = search.distances[node]
            if len(table.high_bytes):
                table.high_bytes[cell] = search.distances[node] >> 8
            if len(table.long_distances):
                table.long_distances[cell] = search.distances[node]
            if not table.stride:
                table.targets[cell] = node
