"""The registry: all that other code may know about an algorithm. It imports none of them."""

import math
from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

from krho.errors import InputError, one_of, whole_number

# The constants of the paper's heuristics that a user may set, with the paper's values.
PAPER_CONSTANTS: dict[str, Any] = {"sigmas": 3, "pair_minima": 5, "set_minima": 10}
_LARGEST_CONSTANT = 1000


class ProofTime(NamedTuple):
    """A proof on n nodes takes about `seconds_at_20` · (n / 20) ** `power` seconds."""

    seconds_at_20: float
    power: float


class Cost(NamedTuple):
    """What a run needs on one thread. A pair is a source and one of its ρ nearest nodes.

    The defaults suit a slow heuristic. An exact algorithm also builds a model, whose size goes
    with the n³ triples of nodes. Where a few hubs carry most paths, a proof is far quicker, and a
    heuristic takes `share_with_hubs` of its time.
    """

    seconds_per_pair: float = 2e-6
    bytes_per_pair: float = 25
    bytes_per_triple: float = 1500
    proof: ProofTime = ProofTime(0.25, 9)
    proof_with_hubs: ProofTime = ProofTime(0.03, 1)
    shortcuts_per_pair: float = 0.1  # At k = 3.
    share_with_hubs: float = 1
    least_bytes: float = 0
    most_bytes: float = math.inf


_SLOW_HEURISTIC = Cost()


@dataclass(frozen=True)
class Algorithm:
    """`entry` is `module:function`, a function from (Problem, Options) to Outcome.

    Raise `revision` whenever results change: campaigns then rerun this algorithm, and only it.
    One of the `zero_weight_revisions` reruns only the graphs that have an edge of weight 0.
    An `exact` algorithm proves its answer optimal if it has the time. A heuristic that `searches`
    goes on improving for as long as `effort` and `time_limit` allow. One that never `solves` gives
    a `Bound`. `warm_up` names the module's function that loads all that a run needs; without one,
    the algorithm runs once on a small problem. Without a `colour`, figures give it a spare one.
    It reads the `parameters` that are named here.
    """

    entry: str
    revision: int
    exact: bool = False
    searches: bool = False
    cost: Cost = _SLOW_HEURISTIC
    solves: bool = True
    warm_up: str = ""
    colour: str = ""
    parameters: tuple[str, ...] = ()
    zero_weight_revisions: tuple[int, ...] = ()

    def revision_on(self, zero_weights: bool, latest: int | None = None) -> int:
        """The last revision, up to the `latest`, that can have changed a result on such a graph."""
        revision = latest or self.revision
        while not zero_weights and revision in self.zero_weight_revisions:
            revision -= 1
        return revision

    @property
    def kind(self) -> str:
        """`heuristic`, `search`, `exact` or `bound`."""
        if not self.solves:
            return "bound"
        return "exact" if self.exact else "search" if self.searches else "heuristic"

    @property
    def heeds_time_limit(self) -> bool:
        """Whether it ends by itself at a time limit, with the best answer so far."""
        return self.exact or self.searches


def _of_the_paper(
    function: str, seconds: float, shortcuts: float, colour: str, *parameters: str
) -> Algorithm:
    return Algorithm(
        f"krho.heuristics.paper:{function}",
        revision=2,
        cost=Cost(seconds, shortcuts_per_pair=shortcuts, share_with_hubs=0.5),
        colour=colour,
        parameters=parameters,
        zero_weight_revisions=(2,),
    )


ALGORITHMS = {
    "greedy": _of_the_paper("greedy", 1.5e-8, 0.35, "#FFB000"),
    "dp": _of_the_paper("dp", 1.5e-8, 0.13, "#FE6100"),
    "dp-star": _of_the_paper("dp_star", 5e-8, 0.07, "#DC267F"),
    "dp-pc": _of_the_paper("dp_pc", 1.9e-7, 0.04, "#648FFF", "sigmas"),
    "dp-pc-mh": _of_the_paper("dp_pc_mh", 1.5e-7, 0.04, "#648FFF", "sigmas", "pair_minima"),
    "dp-sa": _of_the_paper("dp_sa", 1.5e-7, 0.06, "#555555"),
    "dp-sa-mh": _of_the_paper("dp_sa_mh", 8e-8, 0.06, "#785EF0", "set_minima"),
    "dp-pc-sa-mh": _of_the_paper("dp_pc_sa_mh", 2e-7, 0.024, "#785EF0", *PAPER_CONSTANTS),
    "cover": Algorithm(
        "krho.cover.cover:cover",
        revision=4,
        searches=True,
        cost=Cost(1.5e-6, shortcuts_per_pair=0.006, share_with_hubs=0.7),
        warm_up="warm_up",
        colour="#007A5A",
    ),
    "ilp": Algorithm(
        "krho.exact.ilp:ilp",
        revision=2,
        zero_weight_revisions=(2,),
        exact=True,
        cost=Cost(  # It must be no quicker than the paper's, which hit the limit from n = 35 on.
            bytes_per_triple=8000, proof=ProofTime(12, 12), proof_with_hubs=ProofTime(0.7, 2)
        ),
        warm_up="warm_up",
    ),
    "exact": Algorithm("krho.exact.portfolio:portfolio", revision=4, exact=True, warm_up="warm_up"),
}
DEFAULT_ALGORITHM = "cover"
# `krho.bound` runs in campaigns under this name. `krho.solve` does not take it.
BOUND = "bound"
DEFAULT_BOUND_SECONDS = 10.0
_BOUND = Algorithm(
    "krho.bounds.bound:bound_problem",
    revision=2,
    searches=True,
    cost=Cost(bytes_per_pair=3200, least_bytes=1.6e8, most_bytes=3.2e9),
    solves=False,
    warm_up="warm_up",
)
REGISTRY = ChainMap({BOUND: _BOUND}, ALGORITHMS)


def heuristic_names() -> list[str]:
    """The algorithms that prove nothing, in the registry's order."""
    return [name for name, algorithm in ALGORITHMS.items() if not algorithm.exact]


def find_algorithm(name: str) -> Algorithm:
    """Look `name` up, or refuse it with the nearest known name."""
    return ALGORITHMS[one_of("algorithm", name, ALGORITHMS)]


def check_parameters(algorithm: str, parameters: Mapping[str, Any]) -> None:
    """Refuse a parameter that `algorithm` does not read, and a value that it cannot take."""
    known = find_algorithm(algorithm).parameters
    for name, value in parameters.items():
        if name not in known:
            hint = f": its parameters are {', '.join(known)}" if known else ""
            raise InputError(f"{algorithm} takes no {name}{hint}")
        if name != "sigmas":
            whole_number(name, value, 1)
        elif isinstance(value, bool) or not isinstance(value, Real) or value < 0 or value != value:
            raise InputError(f"sigmas must be a number of at least 0, not {value!r}")
        if value > _LARGEST_CONSTANT:
            raise InputError(f"{name} may be at most {_LARGEST_CONSTANT}, not {value!r}")
