"""The paper's three random models, drawn by NetworKit."""

import itertools
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from krho.errors import InputError
from krho.graph.graph import Graph, build_graph
from krho.instances.models.parameters import RandomModel
from krho.instances.models.seeds import derive_seed
from krho.runtime.progress import progress_bar

# Redrawing is bounded by work, not by time, so that a seed succeeds or fails on every machine.
_REDRAWN_ELEMENTS = 5 * 10**6
_FEWEST_DRAWS, _MOST_DRAWS = 5, 50_000
_HOPELESS_ISOLATED_NODES = 15  # A Gilbert graph then has none with probability about exp(−15).
_ADVICE = "take the largest component instead (connectivity 'largest'), or raise the average degree"

_networkit_lock = threading.Lock()


def random_graph(model: RandomModel, seed: int, connectivity: str) -> Graph:
    """Draw one graph on the nodes 0 … n−1."""
    if connectivity == "connected":
        _refuse_hopeless(model)
    with _seeded_networkit(seed) as networkit:
        if connectivity == "connected":
            drawn = _draw_connected(networkit, model)
        else:
            drawn = _switch(networkit, model, _generator(networkit, model).generate())
        if connectivity == "largest":
            components = networkit.components.ConnectedComponents
            drawn = components.extractLargestConnectedComponent(drawn, True)
    ends = np.fromiter(itertools.chain.from_iterable(drawn.iterEdges()), np.int64)
    return build_graph(drawn.numberOfNodes(), ends[::2], ends[1::2])


@contextmanager
def _seeded_networkit(seed: int) -> Iterator[Any]:
    """NetworKit on one thread, as its graphs depend on the thread count. Both are global."""
    import networkit  # Takes seconds, so bad parameters are refused first.

    with _networkit_lock:
        threads = networkit.getMaxNumberOfThreads()
        networkit.setNumberOfThreads(1)
        try:
            networkit.setSeed(derive_seed("networkit", seed), False)
            yield networkit
        finally:
            networkit.setNumberOfThreads(threads)


def _generator(networkit: Any, model: RandomModel) -> Any:
    if model.name == "gilbert":
        probability = model.average_degree / model.nodes
        return networkit.generators.ErdosRenyiGenerator(model.nodes, probability)
    return networkit.generators.HyperbolicGenerator(
        model.nodes, model.average_degree, model.gamma, model.temperature
    )


def _switch(networkit: Any, model: RandomModel, drawn: Any) -> Any:
    if model.name != "markov":
        return drawn
    shuffle_first = False  # The model is the chain alone.
    chain = networkit.randomization.EdgeSwitching(drawn, model.switches, shuffle_first)
    chain.run()
    return chain.getGraph()


def _refuse_hopeless(model: RandomModel) -> None:
    if model.name != "gilbert" or model.nodes == 1:
        return
    isolated = model.nodes * math.pow(1 - model.average_degree / model.nodes, model.nodes - 1)
    if isolated > _HOPELESS_ISOLATED_NODES:
        raise InputError(
            f"a gilbert graph with n = {model.nodes} has about {isolated:,.0f} isolated nodes, "
            f"so it is almost never connected: {_ADVICE}"
        )


def _draw_connected(networkit: Any, model: RandomModel) -> Any:
    affordable = int(_REDRAWN_ELEMENTS / (model.nodes + model.expected_edges))
    draws = min(max(affordable, _FEWEST_DRAWS), _MOST_DRAWS)
    generator = _generator(networkit, model)
    with progress_bar("drawing until connected", draws) as advance:
        for _ in range(draws):
            drawn = generator.generate()
            # Switching costs 30 draws and keeps the degrees, so these are tested before it.
            if _degrees_can_connect(drawn):
                drawn = _switch(networkit, model, drawn)
                if networkit.components.ConnectedComponents(drawn).run().numberOfComponents() == 1:
                    return drawn
            advance(1)
    raise InputError(
        f"none of {draws:,} {model.name} graphs with n = {model.nodes} was connected: {_ADVICE}"
    )


def _degrees_can_connect(drawn: Any) -> bool:
    nodes = drawn.numberOfNodes()
    enough_edges = drawn.numberOfEdges() >= nodes - 1
    return nodes == 1 or (enough_edges and all(map(drawn.degree, range(nodes))))
