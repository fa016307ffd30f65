"""Takes in another folder's records, and says where the two disagree."""

import logging
from collections.abc import Iterator
from pathlib import Path

from krho.campaign.store.folder import Folder
from krho.campaign.store.kept import Kept, kept_names, new_file
from krho.campaign.store.records import Record, all_records, has_answer, set_aside, write_record
from krho.errors import InputError, InvalidSolutionError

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
    ours = {key: one for key, one in all_records(folder).items() if one and folder.records.exists()}
    if clashes := [*_contradictions(ours, theirs, "this folder", str(other))]:
        raise InvalidSolutionError(_listed("nothing was merged, as one folder is wrong", clashes))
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


def _contradictions(
    ours: dict[str, Record], theirs: dict[str, Record], here: str, there: str
) -> Iterator[str]:
    """A solution of one folder below a bound of the other. Two different optima are such a pair."""
    for solved, proved, solver, prover in (
        (ours, theirs, here, there),
        (theirs, ours, there, here),
    ):
        sized = [one for one in solved.values() if one["shortcuts"] is not None]
        least = {_instance(one): one for one in sorted(sized, key=lambda one: -one["shortcuts"])}
        for proof in proved.values():
            is_optimal, best = proof["status"] == "optimal", least.get(_instance(proof))
            floor = proof["shortcuts"] if is_optimal else proof.get("lower_bound") or 0
            if best and best["shortcuts"] < floor:
                yield (
                    f"{_described(proof)} proved {'an optimum' if is_optimal else 'a lower bound'} "
                    f"of {floor} in {prover}, but {best['algorithm']} found {best['shortcuts']} "
                    f"in {solver}"
                )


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


def _instance(record: Record) -> tuple[object, ...]:
    return tuple(record[column] for column in _INSTANCE)


def _described(record: Record) -> str:
    return "{algorithm} on {graph} (k = {k}, rho = {rho})".format_map(record)


def _listed(heading: str, lines: list[str]) -> str:
    more = [f"and {len(lines) - _SHOWN:,} more"] * (len(lines) > _SHOWN)
    return "\n  ".join([f"{heading}:", *lines[:_SHOWN], *more])
