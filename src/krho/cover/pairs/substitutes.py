"""Lists the shortcuts that could stand in for one that was just taken out."""

from krho.cover.pairs.gain import gain
from krho.cover.pairs.insertion import has_room, insert_plainly
from krho.cover.pairs.proposals import draw_cell, propose
from krho.cover.pairs.removal import CELL, SOURCE, TARGET, put_back, take_out
from krho.cover.pairs.state import PairState, is_required, lacks_tie
from krho.cover.pairs.table import PairTable, by_layout, distance_at, find, is_symmetric, target_at
from krho.cover.sweeps import sweep_by
from krho.cover.tally import BACKWARD, FORWARD
from krho.cover.tiles import over_tiles
from krho.cover.work import MEND
from krho.runtime.arrays import int64
from krho.runtime.heap import halves
from krho.runtime.kernels import borrowing, fused, inlined, inner


@inlined
def _serves(
    table: PairTable, source: int, target: int, distance: int, tail: int, head: int, length: int
) -> bool:
    """Whether the arc would give the pair a shortest path of at most k hops."""
    before, after = find(table, FORWARD, source, tail), find(table, BACKWARD, target, head)
    return (
        int64(table.hops[before]) + int64(table.hops[after]) < table.k
        and distance_at(table, before) + length + distance_at(table, after) == distance
    )


@inlined
def _mends_pairs(state: PairState, tail: int, head: int, length: int) -> bool:
    """Whether the shortcut would fix every pair, ties aside, that the latest removal broke."""
    table, log = state.table, state.log
    for row in range(state.tally.logged - 1, -1, -1):
        source, target, cell = log[row, SOURCE], log[row, TARGET], log[row, CELL]
        distance = distance_at(table, cell)
        state.tally.work += MEND
        if (
            table.hops[cell] > table.k
            and is_required(table, state.demands, source, target, cell)
            and not _serves(table, source, target, distance, tail, head, length)
            and not (state.two_way and _serves(table, source, target, distance, head, tail, length))
        ):
            return False
    return True


@fused
def _is_near_all(state: PairState, tail: int, head: int) -> bool:
    """Whether the shortcut is near enough to each source that the latest removal left lacking."""
    table, log = state.table, state.log
    for row in range(state.tally.logged):
        for end in range(1 + is_symmetric(table)):
            node = log[row, TARGET if end else SOURCE]
            if state.demands.lacking[node] > 0:
                hops = table.hops[find(table, FORWARD, node, tail)]
                if state.two_way:
                    hops = min(hops, table.hops[find(table, FORWARD, node, head)])
                if hops >= table.k:
                    return False
    return True


@inlined
def _propose_for_loss(state: PairState) -> tuple[int, int]:
    """Propose for the nearest broken pair, which has the fewest fixes, or else for a tie.

    Return the number of proposals, and a source that lacks ties or −1.
    """
    table, demands, log = state.table, state.demands, state.log
    source, cell, lacking_source, tie = int64(-1), int64(-1), int64(-1), int64(-1)
    for row in range(state.tally.logged):
        start, end, broken = log[row, SOURCE], log[row, TARGET], log[row, CELL]
        if table.hops[broken] <= table.k:
            continue
        if is_required(table, demands, start, end, broken):
            if cell < 0 or distance_at(table, broken) < distance_at(table, cell):
                source, cell = start, broken
        elif lacks_tie(table, demands, start, broken):
            lacking_source, tie = start, end
        elif is_symmetric(table) and lacks_tie(table, demands, end, broken):
            lacking_source, tie = end, start
    if cell < 0:
        source, cell = lacking_source, draw_cell(table, demands, state.tally, lacking_source)
        if not state.reach[state.tally.tile, target_at(table, source, cell)]:
            cell = find(table, FORWARD, source, tie)
    return propose(state, source, cell), lacking_source


@fused
def list_substitutes(state: PairState, old_tail: int, old_head: int, loss: int) -> int:
    """Put shortcuts that make up for the whole loss in `state.proposals`, and count them."""
    table, proposals, kept = state.table, state.proposals, 0
    count, lacking_source = _propose_for_loss(state)
    for index in range(count):
        tail, head = halves(proposals[index, 0])
        length = proposals[index, 1]
        if (tail == old_tail and head == old_head) or (tail == old_head and head == old_tail):
            continue
        if not _mends_pairs(state, tail, head, length):
            continue
        if lacking_source >= 0:
            near = state.two_way or table.hops[find(table, FORWARD, lacking_source, tail)] < table.k
            near = near and (by_layout(table, True, False) or _is_near_all(state, tail, head))
            if not near or gain(state, tail, head, length) < loss:
                continue
        proposals[kept, 0], proposals[kept, 1] = proposals[index, 0], length
        kept += 1
    return kept


@inner
def traffic(state: PairState, tail: int, head: int, length: int) -> int:
    """How busy a shortcut may get: the ways to go on from both its ends, by one arc or none."""
    return (state.degrees[BACKWARD, tail] + 1) * (state.degrees[FORWARD, head] + 1)


_sweep = sweep_by(has_room, insert_plainly, take_out, put_back, list_substitutes, traffic)
sweep_tiles = over_tiles(PairState, _sweep)


@borrowing
def sweep(state: PairState, drop_limit: int, exchange_limit: int, until: int) -> bool:
    """Go on with the sweep, as `sweep_by` says."""
    return _sweep(state, drop_limit, exchange_limit, until)
