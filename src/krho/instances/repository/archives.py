"""The cache: each archive is kept beside a record of its source and checksum."""

import json
import logging
import zipfile
from pathlib import Path

from krho.instances.repository.download import Downloader, DownloadError
from krho.instances.repository.entries import Entry, Fetched, LeftOut, is_url
from krho.runtime.files import atomic_path, file_checksum, write_text

_FORMAT_VERSION = 1
_log = logging.getLogger(__name__)


def fetch(entry: Entry, cache: Path, downloader: Downloader) -> Fetched | LeftOut:
    """Get one graph's file, from the cache where it is there and unchanged."""
    record = _read_record(entry, cache)
    if is_url(entry.location):
        result = _fetch_remote(entry, cache, record, downloader)
    else:
        result = _fetch_local(entry)
    if isinstance(result, Fetched) and result.sha256 != record.get("sha256"):
        if "sha256" in record:
            _log.warning("%s has changed at its source since it was last fetched", entry.key)
        _write_record(entry, cache, sha256=result.sha256)
    return result


def remember_failure(entry: Entry, cache: Path, failure: LeftOut) -> None:
    """Record a lasting failure of a download, so that a rerun does not ask again."""
    if is_url(entry.location) and not failure.transient and not _read_record(entry, cache):
        _write_record(entry, cache, reason=failure.reason, detail=failure.detail)


def _fetch_local(entry: Entry) -> Fetched | LeftOut:
    path = Path(entry.location)
    try:
        if not path.is_file():
            return LeftOut(entry.key, "missing", "no such file")
        return Fetched(entry, path, file_checksum(path))
    except OSError as error:
        return LeftOut(entry.key, "unreadable", error.strerror or str(error))


def _fetch_remote(
    entry: Entry, cache: Path, record: dict[str, str], downloader: Downloader
) -> Fetched | LeftOut:
    archive = cache / "archives" / f"{entry.key}.zip"
    if "reason" in record:
        return LeftOut(entry.key, record["reason"], record.get("detail", ""))
    changed = False
    if "sha256" in record and archive.is_file():
        if file_checksum(archive) == record["sha256"]:
            return Fetched(entry, archive, record["sha256"])
        changed = True
        _log.warning("%s no longer matches its checksum; downloading it again", archive)
    archive.parent.mkdir(parents=True, exist_ok=True)
    try:
        with atomic_path(archive) as partial:
            _check_zip(partial, whole=downloader.download(entry.location, partial))
    except DownloadError as error:
        if changed:
            detail = f"the kept archive fails its checksum, and the download failed: {error.detail}"
            return LeftOut(entry.key, "changed", detail, error.transient)
        return LeftOut(entry.key, error.reason, error.detail, error.transient)
    return Fetched(entry, archive, file_checksum(archive))


def _check_zip(path: Path, *, whole: bool) -> None:
    """Look at the directory alone. The reader unpacks, in memory and within its own limit."""
    try:
        zipfile.ZipFile(path).close()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        with path.open("rb") as file:
            began_as_zip = file.read(2) == b"PK"
        # A maintenance page, or a cut that no length reveals, may be gone by the next run.
        detail = "a damaged zip archive" if began_as_zip else "a page or text, not a zip archive"
        raise DownloadError("corrupt", detail, transient=not (whole and began_as_zip)) from None


def _record_path(entry: Entry, cache: Path) -> Path:
    return cache / "archives" / f"{entry.key}.json"


def _read_record(entry: Entry, cache: Path) -> dict[str, str]:
    """The entry's record; empty if there is none, or it is damaged or of another source."""
    try:
        record = json.loads(_record_path(entry, cache).read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return record if isinstance(record, dict) and record.get("location") == entry.location else {}


def _write_record(entry: Entry, cache: Path, **facts: str) -> None:
    record = {"format_version": _FORMAT_VERSION, "location": entry.location, **facts}
    write_text(_record_path(entry, cache), json.dumps(record, indent=2) + "\n")
