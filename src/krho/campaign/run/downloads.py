"""The two steps that may use the network: selecting the repository's graphs, and fetching them."""

from dataclasses import asdict
from pathlib import Path

from krho.campaign.config.settings import Config, repository_place
from krho.campaign.store.folder import DOWNLOADS
from krho.campaign.store.storage import file_stamps, read_json, write_json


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
