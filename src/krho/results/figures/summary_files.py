"""Writes the summary tables and the claims."""

from pathlib import Path
from typing import Any

import pandas as pd

from krho.results.analysis import summaries
from krho.results.analysis.claims.real import ratios_by_category
from krho.results.analysis.claims.table import claims_table, real_evidence
from krho.results.analysis.questions import summaries as questions
from krho.results.analysis.results import Results
from krho.results.figures.claim_pages import claims_html, claims_markdown
from krho.results.figures.latex import solved_fractions_tex, theory_tex
from krho.results.tables import csv_tables as tables
from krho.runtime.files import atomic_path


def write_summaries(results: Results, output: Path) -> None:
    """Write the files of `catalog.SUMMARIES`."""
    small, large, everything = results["small"], results["large"], tables.EXPERIMENTS
    claims, categories = claims_table(results), ratios_by_category(real_evidence(results))
    _write_csv(output / "claims.csv", claims)
    for name, (table, experiments) in {
        "solved_fractions": (summaries.solved_fractions(small), ["small"]),
        "small_by_n": (summaries.small_by_n(small), ["small"]),
        "large_pooled": (summaries.against_baseline(large), ["large"]),
        "large_by_n": (summaries.against_baseline(large, "size"), ["large"]),
        "sweep": (summaries.sweep(results), ["small", "large"]),
        "real_by_band": (summaries.real_by_band(results["real"]), ["real"]),
        "real_by_category": (summaries.real_by_category(results["real"]), ["real"]),
        "certified": (questions.certified(results), ["large", "real"]),
        "stepping": (questions.stepping(results), ["small", "large", "real"]),
        "crossing": (questions.crossings(large), ["large"]),
        "growth": (questions.growths(large), ["large"]),
        "theory": (summaries.theory(results["theory"]), ["theory"]),
        "outcomes": (summaries.outcomes(results), [*everything]),
    }.items():
        is_partial = bool(results.partial(*experiments))
        _write_csv(output / "summaries" / f"{name}.csv", table.assign(partial=is_partial))
    for name, text in {
        "claims.md": claims_markdown(claims, categories, results.partial(*everything)),
        "claims.html": claims_html(claims, categories, results.partial(*everything)),
        "summaries/solved_fractions.tex": solved_fractions_tex(small, results.partial("small")),
        "summaries/theory.tex": theory_tex(results["theory"], results.partial("theory")),
    }.items():
        with atomic_path(output / name) as path:
            path.write_text(text, encoding="utf-8")


def _write_csv(path: Path, table: pd.DataFrame) -> None:
    rows = ({name: _cell(value) for name, value in row.items()} for row in table.to_dict("records"))
    tables.write_table(path, ["format_version", *table.columns], rows)


def _cell(value: Any) -> Any:
    if not isinstance(value, float):
        return None if value is pd.NA else value
    if pd.isna(value):
        return None
    return int(value) if value.is_integer() else float(f"{value:.7g}")
