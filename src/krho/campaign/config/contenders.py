"""The algorithms that a campaign can name: ours, and the entries under `algorithms`."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from krho.algorithms import REGISTRY, Algorithm
from krho.campaign.config.settings import Config, heuristics_of, limited_runs
from krho.errors import InputError
from krho.external.command import program_files
from krho.external.locate import source_files
from krho.results.tables.csv_tables import EXPERIMENTS

# Without a limit, one hang would hold up the campaign for ever.
DEFAULT_TIME_LIMIT = 600
_UNKNOWN = Algorithm("", revision=1)


@dataclass(frozen=True)
class Contender:
    """One of our `algorithm`s with its options, a user's `function` or `command`, or the bound."""

    name: str
    algorithm: str = ""
    function: str = ""
    command: str = ""
    effort: float | None = None
    solver: str | None = None
    time_limit: float | None = None
    resources: dict[str, Any] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)

    @property
    def traits(self) -> Algorithm:
        """What the registry says. A user's own counts as a slow heuristic."""
        return REGISTRY.get(self.algorithm, _UNKNOWN)

    @property
    def is_entry(self) -> bool:
        """Whether the config defines it."""
        return self.name != self.algorithm

    @property
    def is_ours(self) -> bool:
        """Whether krho's code runs, so that an invalid solution is a fault of krho."""
        return bool(self.algorithm)

    @property
    def scheduler_resources(self) -> dict[str, Any]:
        """The resources that are passed on as they are, such as a partition."""
        ours = ("threads", "mem_mb", "runtime", "gurobi_licences")
        return {name: value for name, value in self.resources.items() if name not in ours}

    def watched_files(self) -> list[Path]:
        """The files whose bytes determine its results."""
        for name in self.files:
            if not Path(name).is_file():
                raise InputError(f"files: there is no file {name}")
        if self.is_ours:
            return [*map(Path, self.files)]
        found = source_files(self.function) if self.function else program_files(self.command)
        return [*found, *map(Path, self.files)]


def contender(config: Config, name: str) -> Contender:
    """The algorithm that `name` stands for in this config."""
    if (entry := config.get("algorithms", {}).get(name)) is None:
        return Contender(name, algorithm=name)
    defaults = {} if "algorithm" in entry else {"time_limit": DEFAULT_TIME_LIMIT}
    return Contender(name, **defaults | entry)


def contenders(config: Config) -> dict[str, Contender]:
    """Those that run in some experiment."""
    sections = [config[name] for name in EXPERIMENTS if config[name]["enabled"]]
    names = [
        name
        for section in sections
        for name in (*heuristics_of(config, section), *limited_runs(section))
    ]
    return {name: contender(config, name) for name in names}
