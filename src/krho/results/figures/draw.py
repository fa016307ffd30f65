"""From a campaign's tables to all of its figures, summary tables and claims."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.style
import pandas as pd
from matplotlib.figure import Figure

from krho.errors import InputError
from krho.results.analysis import summaries
from krho.results.analysis.claims.table import claims_table
from krho.results.analysis.results import Results
from krho.results.analysis.runs import Runs
from krho.results.figures import catalog
from krho.results.figures.claim_pages import claims_html, claims_markdown
from krho.results.figures.latex import solved_fractions_tex, theory_tex
from krho.results.figures.layout.images import save_pdf, save_png
from krho.results.figures.layout.sheet import Sheet
from krho.results.figures.layout.style import SETTINGS
from krho.results.figures.plots.against_exact import cover_optimum, unsolved
from krho.results.figures.plots.edge_blowup import edge_blowup
from krho.results.figures.plots.real_graphs import cover_real_graphs, real_graphs
from krho.results.figures.plots.regimes import cover_regimes, regimes, regimes_other_k
from krho.results.figures.plots.size_against_time import cover_time
from krho.results.figures.plots.solution_size import solution_size
from krho.results.figures.plots.solve_time import solve_time, time_against_ratio
from krho.results.figures.plots.theory import theory
from krho.results.figures.plots.worst_ratio import worst_ratio
from krho.results.tables import csv_tables as tables
from krho.results.tables.consistency import check_consistency
from krho.runtime.files import atomic_path

# Each figure's function, and the experiments that it shows.
_DRAWINGS: dict[str, tuple[Callable[[Results], Sheet], list[str]]] = {
    "solution_size": (solution_size, ["small"]),
    "worst_ratio": (worst_ratio, ["small"]),
    "solve_time": (solve_time, ["small"]),
    "edge_blowup": (edge_blowup, ["small"]),
    "time_against_ratio": (time_against_ratio, ["small"]),
    "regimes": (regimes, ["large"]),
    "real_graphs": (real_graphs, ["real"]),
    "regimes_other_k": (regimes_other_k, ["large"]),
    "unsolved": (unsolved, ["small"]),
    "cover_optimum": (cover_optimum, ["small"]),
    "cover_regimes": (cover_regimes, ["large"]),
    "cover_real_graphs": (cover_real_graphs, ["real"]),
    "cover_time": (cover_time, ["large", "real"]),
    "theory": (theory, ["theory"]),
}


def draw_all(tables_folder: str | os.PathLike[str], output_folder: str | os.PathLike[str]) -> None:
    """Write every file that `krho.results.figures.catalog` lists, whatever the tables hold."""
    results, output = read_results(Path(tables_folder)), Path(output_folder)
    for folder in ("figures", "summaries"):
        (output / folder).mkdir(parents=True, exist_ok=True)
    write_summaries(results, output)
    with matplotlib.style.context(["default", SETTINGS]):
        for entry in catalog.FIGURES:
            figure = draw(entry, results)
            save_png(figure, output / "figures" / f"{entry.name}.png")
            save_pdf(figure, output / "figures" / f"{entry.name}.pdf")


def draw(entry: catalog.Figure, results: Results) -> Figure:
    """One figure. Draw and save it under `style.SETTINGS`."""
    function, experiments = _DRAWINGS[entry.name]
    title = entry.title + (f" (the paper's {entry.paper_number})" if entry.paper_number else "")
    return function(results).finish(title, results.partial(*experiments))


def read_results(folder: Path) -> Results:
    """Open and check the tables of a result folder."""
    experiments = {}
    for name in tables.EXPERIMENTS:
        table = _read(folder / f"{name}.csv", tables.RUN_COLUMNS)
        check_consistency(table)
        experiments[name] = Runs.from_table(table)
    left_out = _read(folder / "left_out.csv", tables.LEFT_OUT_COLUMNS)
    return Results(experiments, left_out, _read(folder / "progress.csv", tables.PROGRESS_COLUMNS))


def write_summaries(results: Results, output: Path) -> None:
    """Write the files of `catalog.SUMMARIES`."""
    small, large, everything = results["small"], results["large"], tables.EXPERIMENTS
    claims = claims_table(results)
    _write_csv(output / "claims.csv", claims)
    for name, (table, experiments) in {
        "solved_fractions": (summaries.solved_fractions(small), ["small"]),
        "small_by_n": (summaries.small_by_n(small), ["small"]),
        "large_pooled": (summaries.against_baseline(large), ["large"]),
        "large_by_n": (summaries.against_baseline(large, "size"), ["large"]),
        "real_by_band": (summaries.real_by_band(results["real"]), ["real"]),
        "theory": (summaries.theory(results["theory"]), ["theory"]),
        "outcomes": (summaries.outcomes(results), [*everything]),
    }.items():
        is_partial = bool(results.partial(*experiments))
        _write_csv(output / "summaries" / f"{name}.csv", table.assign(partial=is_partial))
    for name, text in {
        "claims.md": claims_markdown(claims, results.partial(*everything)),
        "claims.html": claims_html(claims, results.partial(*everything)),
        "summaries/solved_fractions.tex": solved_fractions_tex(small, results.partial("small")),
        "summaries/theory.tex": theory_tex(results["theory"], results.partial("theory")),
    }.items():
        with atomic_path(output / name) as path:
            path.write_text(text, encoding="utf-8")


def _read(path: Path, columns: dict[str, str]) -> pd.DataFrame:
    if not path.is_file():
        raise InputError(f"there is no result table {path}")
    table = tables.read_table(path)
    if missing := [name for name in columns if name not in table]:
        raise InputError(f"{path} lacks the columns {', '.join(missing)}")
    return table


def _write_csv(path: Path, table: pd.DataFrame) -> None:
    rows = ({name: _cell(value) for name, value in row.items()} for row in table.to_dict("records"))
    tables.write_table(path, ["format_version", *table.columns], rows)


def _cell(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    if pd.isna(value):
        return None
    return int(value) if value.is_integer() else float(f"{value:.7g}")
