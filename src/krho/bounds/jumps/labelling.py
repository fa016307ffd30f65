"""Local search for the labelling of one demand whose jumps are worth least."""

from typing import NamedTuple

import numpy as np

from krho.bounds.jumps.shortest_paths import ONE, BallPaths
from krho.runtime.arrays import Array
from krho.runtime.kernels import inner

LARGEST_INTERVAL = 4096
_SWEEPS = 4


class Interval(NamedTuple):
    """The places `members` on the shortest paths of one demand, with `labels` by place.

    `outflow[slot[u], b]` is the value of the arcs from u to members labelled b. The rows of
    `tally` count by label: the value into one member, the members before it, and those after it.
    """

    members: Array
    slot: Array
    stack: Array
    labels: Array
    outflow: Array
    tally: Array


def new_interval(nodes: int, k: int) -> Interval:
    """Scratch for one thread."""
    width = min(k, LARGEST_INTERVAL) + 3
    return Interval(
        members=np.empty(nodes, np.uint32),
        slot=np.full(nodes, -1, np.int32),
        stack=np.empty((nodes, 2), np.int64),
        labels=np.empty(nodes, np.uint32),
        outflow=np.empty((min(nodes, LARGEST_INTERVAL), width), np.float32),
        tally=np.empty((3, width), np.float32),
    )


@inner
def start_labels(
    ball: BallPaths, interval: Interval, count: int, k: int, hops: Array, least: float, middle: int
) -> None:
    """Labels as near to `middle` as they can be if no arc worth `least` or more is to jump.

    `hops` counts such arcs from the source, and must be above k at the target.
    """
    members, labels = interval.members, interval.labels
    for index in range(count):
        labels[members[index]] = middle
    labels[members[count - 1]] = k + 1
    again = True
    while again:
        again = False
        for index in range(count - 1, 0, -1):
            place = members[index]
            lowest = labels[place] - 1
            if lowest <= middle:
                continue
            for arc in range(ball.starts[place], ball.starts[place + ONE]):
                tail = ball.tails[arc]
                if ball.values[arc] >= least and labels[tail] < lowest:
                    labels[tail] = lowest
                    again |= interval.slot[tail] > index
    for index in range(count):
        labels[members[index]] = min(labels[members[index]], hops[members[index]])


@inner
def descend(
    ball: BallPaths, interval: Interval, count: int, k: int, toll: float, back: bool
) -> float:
    """Give one member after another its best label, and return the value of the jumps.

    Each pair that might jump also costs `toll`, since a shorter row is a stronger one.
    """
    members, slot, _, labels, outflow, tally = interval
    for index in range(count):
        for label in range(k + 3):
            outflow[index, label] = 0
    value = 0.0
    for index in range(1, count):
        place = members[index]
        own = labels[place]
        for arc in range(ball.starts[place], ball.starts[place + ONE]):
            tail = ball.tails[arc]
            outflow[np.uint32(slot[tail]), own] += ball.values[arc]
            value += ball.values[arc] * (labels[tail] + ONE < own)
    for _sweep in range(_SWEEPS):
        ahead, behind = (1, 2) if back else (2, 1)
        for label in range(k + 3):
            tally[0, label] = tally[1, label] = tally[2, label] = 0
        for index in range(1, count - 1):
            tally[ahead, labels[members[index]]] += toll
        tally[1, 0] = tally[2, k + 1] = toll
        moved = False
        for step in range(1, count - 1):
            index = count - 1 - step if back else step
            place = members[index]
            old = labels[place]
            tally[ahead, old] -= toll
            for arc in range(ball.starts[place], ball.starts[place + ONE]):
                tally[0, labels[ball.tails[arc]]] += ball.values[arc]
            # Costs are relative to label 1. A step up adds arcs in, and spares arcs out.
            new, cost, worth, least, new_worth, old_worth = 1, 0.0, 0.0, 0.0, 0.0, 0.0
            for label in range(2, k + 1):
                change = tally[0, label - 2] - outflow[index, label + 1]
                tally[0, label - 2] = 0
                worth += change
                cost += change + tally[1, label - 2] - tally[2, label + 1]
                old_worth = worth if label == old else old_worth
                if cost < least:
                    new, least, new_worth = label, cost, worth
            tally[0, k - 1] = tally[0, k] = tally[0, k + 1] = 0
            tally[behind, new] += toll
            if new != old:
                labels[place], moved = new, True
                value += new_worth - old_worth
                for arc in range(ball.starts[place], ball.starts[place + ONE]):
                    outflow[np.uint32(slot[ball.tails[arc]]), old] -= ball.values[arc]
                    outflow[np.uint32(slot[ball.tails[arc]]), new] += ball.values[arc]
        if not moved:
            break
        back = not back
    return value
