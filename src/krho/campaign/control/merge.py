"""Takes in another folder's records, and says where the two disagree."""

import logging
from collections.abc import Iterator
from pathlib import Path

from krho.campaign.store.folder import Folder
from krho.campaign.store.kept import Kept, kept_names, new_file
from krho.campaign.store.records import (
    Record,
    all_records,
    has_answer,
    read_record,
    set_aside,
    stored_keys,
    write_record,
)
from krho.errors import InputError, InvalidSolutionError
from krho.results.tables.consistency import contradictions

_INSTANCE = ("fingerprint", "directed", "k", "rho", "one_way", "ties")
_SHOWN = 20
_log = logging.getLogger(__name__)


def merge_records(other: Path, folder: Folder) -> tuple[int, int]:
    """Copy the records of `other`, with what they keep. Returns how many it took, and of how many.

    Where both have a run, ours stays, unless it has no answer and the other has one.
    """
    source = Folder(other)
    if not source.records.is_dir() and not source.archive.is_file():
        raise InputError(f"{other} has no folder records: give a result folder that was run")
    # All are read and compared first, so that a refusal leaves nothing half merged.
    offered = all_records(source)
    theirs = {key: record for key, record in offered.items() if record}
    ours = {key: one for key in sorted(stored_keys(folder)) if (one := read_record(folder, key))}
    placed = [
        record | {"algorithm": f"{record['algorithm']} in {place.root}"}
        for place, records in ((folder, ours), (source, theirs))
        for record in records.values()
    ]
    if clashes := [*contradictions(placed, _INSTANCE)]:
        raise InvalidSolutionError(_listed("nothing was merged, as a result is wrong", clashes))
    if differences := [*_differences(ours, theirs, other)]:
        _log.warning(_listed("runs differ that a seed should fix; this folder's stay", differences))
    taken = {
        key: record
        for key, record in theirs.items()
        if key not in ours or (has_answer(record) and not has_answer(ours[key]))
    }
    Kept(source).copy(kept_names(taken.values()), new_file(folder.solutions))
    for key, record in taken.items():
        if folder.record(key).exists():
            set_aside(folder, key)
        write_record(folder, key, record)
    return len(taken), len(offered)


def _differences(ours: dict[str, Record], theirs: dict[str, Record], other: Path) -> Iterator[str]:
    for key in sorted(ours.keys() & theirs.keys()):
        here, there = ours[key], theirs[key]
        if here["fingerprint"] != there["fingerprint"]:
            yield f"{_described(here)} ran on another graph of that name in {other}"
        elif _ran_freely(here) and _ran_freely(there) and here["shortcuts"] != there["shortcuts"]:
            sizes = f"{here['shortcuts']} shortcuts here, but {there['shortcuts']} in {other}"
            yield f"{_described(here)} gave {sizes}"


def _ran_freely(record: Record) -> bool:
    """Whether no limit decided its size. Older records of `cover` are `feasible` at their limit."""
    limit = record.get("time_limit") or float("inf")
    return record["status"] == "feasible" and record["seconds"] < limit


def _described(record: Record) -> str:
    return "{algorithm} on {graph} (k = {k}, rho = {rho})".format_map(record)


def _listed(heading: str, lines: list[str]) -> str:
    more = [f"and {len(lines) - _SHOWN:,} more"] * (len(lines) > _SHOWN)
    return "\n  ".join([f"{heading}:", *lines[:_SHOWN], *more])
