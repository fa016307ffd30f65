"""From a campaign's tables to all of its figures, summary tables and claims."""

import os
from pathlib import Path

from matplotlib.figure import Figure

from krho.results.analysis.results import Results, read_results
from krho.results.figures import catalog
from krho.results.figures.layout.images import save_images
from krho.results.figures.layout.sheet import Sheet, fill
from krho.results.figures.layout.style import our_settings
from krho.results.figures.study import write_study
from krho.results.figures.summary_files import write_summaries


def draw_all(tables_folder: str | os.PathLike[str], output_folder: str | os.PathLike[str]) -> None:
    """Write a study's files if the folder's config is one, and else the paper's."""
    write_all(read_results(Path(tables_folder)), Path(output_folder))


def write_all(results: Results, output: Path) -> None:
    """Write the files of the catalogue, and remove those of an earlier drawing that it lacks."""
    for folder in ("figures", "summaries"):
        (output / folder).mkdir(parents=True, exist_ok=True)
    before = [output / name for name in catalog.drawn_files(output)]
    written = (write_study if results.is_study else _write_reproduction)(results, output)
    for stale in set(before).difference(written):
        stale.unlink(missing_ok=True)


def draw(name: str, results: Results, sheet: Sheet) -> Figure:
    """One of the paper's figures, whole."""
    [entry] = [each for each in catalog.FIGURES if each.name == name]
    fill(sheet, entry, results)
    title = entry.title + (f" (the paper's {entry.paper_number})" if entry.paper_number else "")
    with our_settings():
        return sheet.finish(title, results.of(*entry.experiments).partial)


def _write_reproduction(results: Results, output: Path) -> list[Path]:
    write_summaries(results, output)
    written = [output / name for name in catalog.SUMMARIES]
    for entry in catalog.FIGURES:
        figure = draw(entry.name, results, Sheet())
        written += save_images(figure, output / "figures" / entry.name)
    return written
