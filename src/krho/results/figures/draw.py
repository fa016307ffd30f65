"""From a campaign's tables to all of its figures, summary tables and claims."""

import os
from pathlib import Path

from matplotlib.figure import Figure

from krho.results.analysis.results import Results, read_results
from krho.results.figures import inventory
from krho.results.figures.layout.images import save_images
from krho.results.figures.layout.sheet import Sheet, fill
from krho.results.figures.layout.style import our_settings
from krho.results.figures.study import write_study
from krho.results.figures.summary_files import write_summaries


def draw_all(tables_folder: str | os.PathLike[str], output_folder: str | os.PathLike[str]) -> None:
    """Write a study's files if the folder's config is one, and else the paper's."""
    write_all(read_results(Path(tables_folder)), Path(output_folder))


def write_all(results: Results, output: Path, has_figures: bool = False) -> None:
    """Write the files of the inventory, and remove those of an earlier drawing that it lacks.

    With `has_figures`, `write_figure` has already written the paper's.
    """
    for folder in ("figures", "summaries"):
        (output / folder).mkdir(parents=True, exist_ok=True)
    before = [output / name for name in inventory.drawn_files(output)]
    if results.is_study:
        written = write_study(results, output)
    else:
        write_summaries(results, output)
        for entry in () if has_figures else inventory.FIGURES:
            write_figure(entry.name, results, output)
        written = [output / name for name in inventory.paper_files()]
    for stale in set(before).difference(written):
        stale.unlink(missing_ok=True)


def draw(name: str, results: Results) -> Figure:
    """A figure, whole."""
    entry = inventory.ENTRIES[name]
    fill(sheet := Sheet(), entry, results)
    title = entry.title + (f" (the paper's {entry.paper_number})" if entry.paper_number else "")
    with our_settings():
        return sheet.finish(title, results.of(*entry.experiments).partial)


def write_figure(name: str, results: Results, output: Path) -> None:
    """One of the paper's, which needs only the results of its own experiments."""
    save_images(draw(name, results), output / "figures" / name)
