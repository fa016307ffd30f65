"""The paper's constructions as instances whose optimum is known."""

from typing import Any, NamedTuple

from krho.errors import one_of, whole_number
from krho.graph.graph import Graph
from krho.instances.models.gadgets import lower_bound_graph, pitchfork_leaves
from krho.instances.models.parameters import require_size
from krho.instances.models.reduction import Reduction, reduce_vertex_cover
from krho.instances.models.seeds import derive_seed

FAMILIES = ("lower-bound", "vertex-cover", "vertex-cover-small-rho")
_MAX_SOLVED_VERTICES = 50


class TheoryInstance(NamedTuple):
    """A graph and the problem that goes with it. The optimum is None where it is not computed."""

    graph: Graph
    k: int
    rho: int
    one_way: bool
    ties: str
    expected_optimum: int | None


def theory_instance(family: str, size: int, k: int = 3, seed: int = 0) -> TheoryInstance:
    """The lower-bound star on `size` nodes, or the reduction of a random graph on `size` vertices.

    The vertex cover's size comes from NetworkX, not from shortcuts, and only up to 50 vertices.
    """
    if one_of("family", family, FAMILIES) == "lower-bound":
        graph, rho = lower_bound_graph(size, k)
        return TheoryInstance(graph, k, rho, False, "any", 1)
    source = random_source(size, seed)
    reduction = family_reduction(family, source, k)
    optimum = _minimum_cover_size(source) if size <= _MAX_SOLVED_VERTICES else None
    return TheoryInstance(reduction.graph, k, reduction.rho, False, "any", optimum)


def family_reduction(family: str, source: Any, k: int, padding: int | None = None) -> Reduction:
    """The reduction of `source` in one of the two Vertex Cover families."""
    return reduce_vertex_cover(source, k, padding if family == "vertex-cover-small-rho" else 0)


def random_source(vertices: int, seed: int) -> Any:
    """A uniformly random NetworkX graph of average degree 3, or a complete one below 5 vertices."""
    import networkx as nx

    vertices, seed = whole_number("n", vertices, 2), whole_number("seed", seed, 0)
    require_size(vertices * pitchfork_leaves(vertices, 3), 0)
    return nx.gnm_random_graph(vertices, 3 * vertices // 2, seed=derive_seed("source", seed))


def _minimum_cover_size(source: Any) -> int:
    import networkx as nx

    _, independent = nx.max_weight_clique(nx.complement(source), weight=None)
    return len(source) - independent
