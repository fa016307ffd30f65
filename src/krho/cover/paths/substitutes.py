"""Lists the shortcuts that could stand in for one that was just taken out."""

from krho.cover.paths.cells import PathState, at
from krho.cover.paths.moves import CELL, START
from krho.cover.tally import BACKWARD, FORWARD
from krho.cover.work import MEND, PROPOSAL
from krho.runtime.arrays import Array, Ints, int64
from krho.runtime.heap import join_halves
from krho.runtime.kernels import borrowing, inner

# The rows of `PathState.trail`: for each position on a path, the hops from its start and to its
# end, the node, and the cell of the prefix. The last has the nodes of the path that proposes.
_BEFORE, _AFTER, _NODE, _PREFIX, _PROPOSING_NODE = range(5)


@inner
def _trace(cells: Array, trail: Ints, index: int) -> int:
    """Describe a path in `trail`, and return its number of edges."""
    edges, suffix = int64(at(cells, index).edges), int64(at(cells, index).mirror)
    for step in range(edges + 1):
        prefix, rest = at(cells, index), at(cells, suffix)
        trail[_BEFORE, edges - step], trail[_PREFIX, edges - step] = prefix.hops, index
        trail[_AFTER, step], trail[_NODE, step] = rest.hops, rest.node
        index, suffix = index - prefix.up, suffix - rest.up
    return edges


@inner
def _propose(state: PathState, index: int, old_tail: int, old_head: int) -> int:
    """List, by their positions, the subpaths that meet one demand and pass through this tile."""
    k, trail, proposals, count = state.table.k, state.trail, state.proposals, 0
    edges = _trace(state.table.cells, trail, index)
    for start in range(edges + 1):
        tail = trail[_PROPOSING_NODE, start] = trail[_NODE, start]
        if trail[_BEFORE, start] >= k:
            continue
        inside = state.first <= tail < state.stop
        for end in range(start + 1, edges + 1):
            head = trail[_NODE, end]
            inside |= state.first <= head < state.stop
            proposals[count, 0], proposals[count, 1] = start, end
            meets = trail[_BEFORE, start] + trail[_AFTER, end] < k
            fresh = (tail != old_tail) | (head != old_head)
            count += meets & inside & fresh & (count + 1 < len(proposals))
        state.tally.work += edges - start
    return count


@inner
def _keep_those_that_meet(state: PathState, index: int, shift: int, count: int) -> int:
    """Filter the proposals by another demand, on whose path positions are `shift` higher."""
    trail, proposals, kept = state.trail, state.proposals, 0
    edges = _trace(state.table.cells, trail, index)
    for row in range(count):
        start, end = proposals[row, 0], proposals[row, 1]
        if start + shift >= 0 and end + shift <= edges:
            proposals[kept, 0], proposals[kept, 1] = start, end
            kept += (
                (trail[_BEFORE, start + shift] + trail[_AFTER, end + shift] < state.table.k)
                & (trail[_NODE, start + shift] == trail[_PROPOSING_NODE, start])
                & (trail[_NODE, end + shift] == trail[_PROPOSING_NODE, end])
            )
    state.tally.work += MEND * (edges + count)
    return kept


@borrowing
def list_substitutes(state: PathState, old_tail: int, old_head: int, loss: int) -> int:
    """Put each shortcut that meets every broken demand in `state.proposals`, and count them."""
    k, cells, log, trail = state.table.k, state.table.cells, state.log, state.trail
    logged, shortest, fewest = state.tally.logged, 0, 2**16
    for row in range(logged):
        path = at(cells, log[row, CELL])
        if (path.hops > k) & (path.edges < fewest):
            shortest, fewest = row, int64(path.edges)
    count, shift = _propose(state, log[shortest, CELL], old_tail, old_head), 0
    for row in range(logged - 1, -1, -1):
        if count and row != shortest and at(cells, log[row, CELL]).hops > k:
            shift = log[row, START] - log[shortest, START]
            count = _keep_those_that_meet(state, log[row, CELL], shift, count)
    for row in range(count):  # All lie on the path that was traced last.
        start, end = state.proposals[row, 0] + shift, state.proposals[row, 1] + shift
        index = int64(at(cells, trail[_PREFIX, end]).mirror)
        for _ in range(start):
            index -= at(cells, index).up
        state.proposals[row, 0] = join_halves(trail[_NODE, start], trail[_NODE, end])
        state.proposals[row, 1] = at(cells, index).mirror
        state.tally.work += PROPOSAL + start
    return count


@inner
def traffic(state: PathState, tail: int, head: int, shortcut: int) -> float:
    """How busy a shortcut may get: the ways to go on from both its ends, by arcs and by paths."""
    cells, degrees = state.table.cells, state.table.degrees
    paths = float(at(cells, shortcut).size) * cells[at(cells, shortcut).mirror].size
    return paths * (degrees[BACKWARD, tail] + 1) * (degrees[FORWARD, head] + 1)
