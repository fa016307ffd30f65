"""A record is one finished run, in a file of its own: it is there whole, or not at all.

Whatever changes the records also touches their folder, which is the input of `gather_tables`.
"""

import os
import uuid
from typing import Any

from krho.campaign.store.folder import Folder
from krho.campaign.store.storage import DamagedFileError, read_json, write_json

Record = dict[str, Any]

_REQUIRED = {
    *("model", "graph", "size", "sample", "seed", "n", "m", "directed", "fingerprint"),
    *("k", "rho", "rho_rule", "one_way", "ties", "algorithm", "revision"),
    *("shortcuts", "seconds", "status", "threads", "host", "versions", "commit"),
}


def stored_keys(folder: Folder) -> set[str]:
    """The keys of all record files, whole or not."""
    return {path.stem for path in folder.records.glob("*/*.json")}


def read_record(folder: Folder, key: str) -> Record | None:
    """A run's result, or None if there is none or its file is damaged."""
    try:
        record = read_json(folder.record(key))
    except (FileNotFoundError, DamagedFileError):
        return None
    return record if record.keys() >= _REQUIRED else None


def write_record(folder: Folder, key: str, record: Record) -> None:
    """Keep a run's result. A job that outlived its campaign may have been first, and then stays."""
    if not folder.record(key).exists():
        write_json(folder.record(key), record)
        mark_changed(folder)


def set_aside(folder: Folder, key: str) -> None:
    """Move a record out of the way, so that its run is done again."""
    folder.set_aside.mkdir(exist_ok=True)
    folder.record(key).rename(folder.set_aside / f"{key}-{uuid.uuid4().hex[:8]}.json")
    mark_changed(folder)


def mark_changed(folder: Folder) -> None:
    """Make the tables due, also for a user's rule that asks for just one of them."""
    if folder.records.exists():
        os.utime(folder.records)
