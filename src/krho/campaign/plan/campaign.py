"""A campaign: its checked config, and the choices that are made once, at its start."""

import functools
import logging
import uuid
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace

from krho.algorithms import REGISTRY
from krho.campaign.config.contenders import Contender, contenders
from krho.campaign.config.settings import Config, at_size
from krho.campaign.plan import grid
from krho.campaign.plan.catalog import Catalog, catalog_versions, read_catalog
from krho.campaign.plan.sources import Source
from krho.campaign.plan.tasks import Run, Task
from krho.campaign.store.folder import RESULTS, Folder
from krho.campaign.store.provenance import current_commit
from krho.campaign.store.storage import digest, read_json, write_json
from krho.errors import InputError
from krho.runtime.files import file_checksum

# Graphs by when they are known: from the config alone, or once their files have been read.
GROUPS = ("built-in", "own", "real")

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Campaign:
    """Jobs read this from disk, so that editing a config never disturbs a running campaign.

    `start` names this start, and `versions` the catalogs. `checksums` has those of each entered
    algorithm's files, by path. `budget_mb` is the most memory that a job can be given.
    """

    config: Config
    solver: str
    revisions: dict[str, int]
    commit: str
    start: str
    versions: dict[str, str]
    checksums: dict[str, dict[str, str]] = field(default_factory=dict)
    budget_mb: int = 0

    @property
    def folder(self) -> Folder:
        """Where the results go."""
        return folder_of(self.config)

    @functools.cached_property
    def version(self) -> str:
        """Changes whenever other records, or another config, belong in the tables."""
        return digest(self.config, self.solver, self.revisions, self.versions, self._definitions)

    @functools.cached_property
    def contenders(self) -> dict[str, Contender]:
        """The algorithms that run, by name."""
        return contenders(self.config)

    def catalog(self, group: str) -> Catalog | None:
        """The graph files of a group, or None until they have been read."""
        if not self.versions.get(group):
            return Catalog()
        path = self.folder.catalog(group, self.versions[group])
        return read_catalog(path) if path.exists() else None

    def sources(self, group: str) -> list[tuple[str, Source]]:
        """Each (experiment, graph) of a group, as far as they are known."""
        if group == "built-in":
            models = [pair for pair in grid.model_sources(self.config) if pair[1].kind == "random"]
            return [*models, *grid.theory_sources(self.config)]
        graphs = (self.catalog(group) or Catalog()).graphs
        if group == "real":
            return [("real", grid.real_source(self.config, graph)) for graph in graphs]
        read = {graph.path: graph for graph in graphs}
        return [
            (experiment, _as_read(source, read.get(source.path, source)))
            for experiment, source in grid.model_sources(self.config)
            if source.kind == "file"
        ]

    def tasks(self, group: str) -> Iterator[Task]:
        """The tasks of a group, as far as they are known."""
        for experiment, source in self.sources(group):
            yield from self.tasks_on(experiment, source)

    def tasks_on(self, experiment: str, source: Source) -> Iterator[Task]:
        """The tasks on one graph."""
        chosen = grid.algorithms_on(self.config, experiment, source)
        section = self.config[experiment]
        sources = at_size(section.get("stepping_sources", 0), source.size)
        count = at_size(section.get("repetitions", self.config.get("repetitions", 1)), source.size)
        # Algorithms take turns, so that a slow spell of the machine hits them alike.
        runs = {
            self._run(one, limits.get("time_limit"), sources, repetition): limits
            for repetition in range(count)
            for name, limits in chosen.items()
            for one in self.contenders.values()
            if one.entry == name and (one.traits.solves or not repetition)
        }
        return grid.tasks_on(self.config, experiment, source, runs)

    def save(self) -> None:
        """Freeze the campaign for its jobs."""
        write_json(self.folder.campaign, asdict(self))

    def algorithm_version(self, name: str) -> str:
        """A short digest of the files that an entry depends on, or "" if there are none."""
        files = self.checksums.get(name)
        return digest([*files.values()])[:8] if files else ""

    def _run(
        self, contender: Contender, time_limit: float | None, stepping_sources: int, repetition: int
    ) -> Run:
        return Run(
            contender.name,
            self.revisions.get(contender.algorithm, 1),
            time_limit or contender.time_limit,
            (contender.solver or self.solver) if contender.traits.exact else None,
            self._definitions.get(contender.name, ""),
            stepping_sources if contender.traits.solves else 0,
            repetition,
        )

    @functools.cached_property
    def _definitions(self) -> dict[str, str]:
        """Resources say where a run is done, not what it gives, and so do not count."""
        return {
            name: digest(self.contenders[name].stated | {"resources": None}, [*files.values()])
            for name, files in self.checksums.items()
        }


def folder_of(config: Config) -> Folder:
    """The result folder that a config names."""
    return Folder(RESULTS / str(config.get("name")))


def new_campaign(config: Config) -> Campaign:
    """Settle what a checked config leaves open. Nothing is written."""
    running, checksum = contenders(config).values(), functools.cache(file_checksum)
    return Campaign(
        config,
        solver=_solver(config, any(one.traits.exact and not one.solver for one in running)),
        revisions={name: algorithm.revision for name, algorithm in REGISTRY.items()},
        commit=current_commit(),
        start=uuid.uuid4().hex[:8],
        versions=catalog_versions(config),
        checksums={
            one.name: {str(path): checksum(path) for path in one.watched_files()}
            for one in running
            if one.is_entry
        },
    )


def stored_campaign(folder: Folder) -> Campaign:
    """The campaign that was last started in `folder`."""
    if not folder.campaign.exists():
        raise InputError(f"no campaign has been started in {folder.root}")
    return Campaign(**read_json(folder.campaign))


def _as_read(source: Source, read: Source) -> Source:
    facts = ("checksum", "nodes", "edges", "fingerprint")
    return replace(source, **{name: getattr(read, name) for name in facts})


def _solver(config: Config, is_needed: bool) -> str:
    """`auto` keeps its first choice, so a licence that comes or goes reruns nothing."""
    folder = folder_of(config)
    if config["solver"] == "auto" and folder.campaign.exists():
        before = stored_campaign(folder)
        if before.config["solver"] == "auto" and before.solver != "auto":
            if is_needed:
                hint = "as auto chose at the first start: set solver in the config to change it"
                _log.info("the solver is %s, %s", before.solver, hint)
            return before.solver
    if not is_needed:
        return config["solver"]
    from krho.exact.backends.solvers import explain_solver

    solver, reason = explain_solver(config["solver"])
    if config["solver"] == "auto":
        _log.info("the solver is %s: %s", solver, reason)
    return solver
