"""A record is one finished run, in a file of its own: it is there whole, or not at all.

Whatever changes the records also touches their folder, which is the input of `gather_tables`.
"""

import gzip
import os
import re
import uuid
from typing import Any

from krho.campaign.store.folder import Folder
from krho.campaign.store.storage import DamagedFileError, json_text, read_json, write_json
from krho.errors import InputError

Record = dict[str, Any]

_KEY = re.compile("[0-9a-f]{24}")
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
    return _if_whole(record)


def all_records(folder: Folder) -> dict[str, Record | None]:
    """By key, from the record files or else from the archive. A damaged one is None."""
    if folder.records.is_dir() or not folder.archive.is_file():
        return {key: read_record(folder, key) for key in sorted(stored_keys(folder))}
    try:
        records = read_json(folder.archive).get("records")
    except DamagedFileError:
        records = None
    # A key becomes a file's name.
    if not isinstance(records, dict) or not all(map(_KEY.fullmatch, records)):
        raise InputError(f"{folder.archive} is damaged: get a new copy of it")
    return {key: _if_whole(record) for key, record in records.items()}


def archived(folder: Folder) -> bytes:
    """The content of an archive of the records. Those of one graph are adjacent, to pack well."""
    records = [(key, record) for key, record in all_records(folder).items() if record]
    records.sort(key=lambda item: [item[1][name] for name in ("graph", "k", "rho", "algorithm")])
    return gzip.compress(json_text({"records": dict(records)}).encode(), mtime=0)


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


def has_answer(record: Record) -> bool:
    """Whether its run gave a solution or a bound."""
    return record["shortcuts"] is not None or record.get("lower_bound") is not None


def mark_changed(folder: Folder) -> None:
    """Make the tables due, also for a user's rule that asks for just one of them."""
    if folder.records.exists():
        os.utime(folder.records)


def _if_whole(record: Any) -> Record | None:
    return record if isinstance(record, dict) and record.keys() >= _REQUIRED else None
