"""Reads graph files once before their jobs are planned, for their checksums and sizes."""

import logging
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from krho import __version__
from krho.campaign.config.settings import Config
from krho.campaign.plan.grid import model_sources
from krho.campaign.plan.sources import BUNDLED, Source, load_graph
from krho.campaign.store.folder import USER_GRAPHS, Folder
from krho.campaign.store.storage import digest, file_stamps, read_json, write_json
from krho.errors import InputError
from krho.instances.repository.walk import visible_files
from krho.runtime.files import file_checksum
from krho.runtime.machine import TooLargeError

_log = logging.getLogger(__name__)


def own_sources(config: Config) -> list[Source]:
    """The graphs that users' rules write."""
    return [source for _, source in model_sources(config) if source.kind == "file"]


def own_version(config: Config) -> str:
    """Names the catalog of the users' models, or is empty if they have no graphs."""
    sources = own_sources(config)
    return digest([(source.path, source.identity) for source in sources]) if sources else ""


def real_version(config: Config, repository: str) -> str:
    """Names the catalog of real graphs, or is empty if that experiment is off."""
    real = config["real"]
    settings = [real["bundled"], real["max_nodes"], real["reading"], repository, __version__]
    return digest(settings, file_stamps(_user_files())) if real["enabled"] else ""


def real_candidates(config: Config, fetched: list[dict[str, str]]) -> list[Source]:
    """NetworkX's graphs, the user's and the repository's, not yet read."""
    real = config["real"]
    bundled = [Source("bundled", "networkx", f"networkx/{name}") for name in BUNDLED]
    files = [
        {"model": "local", "name": f"local/{path.relative_to(USER_GRAPHS)}", "path": str(path)}
        for path in _user_files()
    ]
    return (bundled if real["bundled"] else []) + [
        Source(
            "file",
            file["model"],
            file["name"],
            recipe=real["reading"].get(file["name"], {}),
            path=file["path"],
        )
        for file in [*files, *fetched]
    ]


def write_own_catalog(config: Config, folder: Folder, path: Path) -> None:
    """A rule's unreadable graph is a fault of the rule, and fails."""
    graphs = [_measured(source, folder)[0] for source in own_sources(config)]
    write_json(path, {"graphs": [*map(asdict, graphs)], "left_out": []})


def write_real_catalog(config: Config, folder: Folder, fetched: Path | None, path: Path) -> None:
    """A real graph that cannot be used is listed with the reason, and stops nothing."""
    repository = read_json(fetched) if fetched else {"files": [], "left_out": []}
    graphs, left_out, limit = [], repository["left_out"], config["real"]["max_nodes"]
    for candidate in real_candidates(config, repository["files"]):
        try:
            source, all_nodes = _measured(candidate, folder)
        except (TooLargeError, MemoryError) as error:
            reason, detail = "too large", str(error) or "out of memory while reading"
        except (InputError, OSError) as error:
            reason, detail = "unreadable", str(error)
        else:
            if all_nodes >= limit:
                reason, detail = "too large", f"{all_nodes} nodes, and the limit is {limit}"
            elif source.edges == 0:
                reason, detail = "no edges", "it has no edge between two nodes"
            else:
                graphs.append(replace(source, size=source.nodes))
                continue
        if candidate.path:  # Tables get published, and a path belongs to one machine.
            detail = detail.replace(candidate.path, Path(candidate.path).name)
        _log.warning("left out %s: %s", candidate.name, detail)
        left_out.append({"graph": candidate.name, "reason": reason, "detail": detail})
    write_json(path, {"graphs": [*map(asdict, graphs)], "left_out": left_out})


def read_catalog(path: Path) -> tuple[list[Source], list[dict[str, Any]]]:
    """The graphs to run, and those left out."""
    catalog = read_json(path)
    return [Source(**graph) for graph in catalog["graphs"]], catalog["left_out"]


def _user_files() -> list[Path]:
    return [path for path in visible_files(USER_GRAPHS) if path.is_file()]


def _measured(source: Source, folder: Folder) -> tuple[Source, int]:
    """The source with its checksum and its component's size, and the nodes of the whole graph."""
    if source.kind == "file":
        source = replace(source, checksum=file_checksum(source.path))
    known = digest(source.name, source.checksum, source.recipe, __version__)
    cache = folder.work / "sizes" / f"{known}.json"
    if not cache.exists():
        from krho.graph.components import largest_component
        from krho.graph.read import read_graph

        is_file = source.kind == "file"
        whole = read_graph(source.path, **source.recipe) if is_file else load_graph(source)
        graph = largest_component(whole)
        write_json(cache, {"nodes": graph.nodes, "edges": graph.edges, "all_nodes": whole.nodes})
    sizes = read_json(cache)
    return replace(source, nodes=sizes["nodes"], edges=sizes["edges"]), sizes["all_nodes"]
