"""The violated labellings of one source, and the choice among them."""

from typing import NamedTuple

import numpy as np

from krho.bounds.jumps.labelling import LARGEST_INTERVAL, Interval, descend, start_labels
from krho.bounds.jumps.shortest_paths import ONE, BallPaths, find_interval
from krho.runtime.arrays import Array, Floats, Ints
from krho.runtime.kernels import inner
from krho.runtime.randomness import random_share

_VIOLATED = 0.01
LEVELS = 4
_TOLL = 0.05
_STEPS_PER_MEMBER = 8


class CandidateLabellings(NamedTuple):
    """Labelling i gives `labels` to the `places` in `offsets[i]:offsets[i + 1]`.

    `order` lists the labellings, and `values` beside it what their jumps are worth. Row j of `hops`
    counts the hops from the source over arcs worth `least[j]` or more. `wanted` marks the targets.
    `steps_left[0]` keeps a visit short where zero weights put all nodes on each other's paths.
    """

    offsets: Ints
    places: Array
    labels: Array
    values: Floats
    order: Ints
    hops: Array
    least: Floats
    wanted: Array
    uses: Array
    random: Array
    steps_left: Ints


def new_candidates(nodes: int, arcs: int, room: int) -> CandidateLabellings:
    """Scratch for one thread, with `room` for that many labels."""
    return CandidateLabellings(
        offsets=np.zeros(nodes + 1, np.int64),
        places=np.empty(room, np.uint32),
        labels=np.empty(room, np.uint32),
        values=np.empty(nodes),
        order=np.empty(nodes, np.int64),
        hops=np.empty((LEVELS, nodes), np.int32),
        least=np.empty(LEVELS),
        wanted=np.empty(nodes, bool),
        uses=np.zeros(arcs, np.int32),
        random=np.zeros(1, np.uint64),
        steps_left=np.zeros(1, np.int64),
    )


@inner
def label_target(
    ball: BallPaths,
    interval: Interval,
    found: CandidateLabellings,
    index: int,
    target: int,
    k: int,
    below: float,
) -> bool:
    """Make candidate `index` a cheap labelling for `target`. Tell whether it is `below` that."""
    members, start = interval.members, found.offsets[index]
    count = find_interval(ball, target, members, interval.slot, interval.stack)
    value = below
    found.steps_left[0] -= _STEPS_PER_MEMBER * count
    if count <= min(LARGEST_INTERVAL, len(found.places) - start):
        level = int(random_share(found.random) * (LEVELS + 1))
        while level >= LEVELS or found.hops[level, target] <= k:
            level -= 1
        middle = 1 + int(random_share(found.random) * k)
        start_labels(ball, interval, count, k, found.hops[level], found.least[level], middle)
        value = descend(ball, interval, count, k, _TOLL / count, random_share(found.random) < 0.5)
    for member in range(count):
        interval.slot[members[member]] = -1
    if value >= below:
        return False
    for member in range(count):
        found.places[start + member] = members[member]
        found.labels[start + member] = interval.labels[members[member]]
    found.offsets[index + 1], found.values[index] = start + count, value
    found.order[index] = index
    return True


@inner
def best_need(
    ball: BallPaths, labels: Array, found: CandidateLabellings, size: int, count: int, spare: int
) -> int:
    """Of tied targets all but `spare` must be met. The first `spare + need` in `order` thus give a
    row with that need. Returns the need whose row is violated by the largest share, or 0."""
    best, least, next_need = 0, 1.0 - _VIOLATED, 1
    for rank in range(count):
        first, stop = found.offsets[found.order[rank]], found.offsets[found.order[rank] + 1]
        for member in range(first, stop):
            labels[found.places[member]] = found.labels[member]
        for member in range(first, stop):
            place = found.places[member]
            for arc in range(ball.starts[place], ball.starts[place + ONE]):
                found.uses[arc] += labels[ball.tails[arc]] + ONE < labels[place]
        need = rank + 1 - spare
        if need == next_need or (need > 0 and rank == count - 1):
            next_need, value = need + 1 + need // 4, 0.0
            for arc in range(ball.starts[size]):
                value += min(found.uses[arc], need) * ball.values[arc]
            if value / need <= least:
                best, least = need, value / need
    for arc in range(ball.starts[size]):
        found.uses[arc] = 0
    return best
