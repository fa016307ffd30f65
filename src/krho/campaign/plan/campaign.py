"""A campaign: its checked config, and the choices that are made once, at its start."""

import uuid
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from krho.algorithms import ALGORITHMS
from krho.campaign.config.settings import Config
from krho.campaign.plan import grid
from krho.campaign.plan.catalog import own_version, read_catalog, real_version
from krho.campaign.plan.downloads import repository_version
from krho.campaign.plan.sources import Source
from krho.campaign.plan.tasks import Task
from krho.campaign.store.folder import RESULTS, Folder
from krho.campaign.store.provenance import current_commit
from krho.campaign.store.storage import digest, read_json, write_json
from krho.errors import InputError

# Graphs by when they are known: from the config alone, or once their files have been read.
GROUPS = ("built-in", "own", "real")


@dataclass(frozen=True)
class Campaign:
    """Jobs read this from disk, so that editing a config never disturbs a running campaign.

    `start` names this start. `versions` holds the hashes in the names of the files that describe
    the `repository` and the `own` and `real` graphs; each is empty if there are none.
    """

    config: Config
    solver: str
    revisions: dict[str, int]
    commit: str
    start: str
    versions: dict[str, str]

    @property
    def folder(self) -> Folder:
        """Where the results go."""
        return folder_of(self.config)

    @property
    def version(self) -> str:
        """Changes whenever the tables may."""
        return digest(self.config, self.solver, self.revisions, self.versions)

    def catalog(self, group: str) -> tuple[list[Source], list[dict[str, Any]]] | None:
        """The `own` or `real` graphs and those left out, or None until they have been read."""
        if not self.versions[group]:
            return [], []
        path = self.folder.catalog(group, self.versions[group])
        return read_catalog(path) if path.exists() else None

    def tasks(self, group: str) -> Iterator[Task]:
        """The tasks of a group, as far as they are known."""
        for experiment, source in self._sources(group):
            yield from grid.tasks_on(self, experiment, source)

    def save(self) -> None:
        """Freeze the campaign for its jobs."""
        write_json(self.folder.campaign, asdict(self))

    def _sources(self, group: str) -> list[tuple[str, Source]]:
        if group == "built-in":
            models = [pair for pair in grid.model_sources(self.config) if pair[1].kind == "random"]
            return [*models, *grid.theory_sources(self.config)]
        graphs, _ = self.catalog(group) or ([], [])
        if group == "real":
            return [("real", grid.real_source(self.config, graph)) for graph in graphs]
        read = {graph.path: graph for graph in graphs}
        return [
            (experiment, read.get(source.path, source))
            for experiment, source in grid.model_sources(self.config)
            if source.kind == "file"
        ]


def folder_of(config: Config) -> Folder:
    """The result folder that a config names."""
    return Folder(RESULTS / str(config.get("name")))


def new_campaign(config: Config) -> Campaign:
    """Check `config` and settle what it leaves open. Nothing is written."""
    from krho.campaign.config.validation import check_config  # Jobs are spared jsonschema.

    check_config(config)
    repository = repository_version(config, folder_of(config))
    return Campaign(
        config,
        solver=_solver(config),
        revisions={name: algorithm.revision for name, algorithm in ALGORITHMS.items()},
        commit=current_commit(),
        start=uuid.uuid4().hex[:8],
        versions={
            "repository": repository,
            "real": real_version(config, repository),
            "own": own_version(config),
        },
    )


def stored_campaign(folder: Folder) -> Campaign:
    """The campaign that was last started in `folder`."""
    if not folder.campaign.exists():
        raise InputError(f"no campaign has been started in {folder.root}")
    return Campaign(**read_json(folder.campaign))


def _solver(config: Config) -> str:
    """`auto` keeps its first choice, so a licence that comes or goes reruns nothing."""
    folder = folder_of(config)
    if config["solver"] == "auto" and folder.campaign.exists():
        before = stored_campaign(folder)
        if before.config["solver"] == "auto":
            return before.solver
    from krho.exact.backends.solvers import choose_solver

    return choose_solver(config["solver"])
