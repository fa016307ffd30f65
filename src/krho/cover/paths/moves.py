"""Gain, insertion and removal on the table of paths.

A shortcut is a cell (u, v). The paths (s, v) that end with it follow its mirror, and the paths
(s, t) that contain it follow their mirrors in turn. Over the shortcut, such a path takes
hops(s, u) + 1 + hops(v, t) hops. No move touches a path that shares no subpath with these.
"""

from krho.cover.paths.cells import MIDDLE, PathState, at, find_middle, note_hops, set_hops
from krho.cover.tally import BACKWARD, BASE_WEIGHT, FORWARD, HANDLE, HEAD, LOSS, NO_LIMIT, TAIL
from krho.cover.work import LOGGED, PROBE, RECOUNT, REMOVAL, ROW
from krho.runtime.arrays import Array, Ints, int64
from krho.runtime.intrinsics import prefetch
from krho.runtime.kernels import borrowing, inner

# The columns of `PathState.log`.
CELL, _HOPS, START = 0, 1, 2


@inner
def _note_ends(state: PathState, tail: int, head: int, shortcut: int) -> None:
    """Put the hop counts to `tail` and from `head` in `state.near`.

    Meanwhile the paths that end with the shortcut are fetched, each from another row.
    """
    cells = state.table.cells
    first = int64(at(cells, shortcut).mirror)
    for index in range(first, first + at(cells, first).size):
        prefetch(cells, int64(at(cells, index).mirror))
    read = note_hops(state.table, state.near, BACKWARD, tail)
    read += note_hops(state.table, state.near, FORWARD, head)
    state.tally.work += read // 2


@borrowing
def gain(state: PathState, tail: int, head: int, shortcut: int) -> int:
    """The number of open demands that the shortcut would meet."""
    _note_ends(state, tail, head, shortcut)
    k, cells = state.table.k, state.table.cells
    to_tail, from_head = state.near[BACKWARD], state.near[FORWARD]
    first, total = int64(at(cells, shortcut).mirror), 0
    read = int64(at(cells, first).size)
    for index in range(first, first + read):
        prefix = at(cells, index)
        spare = k - 1 - int64(to_tail[prefix.node])
        total += (spare == 0) & (prefix.hops > k)
        if (spare > 0) & (prefix.hops > k - spare):
            start = int64(prefix.mirror)
            size = int64(at(cells, start).size)
            for other in range(start, start + size):
                path = at(cells, other)
                total += (path.hops > k) & (from_head[path.node] <= spare)
            read += PROBE + size
    state.tally.work += read
    return total


@inner
def lower_hops(state: PathState, tail: int, head: int, shortcut: int) -> None:
    """Update every hop count for a new shortcut."""
    _note_ends(state, tail, head, shortcut)
    k, cells, tally = state.table.k, state.table.cells, state.tally
    to_tail, from_head = state.near[BACKWARD], state.near[FORWARD]
    first = int64(at(cells, shortcut).mirror)
    for index in range(first, first + at(cells, first).size):
        prefix = at(cells, index)
        lead = int64(to_tail[prefix.node]) + 1
        if lead < prefix.hops:
            start = int64(prefix.mirror)
            size = int64(at(cells, start).size) if lead < k else 1
            for other in range(start, start + size):
                path = at(cells, other)
                hops = lead + from_head[path.node]
                if hops < path.hops:
                    tally.open -= path.hops > k
                    set_hops(cells, other, hops)
            tally.work += PROBE + size
    tally.work += at(cells, first).size


@inner
def has_room(state: PathState) -> bool:
    """Whether this tile has a row for one more shortcut."""
    return state.tally.size < len(state.shortcuts)


@inner
def insert(state: PathState, tail: int, head: int, shortcut: int) -> None:
    """Put the shortcut in, as one of this tile's."""
    lower_hops(state, tail, head, shortcut)
    row = state.shortcuts[state.tally.size]
    row[TAIL], row[HEAD], row[HANDLE], row[LOSS] = tail, head, shortcut, 0
    row[MIDDLE] = find_middle(state.table.cells, shortcut)
    state.tally.size += 1


@inner
def _recount(cells: Array, prefix_hops: Ints, index: int, k: int) -> int:
    """A path's hop count by its last arc, given those of its prefixes. It cannot have fallen."""
    path = at(cells, index)
    suffix, fewest = int64(path.mirror), k
    for edges in range(1, path.edges):
        suffix -= at(cells, suffix).up
        hops = at(prefix_hops, edges) if at(cells, suffix).hops == 1 else k
        fewest = min(fewest, hops)
    return fewest + 1


@borrowing
def take_out(state: PathState, tail: int, head: int, shortcut: int, limit: int) -> int:
    """Remove the shortcut, and return the weight of the demands that this breaks.

    Counting stops once that passes `limit`, and then `put_back` must follow. Invariant: a path is
    recounted after all its prefixes. It can rise only if its parts (s, v) and (u, t) both have.
    """
    k, cells, tally, log = state.table.k, state.table.cells, state.tally, state.log
    to_tail, from_head, prefix_hops = state.near[BACKWARD], state.near[FORWARD], state.trail[0]
    _note_ends(state, tail, head, shortcut)
    first, loss, tally.logged = int64(at(cells, shortcut).mirror), 0, 0
    tally.work += REMOVAL + at(cells, first).size
    for index in range(first, first + at(cells, first).size):
        prefix = at(cells, index)
        lead = int64(to_tail[prefix.node]) + 1
        if lead != prefix.hops or lead > k:
            continue
        start = above = int64(prefix.mirror)
        for edges in range(prefix.edges - 1, 0, -1):
            above -= at(cells, above).up
            prefix_hops[edges] = at(cells, above).hops
        size = int64(at(cells, start).size) if lead < k else 1
        tally.work += ROW + prefix.edges + size
        for other in range(start, start + size):
            path = at(cells, other)
            old = hops = int64(path.hops)
            if (old == lead + from_head[path.node]) & (old <= k):
                hops = _recount(cells, prefix_hops, other, k)
                tally.work += RECOUNT + path.edges
            prefix_hops[path.edges] = hops
            if hops == old:
                if other == start:
                    break
                if index == first:
                    from_head[path.node] = k
                continue
            if tally.logged == len(log):
                return NO_LIMIT
            entry = log[tally.logged]
            entry[CELL], entry[_HOPS] = other, old
            entry[START] = int64(prefix.edges) - int64(at(cells, first).edges)
            tally.logged += 1
            tally.work += LOGGED
            set_hops(cells, other, hops)
            if hops > k:
                tally.open += 1
                loss += BASE_WEIGHT
                if loss > limit:
                    return loss
    return loss


@borrowing
def put_back(state: PathState, tail: int, head: int, shortcut: int) -> None:
    """Undo `take_out`."""
    cells, log = state.table.cells, state.log
    for row in range(state.tally.logged):
        state.tally.open -= at(cells, log[row, CELL]).hops > state.table.k
        set_hops(cells, log[row, CELL], log[row, _HOPS])
