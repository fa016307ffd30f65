"""The files below a folder, also behind symbolic links."""

import logging
import os
from collections.abc import Iterator
from pathlib import Path

_log = logging.getLogger(__name__)


def visible_files(folder: Path) -> list[Path]:
    """All that is no folder and not hidden, sorted. Links back to a folder above are skipped."""
    return sorted(_walk(folder, frozenset())) if folder.is_dir() else []


def _walk(folder: Path, above: frozenset[Path]) -> Iterator[Path]:
    real = folder.resolve()
    if any(inner.is_relative_to(real) for inner in above):
        return
    for path in folder.iterdir():
        if path.name.startswith("."):
            continue
        if not path.is_dir():
            yield path
        elif os.access(path, os.R_OK | os.X_OK):
            yield from _walk(path, above | {real})
        else:
            _log.warning("skipped %s: no permission to read this folder", path)
