"""Solves a problem on the table of pairs: as a matrix, or else hashed, in regions."""

import functools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from krho.cover.balls import path_problem
from krho.cover.improve import Best
from krho.cover.interface import Care
from krho.cover.method import sample_balls
from krho.cover.pairs import matrix_plan
from krho.cover.pairs.hashed_search import HashedSearch
from krho.cover.pairs.hashing import hash_region, hashing_bytes
from krho.cover.pairs.measure import MeasuredProblem, measure_problem
from krho.cover.pairs.setup import require_matrix
from krho.cover.pairs.table import BYTE_K, suits_matrix
from krho.cover.regional import by_regions
from krho.cover.regions import NotLocalError, Regions, warm_up_regions
from krho.cover.task import Task
from krho.runtime.machine import require_memory

# With more of its nodes on the rim of a core, each region would hold most of a graph.
_MOST_RIM = 0.4
# Balls are cut down if the ties of single hubs make them this much larger: any of those will do.
_HUB_TIES = 1.5
# The local search grows with the share of tied pairs, so time does not jump where tables change.
_SEARCH_SHARES = 0.3, 0.6
# Where all tiles wait for each other, exchanges have one thread, and save little.
_NARROW_SHARE = 0.03


def measure(task: Task, share: float = 1) -> MeasuredProblem:
    """Measure every ball, unless the sample shows that a table for this share cannot fit."""
    problem, sample, threads = task.problem, task.sample, task.options.threads
    nodes = problem.graph.nodes
    if sample.violated >= 1 / 8 and suits_matrix(nodes, sample.pairs):
        require_matrix(problem, 0, sample.pairs == nodes**2 and not problem.one_way, threads)
    elif sample.violated >= 1 / 8:
        needed = hashing_bytes(problem, share * nodes, share * sample.pairs, 0, threads)
        require_memory(needed, "cover's table of pairs")
    return measure_problem(problem, task.query, threads)


def solutions(task: Task) -> Iterator[Best]:
    """Yield a solution, which is then improved in place, and perhaps a better one after it."""
    graph, query, sample = task.problem.graph, task.query, task.sample
    threads = task.options.threads
    regions = Regions(graph, query, 0, threads)
    warm_up_hashed = functools.partial(warm_up, task.problem.k > BYTE_K)
    if not suits_matrix(graph.nodes, sample.pairs):
        task = task.after(warm_up_hashed)  # The table of paths may have given up.
        if query.any_ties and 0 < _HUB_TIES * sample.widest * graph.nodes < sample.pairs:
            query = query._replace(cap=max(sample.widest, query.rho + 2))
            task = replace(task, query=query, sample=sample_balls(query))
        with suppress(NotLocalError):
            regions = Regions(graph, query, task.sample.pairs / graph.nodes, threads, _MOST_RIM)
    measured = measure(task, max(map(len, regions.nodes)) / graph.nodes)
    if not measured.violated:
        return iter([Best(task.start[:0])])
    if suits_matrix(graph.nodes, measured.pairs):
        return matrix_plan.solutions(task, measured)
    return _hashed_solutions(task.after(warm_up_hashed), measured, regions)  # A sample may err.


def _hashed_solutions(task: Task, measured: MeasuredProblem, regions: Regions) -> Iterator[Best]:
    seed, threads = task.options.seed, task.options.threads

    def enter(index: int) -> HashedSearch:
        region = hash_region(measured, regions, index)
        search = HashedSearch(measured, region, (seed, index), threads)
        share = np.clip(task.sample.tied, *_SEARCH_SHARES)
        search.search_share = share if search.is_wide else _NARROW_SHARE
        return search

    largest = max(regions.nodes, key=lambda nodes: measured.row_sizes[nodes].sum())
    pairs = measured.row_sizes[largest].sum()
    needed = hashing_bytes(task.problem, len(largest), pairs, measured.radius, threads)
    return by_regions(task, regions, enter, needed)


@functools.cache
def warm_up(wide_hops: bool) -> None:
    """Compile or load the kernels of a hashed table, with hop counts of one byte or of two."""
    problem, query = path_problem(BYTE_K + 1 if wide_hops else 2)
    warm_up_regions()
    measured, regions = measure_problem(problem, query, 1), Regions(problem.graph, query, 0, 1)
    search = HashedSearch(measured, hash_region(measured, regions, 0), (0,), 1)
    search.adopt(np.array([[0, 2, 2]]))
    search.grow(Care.HASTY, lambda: False)
    search.sweep(0, 0, lambda: True)
