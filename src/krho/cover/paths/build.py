"""Builds the table of paths of one region, on all threads."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from krho.cover.balls import BallQuery, new_ball_scratch
from krho.cover.partition import Partition
from krho.cover.paths.cells import CELL, MAX_ROW, PathTable
from krho.cover.paths.linking import (
    count_cells,
    link_mirrors,
    measure_centrality,
    new_tree,
    write_rows,
)
from krho.cover.paths.listing import ENTRY, PathList, list_paths, transpose
from krho.cover.regions import NotLocalError, Regions, mark_balls
from krho.cover.tally import BACKWARD
from krho.problem.problem import Problem
from krho.runtime.arrays import Array, Flags, Floats, Ints
from krho.runtime.machine import require_memory
from krho.runtime.parallel import even_parts, for_each, map_ranges

# Moves read whole rows. So a typical cell's row may be only this many times the mean.
MAX_SKEW = 64
# Cells are numbered in 31 bits.
_MAX_PAIRS = 2**30
# The sum along any row fits in 63 bits, and two tied paths are all but sure to differ.
_SALT_BITS = 46
_LIST_BYTES, _SCRATCH_BYTES_PER_NODE = 20, 44
# Cells for each pair, with two-way shortcuts: a pair and its reverse share two.
_TWO_WAY_CELLS = 1.4
_FULL_SHARE = 0.9  # Balls with this share of ρ nodes are not worth measuring.
# Enough runs of sources for the threads to finish together, and for Ctrl-C to be heard.
_RUNS_PER_THREAD, _RUN_PAIRS = 4, 2**21


class BuiltPaths(NamedTuple):
    """A region's table with no shortcuts. Its nodes are numbered by their places in `tiles`.

    `touches[a, b]` says that a path joins the tiles a and b. `degrees` are those in the graph.
    """

    query: BallQuery
    table: PathTable
    two_way: bool
    open_demands: int
    tiles: Partition
    tile_of: Array
    touches: Flags
    degrees: Ints
    centrality: Floats


class PathRegions(Regions):
    """Regions, each with the demanded paths that stay inside it: at most `pairs[index]`.

    Under ties `any`, `query` takes the first ρ nodes of each ball.
    """

    def __init__(self, problem: Problem, query: BallQuery, seed: int, threads: int) -> None:
        self.problem, nodes = problem, problem.graph.nodes
        self.salts = np.random.default_rng(seed).integers(2**_SALT_BITS, size=nodes)
        query = query._replace(cap=query.rho + 1) if query.any_ties else query
        if query.any_ties and problem.mean_ball > _FULL_SHARE * query.rho:
            self.sizes = np.full(nodes, query.cap)
        else:
            everything = np.arange(nodes, dtype=np.int32)
            self.sizes = mark_balls(query, everything, np.empty(nodes, np.bool_), threads)
        super().__init__(problem.graph, query, self.sizes.mean(), threads)
        self.pairs = [int(self.sizes[nodes].sum()) for nodes in self.nodes]
        if max(self.pairs) >= _MAX_PAIRS:
            raise NotLocalError


def building_bytes(regions: PathRegions, threads: int) -> float:
    """The peak for the largest region, which is while its lists and its cells both exist."""
    cells = 2 if regions.problem.one_way else _TWO_WAY_CELLS
    scratch = _SCRATCH_BYTES_PER_NODE * regions.problem.graph.nodes * threads
    return max(regions.pairs) * (_LIST_BYTES + (CELL.itemsize + 1) * cells) + scratch


def build_paths(regions: PathRegions, index: int, threads: int) -> BuiltPaths:
    """The table of one region."""
    problem, tiles = regions.problem, regions.tiles(index, regions.pairs[index])
    count, two_way = len(tiles.nodes), not problem.one_way
    paths = _listed(regions, tiles, threads)

    def on_rows(work: Callable[..., Any]) -> list[Any]:
        return map_ranges(work, count, threads, lambda: new_tree(count), "linking paths")

    sizes = paths.counts
    if two_way:
        sizes = np.empty((1, count), np.int64)
        on_rows(partial(count_cells, paths, sizes[0]))
    if sizes.max() > MAX_ROW or np.average(sizes, weights=sizes) > MAX_SKEW * sizes.mean():
        raise NotLocalError
    starts = np.r_[0, np.cumsum(sizes)]
    require_memory(starts[-1] * (CELL.itemsize + 1), "cover's table of paths")
    table = PathTable(
        k=min(problem.k, MAX_ROW),
        longest_row=int(sizes.max()),
        cells=np.empty(starts[-1], CELL),
        rows=np.stack((starts[: count + 1], starts[-count - 1 :])),
        settled=np.zeros(starts[-1], np.bool_),
        degrees=np.zeros((2, count), np.int64),
    )
    opened = sum(on_rows(partial(write_rows, paths, table, two_way)))
    parts = len(tiles.bounds) - 1
    tile_of = np.repeat(np.arange(parts, dtype=np.uint16), np.diff(tiles.bounds))
    touches = np.zeros((parts, parts), np.bool_)
    on_rows(lambda _, *span: link_mirrors(paths, table.cells, tile_of, touches, *span))
    centrality = np.empty(count)
    on_rows(lambda _, *span: measure_centrality(table, centrality, *span))
    offsets = problem.graph.offsets
    degrees = np.tile(offsets[tiles.nodes + 1] - offsets[tiles.nodes], (2, 1))
    touches, query = touches | touches.T, regions.query
    return BuiltPaths(
        query, table, two_way, opened // 2, tiles, tile_of, touches, degrees, centrality
    )


def _listed(regions: PathRegions, tiles: Partition, threads: int) -> PathList:
    query, salts, sizes = regions.query, regions.salts, regions.sizes[tiles.nodes]
    count = len(sizes)
    pairs = int(sizes.sum())
    paths = PathList(
        starts=np.tile(np.cumsum(sizes) - sizes, (2, 1)),
        counts=np.empty((2, count), np.int64),
        entries=np.empty(2 * pairs, ENTRY),
        twins=np.empty(pairs, np.uint32),
    )
    runs = min(max(_RUNS_PER_THREAD * threads, pairs // _RUN_PAIRS), count)
    spans = even_parts(count, runs)
    arrivals = np.zeros((runs + 1, count), np.int32)

    def search(scratch: Any, start: int, stop: int) -> None:
        (balls, labels), (nodes, places, _) = scratch, tiles
        for run in range(start, stop):
            counts = arrivals[run + 1]
            list_paths(query, balls, labels, salts, nodes, places, paths, counts, *spans[run])

    def new_scratch() -> Any:
        return new_ball_scratch(query), np.empty((len(salts), 3), np.int64)

    map_ranges(search, runs, threads, new_scratch, "listing paths", least=1)
    # Each run gets its own stretch of each list, so that lists are in order of source.
    paths.counts[BACKWARD] = arrivals.sum(axis=0)
    arrivals[0] = paths.starts[BACKWARD] = pairs + np.cumsum(paths.counts[1]) - paths.counts[1]
    free = np.cumsum(arrivals, axis=0, out=arrivals)
    for_each(lambda run: transpose(paths, free[run], *spans[run]), range(runs), threads)
    return paths
