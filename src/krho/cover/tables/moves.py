"""The moves that both tables offer, so that one kernel can prune and exchange on either.

Each name is resolved when its caller is compiled, by the type of the state, so it costs nothing.
"""

from collections.abc import Callable
from typing import Any, cast

from numba.extending import overload

from krho.cover.tables.pairs import arcs, insertion, removal, substitutes
from krho.cover.tables.pairs.state import PairState
from krho.cover.tables.paths import moves as path_moves
from krho.cover.tables.paths import substitutes as path_substitutes
from krho.cover.tables.paths.cells import PathState
from krho.runtime.kernels import inner


def _either(on_pairs: Any, on_paths: Any) -> Callable[..., Any]:
    def move(state: Any, *arguments: int) -> Any:
        raise TypeError("only kernels can call a move")

    # A move's own source is compiled, as a kernel around it would compile all of it once more.
    @overload(move, jit_options=_AS_INNER, strict=False)
    def choose(state: Any, *arguments: int) -> Any:
        return (on_pairs if state.instance_class is PairState else on_paths).py_func

    return move


@inner
def _pairs_have_room(state: PairState) -> bool:
    return arcs.has_room(state.arcs)


@inner
def _paths_have_room(state: PathState) -> bool:
    return state.tally.size < len(state.shortcuts)


_AS_INNER = cast(Any, _paths_have_room).targetoptions
has_room = _either(_pairs_have_room, _paths_have_room)
insert = _either(insertion.insert_plainly, path_moves.insert)
take_out = _either(removal.take_out, path_moves.take_out)
put_back = _either(removal.put_back, path_moves.put_back)
list_substitutes = _either(substitutes.list_substitutes, path_substitutes.list_substitutes)
traffic = _either(substitutes.traffic, path_substitutes.traffic)
