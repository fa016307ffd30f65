"""The registry of algorithms. It imports none of them until one is run."""

from dataclasses import dataclass

from krho.errors import one_of


@dataclass(frozen=True)
class Algorithm:
    """`entry` is `module:function`, a function from (Problem, Options) to Outcome.

    Raise `revision` whenever results change: campaigns then rerun this algorithm, and only it.
    """

    entry: str
    revision: int
    exact: bool = False


ALGORITHMS = {
    "greedy": Algorithm("krho.heuristics.paper:greedy", revision=1),
    "dp": Algorithm("krho.heuristics.paper:dp", revision=1),
    "dp-star": Algorithm("krho.heuristics.paper:dp_star", revision=1),
    "dp-pc": Algorithm("krho.heuristics.paper:dp_pc", revision=1),
    "dp-pc-mh": Algorithm("krho.heuristics.paper:dp_pc_mh", revision=1),
    "dp-sa": Algorithm("krho.heuristics.paper:dp_sa", revision=1),
    "dp-sa-mh": Algorithm("krho.heuristics.paper:dp_sa_mh", revision=1),
    "dp-pc-sa-mh": Algorithm("krho.heuristics.paper:dp_pc_sa_mh", revision=1),
    "cover": Algorithm("krho.cover.cover:cover", revision=1),
    "ilp": Algorithm("krho.exact.ilp:ilp", revision=1, exact=True),
    "exact": Algorithm("krho.exact.exact:exact", revision=1, exact=True),
}
DEFAULT_ALGORITHM = "cover"


def heuristic_names() -> list[str]:
    """The algorithms that prove nothing, in the registry's order."""
    return [name for name, algorithm in ALGORITHMS.items() if not algorithm.exact]


def find_algorithm(name: str) -> Algorithm:
    """Look `name` up, or refuse it with the nearest known name."""
    return ALGORITHMS[one_of("algorithm", name, ALGORITHMS)]
