"""The graphs of a campaign, as descriptions that are cheap to list."""

from dataclasses import dataclass, field
from typing import Any

BUNDLED = ("karate_club", "florentine_families", "davis_southern_women", "les_miserables")


@dataclass(frozen=True)
class Source:
    """One graph. `kind` is `random`, `file`, `bundled` (with NetworkX) or `theory`.

    `recipe` holds the arguments of its generator or reader. `nodes` and `edges` only size jobs,
    and are guesses until the graph has been read, which also gives its `fingerprint`.

    A model's graph has the `family` and `parameters` of its entry. The graphs of a sweep share
    their `name`s, so that a run keeps its record when a value becomes a list; `label` differs.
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
    fingerprint: str = ""
    family: str = ""
    parameters: dict[str, Any] | None = None
    label: str = ""

    @property
    def identity(self) -> tuple[Any, ...]:
        """All that determines the graph and the algorithms' seed, and nothing else."""
        return (self.kind, self.name, self.size, self.seed, self.recipe, self.checksum)

    @property
    def shown_name(self) -> str:
        """Its name in tables and messages, which no other graph of its experiment has."""
        return self.label or self.name
