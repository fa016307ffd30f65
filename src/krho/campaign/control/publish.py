"""Copies what a reader needs of a finished campaign to `results/published/`."""

import contextlib
import gzip
import logging
from dataclasses import replace
from pathlib import Path

from krho.campaign.config.settings import Config, overlaid
from krho.campaign.config.validation import check_config
from krho.campaign.plan.campaign import folder_of, new_campaign, stored_campaign
from krho.campaign.store.folder import PROVENANCE, TABLES, Folder
from krho.campaign.store.kept import KEPT_COLUMNS, Kept, new_file
from krho.campaign.store.records import archived
from krho.errors import InputError
from krho.results.figures.catalog import drawn_files
from krho.results.tables.csv_tables import EXPERIMENTS, read_table, stored_table
from krho.runtime.files import atomic_path

_ADVISED_BYTES, _SMALL_TABLE_BYTES = 10**7, 10**6
_log = logging.getLogger(__name__)


def publish(results: Path, destination: Path) -> int:
    """Copy the config, provenance, records, solutions, tables and figures, and return their bytes.

    If they are too much for a repository, the large tables are compressed.
    """
    names = (*PROVENANCE, *TABLES, *drawn_files(results))
    _require(results, names, "run the campaign to its end first")
    progress = read_table(results / "tables" / "progress.csv")
    if (progress["finished"] < progress["planned"]).any():
        raise InputError(f"the tables in {results} are partial: run the campaign to its end first")
    if not has_current_figures(results):
        raise InputError(f"the figures in {results} are older than its tables: run it again")
    contents = {name: (results / name).read_bytes() for name in names}
    contents[Folder(Path()).archive.name] = archived(Folder(results))
    is_large = sum(map(len, contents.values())) > _ADVISED_BYTES
    size = 0
    for stale in set(drawn_files(destination)).difference(names):
        (destination / stale).unlink(missing_ok=True)
    for name, content in contents.items():
        compress = is_large and name in TABLES and len(content) > _SMALL_TABLE_BYTES
        size += _write(content, destination / name, compress)
    size += _copy_kept(Folder(results), Folder(destination))
    if size > _ADVISED_BYTES:
        _log.warning("%s holds %.0f MB, which is much for a repository", destination, size / 1e6)
    return size


def warn_if_outdated(config: Config) -> None:
    """What is published is the last run, which an edit since then is not a part of."""
    last = stored_campaign(folder_of(config))
    with contextlib.suppress(InputError):  # The edit may be faulty, or an algorithm's file gone.
        check_config(config)
        if not config["real"]["repository"]["enabled"]:  # `--repository` need not be said again.
            used = {key: last.config["real"]["repository"][key] for key in ("enabled", "source")}
            config = overlaid(config, {"real": {"repository": used}})
        now = replace(new_campaign(config), solver=last.solver, versions=last.versions)
        if last.folder.gathered(now.version).exists():
            return
    _log.warning(
        "the config or an algorithm has changed since these results were made: "
        "to publish the new ones, run the campaign first"
    )


def has_current_figures(results: Path) -> bool:
    """Whether every figure is there, and was drawn after the tables were written."""
    try:
        gathered = max((results / name).stat().st_mtime for name in TABLES)
        drawn = [(results / name).stat().st_mtime for name in drawn_files(results)]
        return min(drawn, default=0) >= gathered
    except FileNotFoundError:
        return False


def redraw(results: Path) -> None:
    """Draw the figures and claims of a result folder again, from its tables alone."""
    _require(results, TABLES, "give a result folder, such as results/published")
    from krho.results.figures.draw import draw_all

    draw_all(results / "tables", results)


def _copy_kept(source: Folder, destination: Folder) -> int:
    """Only what the tables name, and not the solutions of earlier edits."""
    tables = (read_table(source.root / "tables" / f"{name}.csv") for name in EXPERIMENTS)
    names = {name for table in tables for column in KEPT_COLUMNS for name in table[column]}
    older, target = [*destination.solutions.glob("*.tar")], new_file(destination.solutions)
    Kept(source).copy(names, target)
    for path in older:
        path.unlink()
    return target.stat().st_size if target.exists() else 0


def _write(content: bytes, plain: Path, compress: bool) -> int:
    """Write `plain` or its compressed form, remove the other, and return the bytes written."""
    packed = plain.with_name(f"{plain.name}.gz")
    target, stale = (packed, plain) if compress else (plain, packed)
    target.parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(target) as temporary:
        temporary.write_bytes(gzip.compress(content, mtime=0) if compress else content)
    stale.unlink(missing_ok=True)
    return target.stat().st_size


def _require(results: Path, names: tuple[str, ...], advice: str) -> None:
    for name in names:
        if not stored_table(results / name).is_file():
            raise InputError(f"{results / name} is missing: {advice}")
