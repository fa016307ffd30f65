"""Pair shortcutting: accepts the shortcuts that an outstanding share of all far pairs could use.

A target at depth L on the tree path p₀…p_L hits each candidate (pᵢ, pⱼ) with i + 1 + L − j ≤ k,
and adds 1 / (its source's number of targets) to its score.

All candidates with one start are tallied together, from the stored forest. The tally then fits in
the cache, no thread shares it, and sums are taken in one fixed order.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from krho.heuristics.forest import Forest, grow_forest
from krho.heuristics.minhash import NO_MINIMUM, keep_novel
from krho.heuristics.stage import Context
from krho.heuristics.weigh import weigh
from krho.problem.shortcuts import Shortcuts, no_shortcuts
from krho.runtime.arrays import Array, Floats, Ints
from krho.runtime.kernels import borrowing, inner
from krho.runtime.parallel import map_ranges
from krho.runtime.ragged import span
from krho.runtime.randomness import random_bits
from krho.trees.rows import RowMaker, Rows, Slab, collect_rows, require_room

_ROUNDING = 1e-12  # Scores that are all equal must not pass their own mean by a rounding error.
_SAMPLE_STRIDE, _SHARE_OF_GUESS = 24, 0.6
_COUNT, _SUM, _SQUARES = range(3)  # The columns of the moments.
_MOMENT_BYTES, _TALLY_BYTES = 32, 20  # For each node.


class _Tally(NamedTuple):
    """The candidates of one start, by end node; then scratch for one subtree."""

    score: Floats
    hits: Ints
    sources: Array
    ends: Array
    subtree_hits: Array
    path: Array
    from_children: Array


def pair_shortcutting(context: Context, minhash: bool) -> Shortcuts:
    """Accept the well-supported candidates whose score exceeds μ + `sigmas` · σ."""
    forest, nodes, threads = grow_forest(context), context.nodes, context.threads
    if len(forest.node) == 0:
        return no_shortcuts()

    def new_tally() -> _Tally:
        dtypes = np.float64, np.int64, np.int32, np.uint32, np.int32, np.uint32, np.int32
        return _Tally._make(np.zeros(nodes + 1, dtype) for dtype in dtypes)

    require_room((_MOMENT_BYTES + _TALLY_BYTES * threads) * nodes)
    accepted = _accepted(forest, float(context.constants["sigmas"]), new_tally, threads)
    sources, targets, _ = context.as_shortcuts(accepted)
    if minhash:
        seed, functions = int(context.random.integers(2**63)), int(context.constants["pair_minima"])
        require_room(8 * (5 * functions + 3) * len(sources))  # A minimum has up to four hash slots.
        minima = np.full((len(sources), functions), NO_MINIMUM)
        work = partial(_hash, forest, accepted, seed, minima)
        map_ranges(work, nodes, threads, new_tally, "hashing")
        tolerated = (4 * functions - 1) // 5  # Fewer than four in five minima may match.
        kept = keep_novel(minima, np.full(len(sources), tolerated), seed)
        sources, targets = sources[kept], targets[kept]
    return weigh(context, sources, targets)


def _accepted(forest: Forest, sigmas: float, new_tally: Callable[[], _Tally], threads: int) -> Rows:
    """The accepted ends of each start.

    The threshold is known only once all are scored, and n·ρ scores are too many to keep. So only
    those near a guess from a sample are kept, and all are scored again if the guess was too high.
    """

    def score(starts: Ints, floor: float) -> tuple[Rows, float]:
        moments = np.zeros((len(starts), 3))
        fill = partial(_measure, forest, starts, moments, floor)
        rows = collect_rows(RowMaker(fill, new_tally, float), len(starts), threads, "scoring")
        count, total, squares = moments.sum(axis=0)
        mean = total / max(count, 1)
        deviation = np.sqrt(max(0.0, squares / max(count, 1) - mean**2))
        return rows, (mean + sigmas * deviation) * (1 + _ROUNDING)

    starts = np.arange(len(forest.targets))
    floor = _SHARE_OF_GUESS * score(starts[::_SAMPLE_STRIDE].copy(), np.inf)[1]
    rows, threshold = score(starts, floor)
    if threshold < floor:
        rows, _ = score(starts, threshold)
    kept = np.flatnonzero(rows.values > threshold)
    return Rows(np.searchsorted(kept, rows.offsets), rows.nodes[kept], rows.values[kept])


@inner
def _count(forest: Forest, start: int, tally: _Tally) -> int:
    """Tally the candidates that begin at `start`. Returns how many of `tally.ends` they are."""
    node, depth, k = forest.node, forest.depth, forest.k
    score, hits, sources, ends, subtree_hits, path, from_children = tally
    count = 0
    for index in span(forest.shallow.offsets, start):
        root = forest.shallow.members[index]
        share = 1 / forest.targets[np.searchsorted(forest.offsets, root, "right") - 1]
        top, size = depth[root], 1
        # A target hits itself and k − top − 1 ancestors. Put +1 on it and −1 above the last, and
        # each node's hits are the sum over its subtree.
        while root + size < len(depth) and depth[np.uint64(root + size)] > top:
            level = depth[np.uint64(root + size)]
            path[np.uint64(level)], subtree_hits[np.uint64(size)] = size, level > k
            subtree_hits[path[np.uint64(max(level - k + top, 0))]] -= level > k
            size += 1
        for step in range(1, size):
            entry = np.uint64(root + size - step)
            level, end = np.int64(depth[entry]), node[entry]
            hit = subtree_hits[np.uint64(size - step)] + from_children[np.uint64(level + 1)]
            from_children[np.uint64(level + 1)] = 0
            from_children[np.uint64(level)] += hit
            ends[np.uint64(count)] = end
            count += (hit > 0) & (sources[end] == 0)
            score[end] += hit * share
            hits[end] += hit
            sources[end] += hit > 0
    return count


@borrowing
def _measure(
    forest: Forest,
    starts: Ints,
    moments: Floats,
    floor: float,
    tally: _Tally,
    slab: Slab,
    first: int,
    stop: int,
) -> tuple[int, int]:
    """Fill in `moments`, and list the well-supported candidates whose score is above `floor`."""
    used, k = 0, forest.k
    for row in range(first, stop):
        count, total, squares, before = _count(forest, starts[row], tally), 0.0, 0.0, used
        fits = used + count <= len(slab.nodes)
        for end in tally.ends[:count]:
            score, hits, sources = tally.score[end], tally.hits[end], tally.sources[end]
            tally.score[end], tally.hits[end], tally.sources[end] = 0, 0, 0
            total, squares = total + score, squares + score**2
            if fits:
                slab.nodes[np.uint64(used)], slab.values[np.uint64(used)] = end, score
                used += (score > floor) & (sources > k) & (hits > sources * (k - 1) // 2)
        if not fits:
            return row, used
        moments[row, _COUNT], moments[row, _SUM], moments[row, _SQUARES] = count, total, squares
        slab.lengths[row] = used - before
    return stop, used


@borrowing
def _hash(
    forest: Forest, accepted: Rows, seed: int, minima: Array, tally: _Tally, first: int, stop: int
) -> None:
    """The minima over the (source, target) pairs, named by their entry, that hit each candidate."""
    node, depth, k, functions = forest.node, forest.depth, forest.k, minima.shape[1]
    number, path = tally.sources, tally.path  # An accepted end's number in its row, from 1.
    for start in range(first, stop):
        row_start, row_end = accepted.offsets[start], accepted.offsets[start + 1]
        if row_start == row_end:
            continue
        for candidate in range(row_start, row_end):
            number[accepted.nodes[candidate]] = candidate - row_start + 1
        for index in span(forest.shallow.offsets, start):
            entry = forest.shallow.members[index] + 1
            top = depth[entry - 1]
            while entry < len(depth) and depth[np.uint64(entry)] > top:
                level = depth[np.uint64(entry)]
                path[np.uint64(level)] = number[node[np.uint64(entry)]]
                for step in range(k - top if level > k else 0):
                    if path[np.uint64(level - step)]:
                        row = np.uint64(row_start + path[np.uint64(level - step)] - 1)
                        for function in range(functions):
                            value = random_bits(seed, functions * entry + function)
                            minima[row, function] = min(minima[row, function], value)
                entry += 1
        for candidate in range(row_start, row_end):
            number[accepted.nodes[candidate]] = 0
