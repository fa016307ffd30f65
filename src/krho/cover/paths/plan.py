"""Solves a problem on tables of paths, one region after another."""

import math
import time
from collections.abc import Iterator
from functools import partial

import numpy as np

from krho.cover.balls import BallQuery
from krho.cover.improve import Best, improve
from krho.cover.interface import Care
from krho.cover.partition import partition
from krho.cover.paths.build import BuiltPaths, build_paths, building_bytes
from krho.cover.paths.cells import measure_paths
from krho.cover.paths.search import PathSearch
from krho.cover.regions import Regions
from krho.cover.stages import Budget, Report, chosen_effort, construct, progress, warn_late
from krho.cover.tally import HEAD, TAIL
from krho.problem.problem import Problem
from krho.problem.run import Options
from krho.problem.shortcuts import SHORTCUT_BYTES
from krho.problem.verifier.verdict import verifying_bytes
from krho.runtime.arrays import Ints
from krho.runtime.machine import require_memory
from krho.runtime.parallel import for_each
from krho.runtime.progress import show_progress

# A row of an answer, and its copy when the regions' answers are joined.
_ANSWER_BYTES = 48


def solutions(
    problem: Problem, query: BallQuery, options: Options, deadline: float
) -> Iterator[Best]:
    """Yield the solution once the last region has one, and then improve that region in place.

    A region uses the shortcuts of earlier ones, and leaves them as they are.
    """
    regions, effort = Regions(problem, query, options.seed, options.threads), chosen_effort(options)
    count, in_time = len(regions), True
    _require_room(regions, 0, options.threads)
    earlier: list[Ints] = []
    with progress("covering") as report:
        for index in range(count):
            now = time.monotonic()
            own_deadline = now + (deadline - now) / (count - index)
            search, best = _start(regions, index, earlier, options, own_deadline)
            careful = Budget(math.inf if effort else 0, deadline)
            in_time &= construct(search, careful, _part(report, 2 * index, 2 * count))
            best.rows = search.rows()
            if index == count - 1:
                if not in_time:
                    warn_late()
                best.earlier = earlier
                yield best
            if problem.k > 1:  # Otherwise each demand takes a shortcut of its own.
                budget = Budget(effort * (search.work + 1e6 * problem.k), own_deadline)
                improve(search, best, budget, options.seed, _part(report, 2 * index + 1, 2 * count))
            if index < count - 1:
                earlier.append(best.answer())
                del search, best  # Two tables need not fit at once.
                if index == 0:
                    _require_room(regions, len(earlier[0]) * count, options.threads)


def _require_room(regions: Regions, shortcuts: int, threads: int) -> None:
    """Refuse the run unless both its last region and its verification fit."""
    solving = building_bytes(regions, threads) + _ANSWER_BYTES * shortcuts
    verifying = verifying_bytes(regions.problem, shortcuts, threads) + SHORTCUT_BYTES * shortcuts
    require_memory(max(solving, verifying), "cover's table of paths")


def _start(
    regions: Regions, index: int, earlier: list[Ints], options: Options, deadline: float
) -> tuple[PathSearch, Best]:
    """A region's search with only the earlier shortcuts in place, and a place for its answer."""
    with show_progress(False):
        built = build_paths(regions, index, options.threads)
    search = PathSearch(built, (options.seed, index), options.threads, deadline)
    for neighbour in regions.earlier_neighbours(index):
        ends = built.tiles.places[earlier[neighbour][:, [TAIL, HEAD]]].astype(np.int64)
        search.load_fixed(ends[(ends[:, TAIL] >= 0) & (ends[:, HEAD] >= 0)])
    return search, Best(search.rows(), partial(_as_arcs, regions.query, built, options.threads))


def warm_up(problem: Problem, query: BallQuery) -> None:
    """Reach every kernel on a small problem with ties `all`."""
    regions = Regions(Problem(problem.graph, problem.k, problem.rho, False, "all"), query, 0, 1)
    # So small a problem has only one tile.
    partition(problem.graph, np.arange(problem.graph.nodes, dtype=np.int32), 2, 1)
    built = build_paths(regions, 0, 1)
    search = PathSearch(built, (0,), 1)
    search.load_fixed(np.empty((0, 2), np.int64))
    search.grow(Care.HASTY, lambda: True)
    search.sweep(0, 1, lambda: True)
    _as_arcs(query, built, 1, search.rows())


def _part(report: Report, index: int, parts: int) -> Report:
    return lambda share: report((index + min(share, 1)) / parts)


def _as_arcs(query: BallQuery, built: BuiltPaths, threads: int, rows: Ints) -> Ints:
    """Turn (place of tail, place of head, cell) into (tail, head, length)."""
    arcs = np.array(rows, order="C")
    measure = partial(measure_paths, query, built.table.cells, built.tiles.nodes)
    for_each(measure, np.array_split(arcs, threads), threads)
    return arcs
