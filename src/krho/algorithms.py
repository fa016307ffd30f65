"""The registry: all that other code may know about an algorithm. It imports none of them."""

from dataclasses import dataclass
from typing import NamedTuple

from krho.errors import one_of


class ProofTime(NamedTuple):
    """A proof on n nodes takes about `seconds_at_20` · (n / 20) ** `power` seconds."""

    seconds_at_20: float
    power: float


class Cost(NamedTuple):
    """What a run needs on one thread. A pair is a source and one of its ρ nearest nodes.

    The defaults suit a slow heuristic. An exact algorithm also builds a model, whose size goes
    with the n³ triples of nodes, and its proof is far quicker where a few hubs carry most paths.
    """

    seconds_per_pair: float = 2e-6
    bytes_per_pair: float = 25
    bytes_per_triple: float = 1500
    proof: ProofTime = ProofTime(0.6, 7)
    proof_with_hubs: ProofTime = ProofTime(0.03, 1)


_SLOW_HEURISTIC = Cost()


@dataclass(frozen=True)
class Algorithm:
    """`entry` is `module:function`, a function from (Problem, Options) to Outcome.

    Raise `revision` whenever results change: campaigns then rerun this algorithm, and only it.
    An `exact` algorithm proves its answer optimal if it has the time. A heuristic that `searches`
    goes on improving for as long as `effort` and `time_limit` allow.
    """

    entry: str
    revision: int
    exact: bool = False
    searches: bool = False
    cost: Cost = _SLOW_HEURISTIC

    @property
    def heeds_time_limit(self) -> bool:
        """Whether it ends by itself at a time limit, with the best solution so far."""
        return self.exact or self.searches


def _of_the_paper(function: str, seconds_per_pair: float) -> Algorithm:
    return Algorithm(f"krho.heuristics.paper:{function}", revision=1, cost=Cost(seconds_per_pair))


_ILP_COST = Cost(bytes_per_triple=8000, proof=ProofTime(10, 5), proof_with_hubs=ProofTime(0.1, 2.5))

ALGORITHMS = {
    "greedy": _of_the_paper("greedy", 3e-8),
    "dp": _of_the_paper("dp", 3e-8),
    "dp-star": _of_the_paper("dp_star", 8e-8),
    "dp-pc": _of_the_paper("dp_pc", 2e-7),
    "dp-pc-mh": _of_the_paper("dp_pc_mh", 2.3e-7),
    "dp-sa": _of_the_paper("dp_sa", 1.6e-7),
    "dp-sa-mh": _of_the_paper("dp_sa_mh", 1.4e-7),
    "dp-pc-sa-mh": _of_the_paper("dp_pc_sa_mh", 3.2e-7),
    "cover": Algorithm("krho.cover.cover:cover", revision=2, searches=True, cost=Cost(2.7e-6)),
    "ilp": Algorithm("krho.exact.ilp:ilp", revision=1, exact=True, cost=_ILP_COST),
    "exact": Algorithm("krho.exact.exact:exact", revision=3, exact=True),
}
DEFAULT_ALGORITHM = "cover"
# The name of `krho.bound` among a campaign's runs. It gives no solution, and so is no algorithm.
BOUND = "bound"


def heuristic_names() -> list[str]:
    """The algorithms that prove nothing, in the registry's order."""
    return [name for name, algorithm in ALGORITHMS.items() if not algorithm.exact]


def find_algorithm(name: str) -> Algorithm:
    """Look `name` up, or refuse it with the nearest known name."""
    return ALGORITHMS[one_of("algorithm", name, ALGORITHMS)]
