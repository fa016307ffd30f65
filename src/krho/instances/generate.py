"""One entry point for every generated graph."""

from typing import Any

from krho.errors import one_of, whole_number
from krho.graph.graph import Graph
from krho.instances.parameters import random_model
from krho.instances.random_graphs import random_graph


def generate(
    model: str, n: int, *, seed: int = 0, connectivity: str = "any", **parameters: Any
) -> Graph:
    """Generate an undirected, unweighted graph. The same arguments give the same graph."""
    seed = whole_number("seed", seed, 0)
    one_of("connectivity", connectivity, ("any", "connected", "largest"))
    return random_graph(random_model(model, n, parameters), seed, connectivity)
