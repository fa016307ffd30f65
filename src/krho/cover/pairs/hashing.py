"""Builds the hashed table of pairs of one region, on all threads."""

from functools import partial
from typing import NamedTuple

import numpy as np

from krho.cover.balls import UNBOUNDED
from krho.cover.pairs.measure import MeasuredProblem
from krho.cover.pairs.setup import fill_rows
from krho.cover.pairs.state import OpenDemands, is_required
from krho.cover.pairs.table import (
    PairTable,
    cell_bytes,
    distance_at,
    fetch,
    lanes_between,
    new_table,
    probe,
    row_of,
    set_distance,
    write_hops,
)
from krho.cover.partition import Partition
from krho.cover.regions import Regions
from krho.cover.tally import BACKWARD, FORWARD
from krho.problem.problem import Problem
from krho.runtime.arrays import Flags, Ints, int64
from krho.runtime.kernels import borrowing
from krho.runtime.machine import require_memory
from krho.runtime.parallel import even_parts, for_each, map_ranges
from krho.runtime.simd import BUCKET, LANES, pop_lane

_CELLS_PER_PAIR = 1.5
_TARGET_BYTES = _VOTE_BYTES = 4
_MOST_TILES = 256
_BYTES_PER_NODE, _SCRATCH_BYTES_PER_NODE = 720 + _MOST_TILES, 40
# Pairs that are mirrored between two chances to hear Ctrl-C.
_RUN_PAIRS = 2**22
_COUNT = 2  # In place of a side.


class HashedRegion(NamedTuple):
    """A region's table with no shortcuts. Its nodes are numbered by their places in `tiles`.

    Only the nodes of its core have demands. `reach[tile]` marks the nodes in that tile's rows.
    """

    table: PairTable
    demands: OpenDemands
    tiles: Partition
    reach: Flags


def hashing_bytes(problem: Problem, nodes: float, pairs: float, radius: int, threads: int) -> float:
    """The peak for a region, unless many of its pairs lie in the ball of only one end."""
    cells = (1 + problem.one_way) * (_CELLS_PER_PAIR * pairs + BUCKET * nodes / 2)
    scratch = _BYTES_PER_NODE * nodes + _SCRATCH_BYTES_PER_NODE * threads * problem.graph.nodes
    return cells * (cell_bytes(problem.k, radius) + _TARGET_BYTES + _VOTE_BYTES) + scratch


