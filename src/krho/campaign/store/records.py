"""A record is one finished run, in a file of its own: it is there whole, or not at all."""

from typing import Any

from krho.campaign.store.folder import Folder
from krho.campaign.store.storage import read_json, write_json

Record = dict[str, Any]


def finished_keys(folder: Folder) -> set[str]:
    """The keys of all records."""
    return {path.stem for path in folder.records.glob("*/*.json")}


def write_record(folder: Folder, key: str, record: Record) -> None:
    """Keep a run's result. A job that outlived its campaign may have been first, and then stays."""
    if not folder.record(key).exists():
        write_json(folder.record(key), record)


def read_record(folder: Folder, key: str) -> Record | None:
    """A run's result, or None if it has not finished."""
    try:
        return read_json(folder.record(key))
    except FileNotFoundError:
        return None
