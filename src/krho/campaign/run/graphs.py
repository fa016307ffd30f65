"""From the description of a graph to the graph."""

import hashlib

from krho.campaign.plan.sources import Source
from krho.errors import InputError, NoWeightsError
from krho.graph.components import largest_component
from krho.graph.convert import as_graph
from krho.graph.graph import Graph
from krho.graph.read import read_graph
from krho.runtime.files import file_checksum


def whole_graph(source: Source) -> Graph:
    """All components of a source that is not from the theory."""
    if source.kind == "random":
        return read_graph(source.path)
    if source.kind == "file":
        return read_graph(source.path, **source.recipe)
    import networkx

    network = getattr(networkx, f"{source.name.removeprefix('networkx/')}_graph")()
    if source.recipe.get("weighted") and not networkx.is_weighted(network):
        raise NoWeightsError(f"{source.name} has no weights")
    return as_graph(network, weighted=source.recipe.get("weighted", False))


def load_graph(source: Source) -> Graph:
    """The graph that is solved: the largest component."""
    if source.kind == "file" and file_checksum(source.path) != source.checksum:
        raise InputError(f"{source.path} changed while the campaign ran: run the campaign again")
    graph = whole_graph(source)
    return largest_component(graph) if source.kind == "file" else graph


def fingerprint(graph: Graph) -> str:
    """Tells whether two rows were measured on the same graph."""
    arrays = (graph.offsets, graph.heads, graph.weights)
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()[:16]
