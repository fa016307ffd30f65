"""The catalogs: graph files, read once before their jobs are planned, with their sizes."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from krho import __version__
from krho.campaign.config.settings import Config, repository_place
from krho.campaign.plan.grid import model_sources
from krho.campaign.plan.sources import BUNDLED, Source
from krho.campaign.store.folder import USER_GRAPHS
from krho.campaign.store.storage import digest, file_stamps, read_json, write_json
from krho.instances.repository.walk import visible_files

_FLAGS = ("weighted", "directed")


@dataclass(frozen=True)
class Catalog:
    """The graphs to run, those left out, and what the user should know about them."""

    graphs: list[Source] = field(default_factory=list)
    left_out: list[dict[str, Any]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def write_catalog(path: Path, catalog: Catalog) -> None:
    """Hand a catalog to the planner."""
    write_json(path, asdict(catalog))


def read_catalog(path: Path) -> Catalog:
    """Undo `write_catalog`."""
    fields = read_json(path)
    return Catalog([Source(**graph) for graph in fields.pop("graphs")], **fields)


def catalog_versions(config: Config) -> dict[str, str]:
    """The hashes in the names of the `repository`'s files, and of the `real` and `own` catalogs.

    Each changes with what its file is made from, and is empty if there are no such graphs.
    """
    real, repository, own = config["real"], _repository_version(config), own_sources(config)
    settings = [real.get(key) for key in ("bundled", "max_nodes", "reading", *_FLAGS)]
    return {
        "repository": repository,
        "real": digest(settings, repository, __version__, file_stamps(_user_files()))
        if real["enabled"]
        else "",
        "own": digest([(one.path, one.identity) for one in own], __version__) if own else "",
    }


def own_sources(config: Config) -> list[Source]:
    """The graphs that users' rules write."""
    return [source for _, source in model_sources(config) if source.kind == "file"]


def real_candidates(config: Config, fetched: list[dict[str, str]]) -> list[Source]:
    """NetworkX's graphs, the user's and the repository's, not yet read."""
    real = config["real"]
    bundled = [("bundled", "networkx", f"networkx/{name}", "") for name in BUNDLED]
    local = [
        ("file", "local", f"local/{path.relative_to(USER_GRAPHS)}", str(path))
        for path in _user_files()
    ]
    remote = [("file", file["model"], file["name"], file["path"]) for file in fetched]
    return [
        Source(kind, model, name, recipe=_reading(real, kind, name), path=path)
        for kind, model, name, path in [*(bundled if real["bundled"] else []), *local, *remote]
    ]


def needs_fetching(fetched: Path) -> bool:
    """Whether the repository's files are missing or changed, or one failed for a passing reason."""
    if not fetched.exists():
        return True
    last = read_json(fetched)
    stamps = file_stamps(Path(file["path"]) for file in last["files"])
    return stamps != last["stamps"] or any(left["transient"] for left in last["left_out"])


def _reading(real: Config, kind: str, name: str) -> dict[str, Any]:
    """A flag that is off is left out, so that stating a default changes no record's key."""
    stated = {flag: real.get(flag, False) for flag in _FLAGS} | real["reading"].get(name, {})
    if kind == "bundled":  # They are undirected, and no file is read.
        stated = {"weighted": stated["weighted"]}
    return {key: value for key, value in stated.items() if value or key not in _FLAGS}


def _repository_version(config: Config) -> str:
    real = config["real"]
    if not (real["enabled"] and real["repository"]["enabled"]):
        return ""
    places = [repository_place(config, key) for key in ("source", "archives")]
    local = [Path(place) for place in places if place]
    files = [path for place in local for path in (place, *place.glob("*/*")) if path.is_file()]
    return digest(real["repository"], places, real["max_nodes"], file_stamps(files))


def _user_files() -> list[Path]:
    return [path for path in visible_files(USER_GRAPHS) if path.is_file()]
