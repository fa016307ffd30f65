"""Builds a matrix of pairs and the state around it, or refuses what cannot fit."""

from functools import partial

import numpy as np

from krho.cover.balls import (
    UNBOUNDED,
    BallQuery,
    BallScratch,
    new_ball_scratch,
    search_ball,
)
from krho.cover.pairs.measure import MeasuredProblem
from krho.cover.pairs.state import Cones, OpenDemands, PairState
from krho.cover.pairs.table import PairTable, cell_bytes, matrix_stride, new_table, set_distance
from krho.cover.tally import BOUND, new_tally
from krho.problem.problem import Problem
from krho.runtime.arrays import Array, Flags, Ints, Nodes, int64
from krho.runtime.heap import new_heap
from krho.runtime.kernels import borrowing
from krho.runtime.machine import require_memory
from krho.runtime.parallel import map_ranges
from krho.runtime.simd import LANES

_TRANSPOSED_ROWS = 128
_PROPOSALS = 64
_STATE_BYTES_PER_NODE, _SCRATCH_BYTES_PER_NODE = 250, 160
_BYTES_PER_ARC, _HEAP_AND_LOG_BYTES = 60, 48


def matrix_state(measured: MeasuredProblem, two_way: bool, seed: int, threads: int) -> PairState:
    """The state with no shortcuts, on a matrix."""
    balls, nodes = measured.balls, measured.problem.graph.nodes
    symmetric = two_way and measured.symmetric
    needed = balls.needed | symmetric
    table = _filled_matrix(measured, needed, symmetric, threads)
    violated = (balls.missing > 0) | (balls.lacking > 0)
    demands = OpenDemands(
        tied_from=np.full(nodes, UNBOUNDED) if symmetric else balls.tied_from,
        lacking=balls.lacking.copy(),
        missing=balls.missing.copy(),
        tie_stress=np.zeros(nodes, np.int32),
        pending=np.argsort(~violated, kind="stable").astype(np.int32),
        listed=violated,
    )
    degrees = np.tile(np.diff(measured.query.offsets), (2, 1))
    state = new_state(measured, table, degrees, demands, two_way, seed)
    state.tally["pending"] = violated.sum()
    return state


def new_state(
    measured: MeasuredProblem,
    table: PairTable,
    degrees: Ints,
    demands: OpenDemands,
    two_way: bool,
    seed: int,
) -> PairState:
    """A state that works on all of a table, with scratch of its own."""
    nodes, k, pairs = len(demands.missing), table.k, measured.pairs
    return PairState(
        table=table,
        degrees=degrees,
        demands=demands,
        cones=_new_cones(nodes, k),
        two_way=two_way,
        usual_length=measured.usual_length,
        candidates=new_heap(min(pairs, 2**21) + 64),
        proposals=np.empty((_PROPOSALS, 2), np.int64),
        log=np.empty((min(2 * pairs, 2**21), 4), np.int64),
        reach=np.ones((1, nodes), np.bool_),
        first=0,
        stop=nodes,
        shortcuts=np.empty((nodes, BOUND + 1), np.int64),
        noted=np.zeros(2 ** min(pairs.bit_length(), 20), np.int64),
        tally=new_tally(seed),
    )


def with_own_scratch(state: PairState) -> PairState:
    """The state for a thread that counts gains in it."""
    cones = _new_cones(state.table.nodes, state.table.k)
    return state._replace(cones=cones, proposals=np.empty_like(state.proposals), tally=new_tally())


def _new_cones(nodes: int, k: int) -> Cones:
    return Cones(
        nodes=np.empty((2, nodes), np.int64),
        distances=np.empty((2, nodes), np.int64),
        levels=np.zeros((2, k + 2), np.int64),
        risen=np.zeros((2, k), np.int64),
        found=np.empty((nodes + 1, 2), np.int64),
        blocks=np.empty((4, nodes // 64 + 2, 2), np.int64),
        claims=np.zeros((nodes, 2), np.int64),
    )


def require_matrix(problem: Problem, radius: int, symmetric: bool, threads: int) -> None:
    """Refuse a matrix that cannot fit, with the state around it and the searches that fill it."""
    graph = problem.graph
    cells = (2 - symmetric) * graph.nodes * matrix_stride(graph.nodes)
    needed = cells * (cell_bytes(problem.k, radius) + 2) + _HEAP_AND_LOG_BYTES * min(cells, 2**20)
    needed += (_STATE_BYTES_PER_NODE + _SCRATCH_BYTES_PER_NODE * threads) * graph.nodes
    require_memory(needed + _BYTES_PER_ARC * len(graph.heads), "cover's table of pairs")


def _filled_matrix(
    measured: MeasuredProblem, needed: Array, symmetric: bool, threads: int
) -> PairTable:
    query, nodes, stride = measured.query, len(needed), matrix_stride(len(needed))
    radius = int(measured.balls.radii[needed].max())
    # A mirrored search may be followed by a one-way one, which must not be refused late.
    require_matrix(measured.problem, radius, symmetric and not measured.problem.one_way, threads)
    widths, transposed = np.full((2 - symmetric) * nodes, stride), (not symmetric) * nodes * stride
    table = new_table(widths, query.k, radius, threads, stride, transposed)
    names = np.arange(nodes, dtype=np.int32)
    fill_rows(query, needed, table, names, names, threads)
    if transposed:
        columns = table.hops, table.distances, table.high_bytes, table.long_distances
        for column in filter(len, columns):
            forward, backward = column[:-LANES].reshape(2, nodes, stride)[:, :, :nodes]
            for start in range(0, nodes, _TRANSPOSED_ROWS):  # In strips that fit the cache.
                strip = slice(start, start + _TRANSPOSED_ROWS)
                backward[:, strip] = forward[strip].T
    return table


def fill_rows(
    query: BallQuery, needed: Flags, table: PairTable, nodes: Nodes, places: Nodes, threads: int
) -> None:
    """Enter the needed balls of `nodes`, as far as they have `places`, in the forward rows.

    Without a `stride`, a row is just a list.
    """
    work = partial(_fill_rows, query, needed, table, nodes, places)
    map_ranges(work, len(nodes), threads, partial(new_ball_scratch, query), "listing pairs")


@borrowing
def _fill_rows(
    query: BallQuery,
    needed: Flags,
    table: PairTable,
    nodes: Nodes,
    places: Nodes,
    search: BallScratch,
    start: int,
    stop: int,
) -> None:
    for row in range(start, stop):
        source = int64(nodes[row])
        size = search_ball(query, search, source) if needed[source] else 1
        search.order[0], search.distances[source], search.hops[source] = source, 0, 0
        for index in range(size):
            node = search.order[index]
            cell = table.rows[row] + (node if table.stride else index)
            table.hops[cell] = min(search.hops[node], table.k + 1)
            set_distance(table, cell, search.distances[node])
            if not table.stride:
                table.targets[cell] = places[node]
