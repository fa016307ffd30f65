"""The random models' parameters, checked before NetworKit sees them."""

import math
import numbers
from dataclasses import dataclass
from typing import Any

from krho.errors import InputError, one_of, whole_number
from krho.runtime.machine import require_memory

PARAMETERS = {
    "gilbert": ("average_degree",),
    "hyperbolic": ("average_degree", "gamma", "temperature"),
    "markov": ("average_degree", "gamma", "temperature", "switches"),
}
MAX_NODES = 10**7
MAX_EDGES = 5 * 10**7
_MAX_SWITCH_ATTEMPTS = 2 * 10**9
_BYTES_PER_ELEMENT = 300
# Neighbours' angles differ by about exp(−R/2), and past this their cosine rounds to 1.
_MAX_RADIUS = 35.0
_DEGREE_TOLERANCE = 0.01  # NetworKit's own


@dataclass(frozen=True)
class RandomModel:
    """A model with all its parameters. The defaults are the paper's."""

    name: str
    nodes: int
    average_degree: float = 3.0
    gamma: float = 3.0
    temperature: float = 0.0
    switches: float = 100.0

    @property
    def expected_edges(self) -> float:
        """About how many edges a draw has."""
        return self.nodes * self.average_degree / 2


def random_model(name: str, n: int, parameters: dict[str, Any]) -> RandomModel:
    """Check a user's parameters, and refuse those that NetworKit cannot serve."""
    known = PARAMETERS[one_of("model", name, PARAMETERS)]
    values = {
        one_of(f"{name} parameter", key, known): _number(key, value)
        for key, value in parameters.items()
    }
    nodes = whole_number("n", n, 1)
    require_size(nodes, 0)
    model = RandomModel(name, nodes, **values)
    if name != "gilbert":
        _check_hyperbolic(model)
    elif model.average_degree > nodes:
        raise InputError(f"the average degree ({model.average_degree:g}) exceeds n ({nodes})")
    require_size(nodes, model.expected_edges)
    if name == "markov" and model.switches * model.expected_edges > _MAX_SWITCH_ATTEMPTS:
        raise InputError(
            f"{model.switches:g} switches for each of {model.expected_edges:,.0f} edges exceed "
            f"the limit of {_MAX_SWITCH_ATTEMPTS:,} attempts"
        )
    return model


def require_size(nodes: int, edges: float) -> None:
    """Refuse a graph past the generators' limits, or too large for the free memory."""
    if nodes > MAX_NODES:
        raise InputError(f"the graph would exceed the limit of {MAX_NODES:,} nodes")
    if edges > MAX_EDGES:
        raise InputError(f"the graph would exceed the limit of {MAX_EDGES:,} edges")
    require_memory(_BYTES_PER_ELEMENT * (nodes + edges), "generating the graph", "lower n")


def _number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {value!r}")
    if not 0 <= value <= 1e18:  # type: ignore[operator]
        raise InputError(f"{name} must be a finite number of at least 0, not {value!r}")
    return float(value)


def _check_hyperbolic(model: RandomModel) -> None:
    degree, gamma, temperature = model.average_degree, model.gamma, model.temperature
    if not 2 < gamma <= 30:
        raise InputError(f"gamma must be above 2 and at most 30, not {gamma:g}")
    if temperature >= 1:
        raise InputError(f"the temperature must be below 1, not {temperature:g}")
    if degree < 0.1:
        raise InputError(f"the average degree must be at least 0.1, not {degree:g}")
    radius = _cold_radius(model.nodes, degree, gamma)
    if radius is None or degree >= model.nodes:
        raise InputError(
            f"no hyperbolic graph with n = {model.nodes} and gamma = {gamma:g} has an average "
            f"degree of {degree:g}: raise n or gamma, or lower the average degree"
        )
    if temperature > 0:
        radius -= 2 * math.log(math.sin(math.pi * temperature) / (math.pi * temperature))
    if radius > _MAX_RADIUS:
        raise InputError(
            "the hyperbolic disk would be too large for floating point: "
            "raise gamma or the average degree, or lower n or the temperature"
        )


def _cold_radius(nodes: int, degree: float, gamma: float) -> float | None:
    """The disk radius that NetworKit's bisection finds, or None where it would never end."""
    alpha = (gamma - 1) / 2
    scale = 2 / math.pi * ((gamma - 1) / (gamma - 2)) ** 2 * nodes
    slope = math.pi / 4 / alpha**2 - (math.pi - 1) / alpha + math.pi - 2
    guess = 2 * math.log(scale / degree)
    low, high = guess / 2, guess * 2
    for _ in range(60 if guess > 0 else 0):
        radius = (low + high) / 2
        correction = math.exp(-alpha * radius) * (alpha * radius / 2 * slope - 1)
        expected = scale * (math.exp(-radius / 2) + correction)
        if abs(expected - degree) < _DEGREE_TOLERANCE * 0.999:
            return radius
        low, high = (low, radius) if expected < degree else (radius, high)
    return None
