"""Keeps `cover` from ending behind the paper's heuristics.

Around a hub, their shortcuts all lead one way. Ours may mix the ways, and exchanges, which replace
one shortcut at a time, cannot turn thousands round. So the search also continues from theirs.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import islice

import numpy as np

from krho.cover.improve import Best
from krho.cover.task import Task
from krho.heuristics.paper import dp, dp_pc_sa_mh
from krho.heuristics.stage import run_stages
from krho.heuristics.tree_dp import tree_dp
from krho.problem.problem import Problem, warm_up_problem
from krho.problem.run import Options
from krho.problem.shortcuts import Shortcuts
from krho.runtime.arrays import Ints
from krho.runtime.machine import TooLargeError

Plan = Callable[[Task], Iterator[Best]]

# They have won only with under one shortcut for each node, on small graphs or around hubs. They
# have drawn level with a few more, on tiny graphs and on those that are nearly trees.
_SMALL_NODES, _HUB_DEGREE = 2048, 32
_FEW_PER_NODE, _TINY_NODES, _TREE_DEGREE = 3, 512, 2.2
# Elsewhere they run if a sample of the sources puts `dp` within this factor.
_SAMPLED_SOURCES, _PROMISING = 128, 1.5
_NEAR = 1.1


def with_rivals(task: Task, plan: Plan, scale: int) -> Iterator[Best]:
    """Yield the plan's solutions, and then what it makes of each rival that is near.

    If there are any, a search that only the deadline ends is begun again, with a share of the time.
    """
    began, deadline, own = time.monotonic(), task.deadline, plan(task)
    is_endless, found = task.effort == math.inf, []
    for best in islice(own, 1 if is_endless else None):
        found.append(best)
        yield best
    size, now = min(best.size for best in found), time.monotonic()
    has_time = deadline - now > 3 * (now - began)  # For up to three more searches.
    rivals = _near_rivals(task, size, scale) if size > 1 and has_time else []
    if not rivals:
        yield from own
        return
    del own  # Two tables need not fit at once.
    yield Best(rivals[0])
    starts = [task.start] * is_endless + rivals
    for left, start in zip(range(len(starts), 0, -1), starts, strict=True):
        if (now := time.monotonic()) < deadline:
            yield from plan(replace(task, start=start, deadline=now + (deadline - now) / left))


def as_rows(shortcuts: Shortcuts, scale: int) -> Ints:
    """As (tail, head, length), where a length of 1 stands for the weight `scale`."""
    return np.column_stack((shortcuts.sources, shortcuts.targets, shortcuts.weights // scale))


def _near_rivals(task: Task, size: int, scale: int) -> list[Ints]:
    """Their solutions, the smallest first. Where two sizes are equal, both are mostly optimal."""
    problem, plain, found = task.problem, Options(task.options.seed, task.options.threads), {}
    with suppress(TooLargeError):
        if _may_be_near(problem, size, plain):
            for rival in (dp, dp_pc_sa_mh):
                shortcuts = rival(problem, plain).shortcuts
                count = len(shortcuts.sources)
                if count != size and count <= _NEAR * size:
                    found[count] = as_rows(shortcuts, scale)
    return [found[count] for count in sorted(found)]


def _may_be_near(problem: Problem, size: int, options: Options) -> bool:
    nodes, degrees = problem.graph.nodes, np.diff(problem.graph.offsets)
    per_node = _FEW_PER_NODE if nodes <= _TINY_NODES or degrees.mean() <= _TREE_DEGREE else 1
    if size <= per_node * nodes and (nodes <= _SMALL_NODES or degrees.max() > _HUB_DEGREE):
        return True
    sources = np.sort(np.random.default_rng(0).permutation(nodes)[:_SAMPLED_SOURCES])
    sample = run_stages(replace(problem, one_way=True), options, partial(tree_dp, sources=sources))
    arcs = len(sample.shortcuts.sources) * nodes / len(sources)
    return arcs / (1 if problem.one_way else 2) <= _PROMISING * size


@cache
def warm_up_rivals() -> None:
    """Compile or load their kernels."""
    dp_pc_sa_mh(warm_up_problem(), Options())
