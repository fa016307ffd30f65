"""Copies what a reader needs of a finished campaign to `results/published/`."""

import logging
import shutil
from pathlib import Path

from krho.campaign.store.folder import PROVENANCE, TABLES
from krho.errors import InputError
from krho.results.figures.catalog import FIGURES, SUMMARIES
from krho.results.tables.csv_tables import read_table
from krho.runtime.files import atomic_path

FIGURE_FILES = tuple(
    f"figures/{figure.name}.{ending}" for figure in FIGURES for ending in ("pdf", "png")
)

_ADVISED_BYTES = 10**7
_log = logging.getLogger(__name__)


def publish(results: Path, destination: Path) -> int:
    """Copy the config, provenance, tables and figures, and return their size in bytes."""
    names = (*PROVENANCE, *TABLES, *FIGURE_FILES, *SUMMARIES)
    _require(results, names, "run the campaign to its end first")
    progress = read_table(results / "tables" / "progress.csv")
    if (progress["finished"] < progress["planned"]).any():
        raise InputError(f"the tables in {results} are partial: run the campaign to its end first")
    if not has_current_figures(results):
        raise InputError(f"the figures in {results} are older than its tables: run it again")
    for name in names:
        (destination / name).parent.mkdir(parents=True, exist_ok=True)
        with atomic_path(destination / name) as temporary:
            shutil.copyfile(results / name, temporary)
    size = sum((destination / name).stat().st_size for name in names)
    if size > _ADVISED_BYTES:
        _log.warning("%s holds %.0f MB, which is much for a repository", destination, size / 1e6)
    return size


def has_current_figures(results: Path) -> bool:
    """Whether every figure is there, and was drawn after the tables were written."""
    try:
        gathered = max((results / name).stat().st_mtime for name in TABLES)
        return all((results / name).stat().st_mtime >= gathered for name in FIGURE_FILES)
    except FileNotFoundError:
        return False


def redraw(results: Path) -> None:
    """Draw the figures and claims of a result folder again, from its tables alone."""
    _require(results, TABLES, "give a result folder, such as results/published")
    from krho.results.figures.draw import draw_all

    draw_all(results / "tables", results)


def _require(results: Path, names: tuple[str, ...], advice: str) -> None:
    for name in names:
        if not (results / name).is_file():
            raise InputError(f"{results / name} is missing: {advice}")
