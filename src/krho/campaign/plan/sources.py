"""The graphs of a campaign, as descriptions that are cheap to list and that a job can load."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from krho.errors import InputError
from krho.runtime.files import file_checksum

if TYPE_CHECKING:
    from krho.graph.graph import Graph

BUNDLED = ("karate_club", "florentine_families", "davis_southern_women", "les_miserables")


@dataclass(frozen=True)
class Source:
    """One graph. `kind` is `random`, `file`, `bundled` (with NetworkX) or `theory`.

    `recipe` holds the arguments of its generator or reader. `nodes` and `edges` only size jobs,
    and are guesses until the graph has been read.
    """

    kind: str
    model: str
    name: str
    size: int = 0
    sample: int = 0
    seed: int = 0
    recipe: dict[str, Any] = field(default_factory=dict)
    path: str = ""
    checksum: str = ""
    nodes: int = 0
    edges: int = 0

    @property
    def identity(self) -> tuple[Any, ...]:
        """All that determines the graph and the algorithms' seed, and nothing else."""
        return (self.kind, self.name, self.size, self.seed, self.recipe, self.checksum)


def generate_file(source: Source) -> None:
    """Write a random graph, unless it is there. Its path is a hash of what determines it."""
    path = Path(source.path)
    if path.exists():
        return
    from krho.graph.write import write_graph
    from krho.instances.models.generate import generate

    graph = generate(source.model, source.size, seed=source.seed, **source.recipe)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_graph(graph, path)


def load_graph(source: Source) -> "Graph":
    """The largest component of a source that is not from the theory."""
    from krho.graph.read import read_graph

    if source.kind == "bundled":
        import networkx

        from krho.graph.convert import as_graph

        network = getattr(networkx, f"{source.name.removeprefix('networkx/')}_graph")()
        return as_graph(network, weighted=False)
    if source.kind == "random":
        generate_file(source)
        return read_graph(source.path)
    if file_checksum(source.path) != source.checksum:
        raise InputError(f"{source.path} changed while the campaign ran: run the campaign again")
    return read_graph(source.path, largest_component=True, **source.recipe)
