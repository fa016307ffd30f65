"""Writes out labellings and their jumps as rows."""

from typing import NamedTuple

import numpy as np

from krho.bounds.certificate import Labellings
from krho.bounds.jumps.candidates import CandidateLabellings
from krho.bounds.jumps.labelling import Interval
from krho.bounds.jumps.shortest_paths import EDGE, ONE, BallPaths
from krho.runtime.arrays import Array, Ints
from krho.runtime.kernels import inner

ROWS, LABELLINGS, MEMBERS, JUMPS = range(4)


class Output(NamedTuple):
    """`filled` counts rows, labellings, their members and jumps.

    A line of `rows` holds a row's need, its number of labellings, and its number of jumps. A line
    of `members` holds a node and its label, and one of `jumps` a tail, a head and their distance.
    """

    filled: Ints
    rows: Ints
    sizes: Array
    members: Array
    jumps: Ints


class FoundRows(NamedTuple):
    """Row i needs `needs[i]` of the next `sizes[i]` lines of `jumps`."""

    labellings: Labellings
    needs: Ints
    sizes: Ints
    jumps: Ints


def new_output(room: int) -> Output:
    """Scratch for one thread, with `room` for that many jumps."""
    rows, jumps = np.empty((2, room, 3), np.int64)
    sizes, members = np.empty(room, np.int32), np.empty((room, 2), np.int32)
    return Output(np.zeros(4, np.int64), rows, sizes, members, jumps)


def take_batch(out: Output) -> FoundRows:
    """Copy what `out` holds, and empty it."""
    rows, labellings, members, jumps = out.filled.tolist()
    out.filled[:] = 0
    needs, counts, sizes = out.rows[:rows].T.copy()
    listed = counts.astype(np.int32), out.sizes[:labellings].copy(), *out.members[:members].T.copy()
    return FoundRows(Labellings(*listed), needs, sizes, out.jumps[:jumps].copy())


@inner
def write_row(
    ball: BallPaths,
    interval: Interval,
    found: CandidateLabellings,
    out: Output,
    chosen: Ints,
    need: int,
) -> None:
    """Write the `chosen` candidates and their jumps as one row, if room and steps are left."""
    labels, seen, queue = interval.labels, interval.slot, interval.members
    labellings, members, jumps = out.filled[LABELLINGS], out.filled[MEMBERS], out.filled[JUMPS]
    for candidate in chosen:
        start, end = found.offsets[candidate], found.offsets[candidate + 1]
        for member in range(start, end):
            labels[found.places[member]] = found.labels[member]
        for member in range(start, end):
            if max(jumps + end - start, members) >= len(out.jumps) or found.steps_left[0] < 0:
                return
            last = found.places[member]
            head, label, edge_jumps = ball.nodes[last], labels[last], False
            out.members[members, 0], out.members[members, 1] = head, label
            members += 1
            queue[0], seen[last], taken, queued = last, 0, 0, 1
            while taken < queued and label > 1:
                place = queue[taken]
                taken += 1
                if labels[place] + ONE < label:
                    tail = ball.nodes[place]
                    out.jumps[jumps, 0], out.jumps[jumps, 1] = tail, head
                    out.jumps[jumps, 2] = ball.distance[head] - ball.distance[tail]
                    jumps += 1
                for arc in range(ball.starts[place], ball.starts[place + ONE]):
                    before = ball.tails[arc]
                    if ball.values[arc] < EDGE:
                        break
                    edge_jumps |= labels[before] + ONE < labels[place]
                    if seen[before] < 0:
                        queue[queued], seen[before] = before, 0
                        queued += 1
            found.steps_left[0] -= queued
            for taken in range(queued):
                seen[queue[taken]] = -1
            if edge_jumps:  # The search ruled this out only in floats.
                return
        out.sizes[labellings] = end - start
        labellings += 1
    row = out.filled[ROWS]
    out.rows[row, 0], out.rows[row, 1] = need, len(chosen)
    out.rows[row, 2] = jumps - out.filled[JUMPS]
    out.filled[ROWS], out.filled[LABELLINGS] = row + 1, labellings
    out.filled[MEMBERS], out.filled[JUMPS] = members, jumps
