"""Adjacency lists, on both sides, that shortcuts can join and leave."""

from typing import NamedTuple

import numpy as np

from krho.runtime.arrays import Array, Ints, Nodes
from krho.runtime.kernels import inner

START, SIZE, ROOM = 0, 1, 2
# A two-way shortcut can move four lists, each of under 2n arcs, to twice their room.
FREE_CELLS_PER_NODE = 16


class ArcLists(NamedTuple):
    """`lists[side, node]` places a list in `ends` and `lengths`, of which `used[0]` is taken.

    A list that outgrows its room moves to the free part. A hashed table has no `ends`, and keeps
    only the sizes: its arcs are its cells of one hop.
    """

    lists: Ints
    ends: Nodes
    lengths: Ints
    used: Ints


def new_arcs(nodes: int, tails: Array, heads: Array, lengths: Ints) -> ArcLists:
    """The lists of these arcs, with no free part yet."""
    owners = np.concatenate((tails, heads.astype(np.int64) + nodes))
    order = np.argsort(owners, kind="stable")
    sizes = np.bincount(owners, minlength=2 * nodes)
    return ArcLists(
        lists=np.stack((np.cumsum(sizes) - sizes, sizes, sizes), axis=1).reshape(2, nodes, 3),
        ends=np.concatenate((heads, tails)).astype(np.int32)[order],
        lengths=np.concatenate((lengths, lengths))[order],
        used=np.array([len(owners)], np.int64),
    )


@inner
def arc_range(arcs: ArcLists, side: int, node: int) -> tuple[int, int]:
    """Where the list of `node` starts and stops."""
    start = arcs.lists[side, node, START]
    return start, start + arcs.lists[side, node, SIZE]


@inner
def link(arcs: ArcLists, tail: int, head: int, length: int) -> None:
    """Add an arc."""
    for side in range(2):
        node, end = (head, tail) if side else (tail, head)
        start, stop = arc_range(arcs, side, node)
        size = stop - start
        arcs.lists[side, node, SIZE] = size + 1
        if not len(arcs.ends):
            continue
        if size == arcs.lists[side, node, ROOM]:
            moved, room = arcs.used[0], 2 * size + 4
            for index in range(size):
                arcs.ends[moved + index] = arcs.ends[start + index]
                arcs.lengths[moved + index] = arcs.lengths[start + index]
            arcs.lists[side, node, START], arcs.lists[side, node, ROOM] = moved, room
            arcs.used[0], stop = moved + room, moved + size
        arcs.ends[stop], arcs.lengths[stop] = end, length


@inner
def unlink(arcs: ArcLists, tail: int, head: int, length: int) -> None:
    """Take out an arc that `link` added."""
    for side in range(2):
        node, end = (head, tail) if side else (tail, head)
        last = arc = arc_range(arcs, side, node)[1] - 1
        arcs.lists[side, node, SIZE] -= 1
        if len(arcs.ends):
            while arcs.ends[arc] != end or arcs.lengths[arc] != length:
                arc -= 1
            arcs.ends[arc], arcs.lengths[arc] = arcs.ends[last], arcs.lengths[last]