def hash_region(measured: MeasuredProblem, regions: Regions, index: int) -> HashedRegion:
    """The table of one region. With two-way shortcuts it is symmetric."""
    balls, pairs = measured.balls, int(measured.row_sizes[regions.nodes[index]].sum())
    tiles = regions.tiles(index, 2 * pairs, _MOST_TILES)  # A pair takes more work here than a path.
    nodes, table = tiles.nodes, _hashed(measured, tiles, regions.threads)
    core, count = regions.core_of[nodes] == index, len(nodes)
    has_ties = core & (balls.lacking[nodes] > -UNBOUNDED)
    demands = OpenDemands(
        tied_from=balls.tied_from[nodes] * core,
        lacking=np.where(has_ties, measured.query.rho + 1, -UNBOUNDED),
        missing=np.zeros(count, np.int64),
        tie_stress=np.zeros(count, np.int32),
        pending=np.empty(0, np.int32),
        listed=np.ones(count, np.bool_),
    )
    reach = np.zeros((len(tiles.bounds) - 1, -(-count // LANES) * LANES), np.bool_)

    def survey(tile: int) -> None:
        _survey(table, demands, reach[tile], *tiles.bounds[tile : tile + 2])

    for_each(survey, range(len(reach)), regions.threads)
    return HashedRegion(table, demands, tiles, reach)


def _hashed(measured: MeasuredProblem, tiles: Partition, threads: int) -> PairTable:
    (nodes, places, _), query, balls = tiles, measured.query, measured.balls
    sizes, count, two_way = measured.row_sizes[nodes], len(nodes), not measured.problem.one_way
    lists = new_table(sizes, query.k, measured.radius, threads)
    fill_rows(query, balls.needed, lists, nodes, places, threads)
    # A pair that is nearer than this to its target is in the target's own list.
    mutual = (balls.radii[nodes] + (sizes < query.cap)) * balls.needed[nodes] * two_way
    arrivals = np.zeros(count, np.int64)

    def mirror(table: PairTable, side: int) -> None:
        """Each thread has its own targets, so that a row is filled in the order of the sources."""
        parts = even_parts(count, threads)
        for sources in even_parts(count, 1 + len(lists.hops) // _RUN_PAIRS):
            for_each(partial(_enter, lists, table, side, mutual, arrivals, sources), parts, threads)

    mirror(lists, _COUNT)
    entries = sizes + arrivals if two_way else np.r_[sizes, arrivals]
    widths = np.where(3 * entries < count, _CELLS_PER_PAIR * entries, count).astype(np.int64)
    widths = widths + BUCKET & -BUCKET
    each = cell_bytes(query.k, measured.radius) + _TARGET_BYTES
    # The votes take the place of the lists.
    beyond = max(0, _VOTE_BYTES * widths.sum() - each * len(lists.hops))
    require_memory(each * widths.sum() + beyond, "cover's table of pairs")
    table = new_table(widths, query.k, measured.radius, threads, 0, count * (not two_way))

    def enter_own(_: None, start: int, stop: int) -> None:
        _enter(lists, table, int(FORWARD), mutual, arrivals, (start, stop), (0, count))

    map_ranges(enter_own, count, threads, lambda: None, "hashing pairs")
    mirror(table, int(BACKWARD))
    return table


@borrowing
def _enter(
    lists: PairTable,
    table: PairTable,
    side: int,
    mutual: Ints,
    arrivals: Ints,
    sources: tuple[int, int],
    targets: tuple[int, int],
) -> None:
    """Enter the listed pairs between two ranges on one side, or count the backward ones."""
    for source in range(sources[0], sources[1]):
        stop = lists.rows[source + 1]
        for block in range(lists.rows[source], stop, LANES):
            mask = lanes_between(lists.targets, block, stop, targets[0], targets[1] - targets[0])
            ahead = mask * (side == BACKWARD)
            while ahead:
                lane, ahead = pop_lane(ahead)
                fetch(table, side, int64(lists.targets[block + lane]), source)
            while mask:
                lane, mask = pop_lane(mask)
                target = int64(lists.targets[block + lane])
                distance = distance_at(lists, block + lane)
                if side == _COUNT:
                    arrivals[target] += distance >= mutual[target]
                elif side == FORWARD or distance >= mutual[target]:
                    node, other = (target, source) if side else (source, target)
                    cell = probe(table, row_of(table, side, node), other)
                    table.targets[cell] = other
                    write_hops(table, cell, int64(min(table.hops[cell], lists.hops[block + lane])))
                    set_distance(table, cell, distance)


@borrowing
def _survey(table: PairTable, demands: OpenDemands, reach: Flags, first: int, stop: int) -> None:
    """Mark the nodes in the rows of these nodes, and count what they want, from ρ + 1 `lacking`."""
    for side in range(1 + (table.transposed > 0)):
        for node in range(first, stop):
            row, missing, counted = row_of(table, side, node), 0, 0
            end = table.rows[row + 1]
            for block in range(table.rows[row], end, LANES):
                mask = lanes_between(table.hops, block, end, int64(0), table.absent)
                while mask:
                    lane, mask = pop_lane(mask)
                    cell = block + lane
                    other, is_open = int64(table.targets[cell]), table.hops[cell] > table.k
                    reach[other], required = True, is_required(table, demands, node, other, cell)
                    missing += required & is_open
                    in_ball = distance_at(table, cell) <= demands.tied_from[node]
                    counted += in_ball & (required | (not is_open))
            if side == FORWARD:
                demands.missing[node] = missing
                demands.lacking[node] -= counted
