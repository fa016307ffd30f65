"""Solves a problem on tables of paths, one region after another."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from krho.cover.balls import path_problem
from krho.cover.improve import Best
from krho.cover.interface import Care
from krho.cover.paths.build import PathRegions, build_paths, building_bytes
from krho.cover.paths.search import PathSearch
from krho.cover.regional import by_regions
from krho.cover.task import Task


def solutions(task: Task) -> Iterator[Best]:
    """Yield the solution once the last region has one, and then improve that region in place."""
    seed, threads = task.options.seed, task.options.threads
    regions = PathRegions(task.problem, task.query, seed, threads)

    def enter(index: int) -> PathSearch:
        return PathSearch(build_paths(regions, index, threads), (seed, index), threads)

    return by_regions(task, regions, enter, building_bytes(regions, threads))


def warm_up(step: str) -> None:
    """Reach the kernels of one step: to `grow`, or to `sweep`."""
    problem, query = path_problem(2)
    built = build_paths(PathRegions(replace(problem, one_way=False), query, 0, 1), 0, 1)
    search = PathSearch(built, (0,), 1)
    if step == "sweep":
        search.sweep(0, 1, lambda: True)
    else:
        search.load_fixed(np.empty((0, 2), np.int64))
        search.grow(Care.HASTY, lambda: True)
        search.answering()(search.rows())
