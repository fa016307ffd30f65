"""One entry point for every generated graph."""

from typing import Any

from krho.errors import InputError, one_of, whole_number
from krho.graph.graph import Graph
from krho.instances.models.gadgets import lower_bound_graph
from krho.instances.models.parameters import PARAMETERS, random_model
from krho.instances.models.random_graphs import random_graph
from krho.instances.models.theory import FAMILIES, family_reduction, random_source


def generate(
    model: str, n: int, *, seed: int = 0, connectivity: str = "any", **parameters: Any
) -> Graph:
    """Generate an undirected, unweighted graph. The same arguments give the same graph.

    Parameters
    ----------
    model : str
        - `gilbert`: G(n, p) with p = `average_degree` / n.
        - `hyperbolic`: a random hyperbolic graph, whose degrees follow a power law.
        - `markov`: a hyperbolic graph after random edge switches, which keep the degrees.
        - `lower-bound`, `vertex-cover`, `vertex-cover-small-rho`: the paper's constructions, from
          a star or a random graph on n nodes. `theory_instance` gives their ρ as well.
    n : int
        The number of nodes; for a construction, that of the graph from which it starts.
    seed : int, default 0
        Fixes every random choice.
    connectivity : {"any", "connected", "largest"}, default "any"
        For a random model: keep the draw, redraw until it is connected, or keep its largest
        component.
    **parameters
        `average_degree` (3) for the random models; the exponent `gamma` (3) and `temperature` (0)
        for `hyperbolic` and `markov`; `switches` (100 attempts per edge) for `markov`; `k` (3) for
        the constructions; and `padding` for `vertex-cover-small-rho`, as in `reduce_vertex_cover`.

    Returns
    -------
    Graph
        Its labels are integers from 0.

    Raises
    ------
    InputError
        If the model or a parameter is unknown or out of range, or the graph would be too large.

    Examples
    --------
    >>> import krho
    >>> graph = krho.generate("hyperbolic", 200, average_degree=5, seed=1)
    >>> graph.nodes, graph.directed
    (200, False)
    """
    seed = whole_number("seed", seed, 0)
    one_of("connectivity", connectivity, ("any", "connected", "largest"))
    if one_of("model", model, [*PARAMETERS, *FAMILIES]) in PARAMETERS:
        return random_graph(random_model(model, n, parameters), seed, connectivity)
    check_gadget_parameters(model, connectivity, parameters)
    k = parameters.get("k", 3)
    if model == "lower-bound":
        return lower_bound_graph(n, k)[0]
    return family_reduction(model, random_source(n, seed), k, parameters.get("padding")).graph


def check_gadget_parameters(model: str, connectivity: str, parameters: dict[str, Any]) -> None:
    """Refuse what does not apply to the construction `model`."""
    if connectivity != "any":
        raise InputError(f"connectivity applies to the random models, not to {model}")
    known = ("k", "padding") if model == "vertex-cover-small-rho" else ("k",)
    for name in parameters:
        one_of(f"{model} parameter", name, known)
