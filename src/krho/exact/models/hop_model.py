"""The hop-layered model: a pair is within j hops by its own shortcut, or by a midpoint that is
within j − 1 hops and has an arc or shortcut to the target."""

import numpy as np

from krho.exact.models.balls import Balls, Demands, pair_keys
from krho.exact.models.model import Model, ModelBuilder, require_room
from krho.exact.models.splits import Splits, expand, find_splits
from krho.problem.problem import Problem
from krho.runtime.arrays import Ints

ENTRIES_PER_SPLIT = 5
GIVEN = -1


def hop_model(problem: Problem, balls: Balls, demands: Demands) -> tuple[Model, Ints]:
    """The model, and the pair of each shortcut variable.

    Only shortcuts are binary: once they are, a variable of an unreachable pair is forced to zero.
    """
    demanded = demands.required | demands.optional
    # A left half starts where its pair does, so only the sources with a demand need splits.
    demanding = np.isin(balls.sources, balls.sources[demanded])
    splits = find_splits(
        balls, (demanding & (balls.hops > 2)) if problem.k > 1 else np.zeros_like(demanded)
    )
    layers = _needed_pairs(problem.k, balls, splits, np.flatnonzero(demanded))
    counts = np.diff(splits.offsets)
    require_room(sum(int(counts[pairs].sum()) + len(pairs) for pairs in layers) * ENTRIES_PER_SPLIT)

    used = np.concatenate([*layers, *(splits.right[expand(splits.offsets, p)[1]] for p in layers)])
    used = np.unique(used[balls.hops[used] > 1])
    keys = pair_keys(problem, balls.sources[used], balls.targets[used])
    _, first, variables = np.unique(keys, return_index=True, return_inverse=True)
    builder = ModelBuilder()
    shortcut = np.full(len(demanded), GIVEN)
    shortcut[used] = builder.add_variables(len(first))[variables]

    within = shortcut
    for hops, pairs in enumerate(layers, 1):
        if hops == 1 < problem.k:
            continue
        required = demands.required[pairs] & (hops == problem.k)
        rows = builder.add_rows(len(pairs), lower=required)
        builder.add(rows, shortcut[pairs])
        if hops > 1:
            position, split = expand(splits.offsets, pairs)
            halves = within[splits.left[split]], shortcut[splits.right[split]]
            builder.add(rows[position], both(builder, *halves))
        within = np.full(len(demanded), GIVEN)
        within[pairs[~required]] = builder.add_variables(int((~required).sum()))
        builder.add(rows[~required], within[pairs[~required]], -1)

    sources, row = np.unique(balls.sources[demands.optional], return_inverse=True)
    rows = builder.add_rows(len(sources), lower=demands.lacking[sources])
    builder.add(rows[row], within[demands.optional])
    return builder.finish(len(first), len(first)), used[first]


def _needed_pairs(k: int, balls: Balls, splits: Splits, demanded: Ints) -> list[Ints]:
    """For j = 1 … k, the pairs beyond j hops that some demand may need within j hops."""
    layers = [demanded]
    for hops in range(k - 1, 0, -1):
        halves = splits.left[expand(splits.offsets, layers[-1])[1]]
        layers.append(np.unique(halves[balls.hops[halves] > hops]))
    return layers[::-1]


def both(builder: ModelBuilder, first: Ints, second: Ints) -> Ints:
    """A variable that is at most each half. At most one half is given, as the pair is too far."""
    product = np.maximum(first, second)
    unknown = (first != GIVEN) & (second != GIVEN)
    product[unknown] = builder.add_variables(int(unknown.sum()))
    for half in (first, second):
        rows = builder.add_rows(int(unknown.sum()), lower=0)
        builder.add(rows, half[unknown])
        builder.add(rows, product[unknown], -1)
    return product
