"""Measures a problem's balls, refuses what cannot fit, and builds the search's first state."""

from dataclasses import dataclass

import numpy as np

from krho.cover.tables.arcs import ArcLists, new_arcs
from krho.cover.tables.balls import (
    UNBOUNDED,
    BallFacts,
    BallQuery,
    fill_rows,
    measure_balls,
    new_ball_scratch,
)
from krho.cover.tables.heap import new_heap
from krho.cover.tables.pairs import Layout, PairTable, choose_layout, new_table
from krho.cover.tables.state import TALLY, Cones, OpenDemands, State
from krho.graph.graph import MAX_PATH_LENGTH, arc_tails
from krho.problem.problem import Problem
from krho.runtime.arrays import Array
from krho.runtime.machine import require_memory
from krho.runtime.parallel import map_ranges

_PREVIEW_SOURCES = 64
_TRANSPOSED_ROWS = 128
_PROPOSALS = 32


@dataclass(frozen=True)
class MeasuredProblem:
    """A problem with its balls measured. Lengths are in multiples of `scale`."""

    problem: Problem
    query: BallQuery
    balls: BallFacts
    scale: int

    @property
    def violated(self) -> bool:
        """Whether any shortcut is needed."""
        return bool(self.balls.needed.any())

    @property
    def symmetric(self) -> bool:
        """Whether every pair is demanded in both directions."""
        graph = self.problem.graph
        return (
            not graph.directed
            and bool((self.balls.sizes == graph.nodes).all())
            and (self.problem.rho == graph.nodes - 1 or self.problem.ties == "all")
        )

    @property
    def closed(self) -> bool:
        """Whether every subpath of a pair is a pair: a cap can break that on weighted graphs."""
        cap = self.query.cap
        return self.query.unit or cap == len(self.balls.sizes) or self.balls.sizes.max() < cap

    @property
    def pairs(self) -> int:
        """The number of pairs that the table holds."""
        return int(np.where(self.balls.needed, self.balls.sizes, 1).sum())


def measure_problem(problem: Problem, threads: int) -> MeasuredProblem:
    """Measure every ball."""
    graph, nodes, rho = problem.graph, problem.graph.nodes, problem.rho
    scale = max(1, int(np.gcd.reduce(graph.weights)))
    lengths = graph.weights // scale
    any_ties = problem.ties == "any"
    # Any ρ nodes will do, so a hub's many tied leaves need not all be kept.
    cap = min(nodes, max(4 * rho + 32, 2**21 // nodes)) if any_ties else nodes
    unit = bool((lengths == 1).all())
    query = BallQuery(graph.offsets, graph.heads, lengths, unit, problem.k, rho, cap, any_ties)
    counts = np.zeros((5, nodes), np.int64)
    balls = BallFacts(counts[0], counts[1], counts[2], counts[3], counts[4], np.zeros(nodes, bool))
    if nodes > 16 * _PREVIEW_SOURCES:
        # A few balls tell of a hopeless problem long before all are measured.
        some = np.linspace(0, nodes - 1, _PREVIEW_SOURCES).astype(np.int64)
        measure_balls(query, balls, new_ball_scratch(query), some)
        violated = (balls.missing[some] > 0) | (balls.lacking[some] > 0)
        if violated.sum() >= _PREVIEW_SOURCES // 8:
            pairs = int(np.mean(balls.sizes[some] * violated) * nodes)
            _require(
                choose_layout(nodes, pairs, problem.k, 0, pairs == nodes**2 and not problem.one_way)
            )
    map_ranges(
        lambda search, start, stop: measure_balls(query, balls, search, np.arange(start, stop)),
        nodes,
        threads,
        lambda: new_ball_scratch(query),
        "measuring balls",
    )
    return MeasuredProblem(problem, query, balls, scale)


def new_state(measured: MeasuredProblem, two_way: bool, seed: int, threads: int) -> State:
    """The state with no shortcuts."""
    balls, nodes, k = measured.balls, measured.problem.graph.nodes, measured.problem.k
    symmetric = two_way and measured.symmetric
    needed = balls.needed | symmetric
    pairs = measured.pairs
    table = _filled_table(measured, needed, symmetric, threads)
    violated = (balls.missing > 0) | (balls.lacking > 0)
    tally = np.zeros(1, TALLY)[0]
    tally["pending"] = violated.sum()
    tally["random"] = np.random.SeedSequence(seed).generate_state(1, np.uint64)[0] >> np.uint64(1)
    return State(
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


def _require(layout: Layout) -> None:
    require_memory(1.1 * layout.bytes, "cover's table of pairs")


def _filled_table(
    measured: MeasuredProblem, needed: Array, symmetric: bool, threads: int
) -> PairTable:
    query, balls, nodes = measured.query, measured.balls, len(needed)
    sizes = np.where(needed, balls.sizes, 1)
    radius = int(balls.radii[needed].max())
    pairs = int(sizes.sum())
    # A mirrored search may be followed by a one-way one, which must not be refused late.
    _require(
        choose_layout(nodes, pairs, query.k, radius, symmetric and not measured.problem.one_way)
    )
    layout = choose_layout(nodes, pairs, query.k, radius, symmetric)
    table = new_table(layout, query.k, sizes)
    map_ranges(
        lambda search, start, stop: fill_rows(query, needed, table, search, start, stop),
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
