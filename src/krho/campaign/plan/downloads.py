"""The two steps that may use the network: selecting the repository's graphs, and fetching them."""

from dataclasses import asdict
from pathlib import Path

from krho.campaign.config.settings import Config, repository_place
from krho.campaign.store.folder import DOWNLOADS, Folder
from krho.campaign.store.storage import digest, file_stamps, read_json, write_json


def repository_version(config: Config, folder: Folder) -> str:
    """Names the files of both steps, or is empty if the repository is off.

    A name is passed over if its fetch met a passing failure or its files have changed since, so
    that Snakemake sees a missing output and fetches again.
    """
    real = config["real"]
    if not (real["enabled"] and real["repository"]["enabled"]):
        return ""
    places = [repository_place(config, key) for key in ("source", "archives")]
    local = [Path(place) for place in places if place]
    files = [path for place in local for path in (place, *place.glob("*/*")) if path.is_file()]
    version = digest(real["repository"], places, real["max_nodes"], file_stamps(files))
    while folder.fetched(version).exists() and _is_stale(folder.fetched(version)):
        version = digest(version)
    return version


def list_repository(config: Config, listing: Path) -> None:
    """Select the graphs under the node limit."""
    from krho.instances.repository.client import list_graphs

    real = config["real"]
    selection = list_graphs(
        repository_place(config, "source"),
        DOWNLOADS,
        max_nodes=real["max_nodes"],
        names=real["repository"]["names"],
        categories=real["repository"]["categories"],
        archives=repository_place(config, "archives") or None,
    )
    entries = [asdict(entry) for entry in selection.entries]
    write_json(listing, {"entries": entries, "left_out": [*map(asdict, selection.left_out)]})


def fetch_repository(listing: Path, fetched: Path) -> None:
    """Fetch the selected graphs, and note those that could not be."""
    from krho.instances.repository.client import Entry, LeftOut, fetch_all

    selection = read_json(listing)
    files, left_out = [], selection["left_out"]
    for result in fetch_all([Entry(**entry) for entry in selection["entries"]], DOWNLOADS):
        if isinstance(result, LeftOut):
            left_out.append(asdict(result))
        else:
            entry = result.entry
            files.append({"model": entry.category, "name": entry.key, "path": str(result.path)})
    stamps = file_stamps(Path(file["path"]) for file in files)
    write_json(fetched, {"files": files, "left_out": left_out, "stamps": stamps})


def _is_stale(path: Path) -> bool:
    fetched = read_json(path)
    stamps = file_stamps(Path(file["path"]) for file in fetched["files"])
    return stamps != fetched["stamps"] or any(left["transient"] for left in fetched["left_out"])
