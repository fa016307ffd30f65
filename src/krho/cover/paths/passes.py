"""The passes over the tiles of a table of paths: a round of insertions, and a sweep.

A tile makes moves only on paths that pass through it. If two tiles' moves reach one cell, some path
passes through both, and so has a subpath that joins them. Only such tiles touch.
"""

from krho.cover.paths.cells import MIDDLE, PathState
from krho.cover.paths.moves import has_room, insert, put_back, take_out
from krho.cover.paths.rounds import Ranking, RoundScratch, insert_candidates, rank_candidates
from krho.cover.paths.substitutes import list_substitutes, traffic
from krho.cover.sweeps import sweep_by
from krho.cover.tally import BACKWARD, FORWARD, HEAD, TAIL
from krho.cover.tiles import TileShares, over_tiles
from krho.runtime.arrays import Array, Ints
from krho.runtime.kernels import borrowing, inner


@inner
def _take_round(state: PathState, ranking: Ranking, scratch: RoundScratch, floor: float) -> None:
    """Insert what scores `floor` or more."""
    began = state.tally.work
    rank_candidates(state, ranking, scratch, floor)
    # Stale candidates are not worth more work than ranking them all anew.
    insert_candidates(state, ranking, scratch.heap, floor, state.tally.work - began)


_sweep = sweep_by(has_room, insert, take_out, put_back, list_substitutes, traffic)
grow_tiles, sweep_tiles = over_tiles(PathState, _take_round), over_tiles(PathState, _sweep)


@borrowing
def prepare_exchanges(shares: TileShares, tile_of: Array, two_way: bool, degrees: Ints) -> None:
    """Add the shortcuts to `degrees`, and move each to the tile at its middle, if that has room.

    A substitute must pass through its tile, and nearly all overlap the middle.
    """
    _, starts, rows, _, tallies = shares
    for tile in range(len(tallies)):
        for row in range(starts[tile], starts[tile] + tallies[tile].size):
            for side in range(1 + two_way):
                degrees[FORWARD + side, rows[row, TAIL]] += 1
                degrees[BACKWARD - side, rows[row, HEAD]] += 1
    for tile in range(len(tallies)):
        for row in range(starts[tile] + tallies[tile].size - 1, starts[tile] - 1, -1):
            home = tile_of[rows[row, MIDDLE]]
            free, last = starts[home] + tallies[home].size, starts[tile] + tallies[tile].size - 1
            if home != tile and free + 1 < starts[home + 1]:
                for column in range(rows.shape[1]):
                    rows[free, column], rows[row, column] = rows[row, column], rows[last, column]
                tallies[home].size += 1
                tallies[tile].size -= 1
