"""The table of claims for reading: as Markdown, and as one self-contained HTML page."""

import html
from collections.abc import Iterable, Iterator

import pandas as pd

from krho.results.analysis.claims.rules import DIFFERS, NOT_TESTED, REPRODUCED
from krho.results.figures.layout.labels import number
from krho.results.figures.text_tables import STYLE, Table

_Cells = tuple[str, ...]
_Categories = list[tuple[str, pd.Series, pd.Series]]

_TITLE = "The paper's claims"
_SECTIONS = {
    "small": "Small random graphs (k = 2, ρ = n−1)",
    "large": "Large random graphs (k = 3 to 5)",
    "real": "Real graphs (k = 3, ρ = n−1)",
    "theory": "Theory",
}
_HEADER = ("Claim", "Paper", "Ours (95% interval)", "Samples", "Verdict", "Note")
_CATEGORY_TITLE = "Real graphs by category: dp / dp-pc-sa-mh"
_CATEGORY_HEADER = (
    "Category",
    "Listed in 2017",
    "Mean",
    "Maximum",
    "All graphs",
    "Mean",
    "Maximum",
)
_STYLE = """\
.claims td:nth-child(1), .claims td:nth-child(6) { width: 30%; overflow-wrap: anywhere }
.claims td:nth-child(6), details { color: #444; font-size: 13px }
.reproduced td:nth-child(5) { background: #d9f0e3; font-weight: bold }
.differs td:nth-child(5) { background: #8a1c1c; color: white; font-weight: bold }
"""


def claims_markdown(claims: pd.DataFrame, categories: _Categories, warning: str) -> str:
    def table(heading: str, header: _Cells, rows: Iterable[_Cells]) -> list[str]:
        return ["", f"## {heading}", "", Table(header, list(rows), len(header)).markdown()]

    lines = [f"# {_TITLE}", "", _overview(claims, warning)]
    lines.append("`claims.csv` gives the statistic and the rule behind each verdict.")
    for heading, rows in _sections(claims):
        lines += table(heading, _HEADER, (_cells(row) for _, row in rows.iterrows()))
    if categories:
        lines += table(_CATEGORY_TITLE, _CATEGORY_HEADER, _category_cells(categories))
    return "\n".join(lines) + "\n"


def claims_html(claims: pd.DataFrame, categories: _Categories, warning: str) -> str:
    def table(heading: str, header: _Cells, rows: list[str], kind: str) -> list[str]:
        first = f"<tr><th>{'</th><th>'.join(header)}</th></tr>"
        return [f"<h2>{heading}</h2>", f'<table class="{kind}">', first, *rows, "</table>"]

    def line(cells: Iterable[str], attributes: str = "") -> str:
        return f"<tr{attributes}><td>{'</td><td>'.join(cells)}</td></tr>"

    lines = [
        f'<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{_TITLE}</title>',
        f"<style>{STYLE}{_STYLE}</style>\n<h1>{_TITLE}</h1>\n<p>{_overview(claims, warning)}</p>",
    ]
    for heading, section in _sections(claims):
        rows = []
        for _, row in section.iterrows():
            cells = [html.escape(cell) for cell in _cells(row)]
            method = html.escape(f"{row['statistic']}. {row['rule']}")
            cells[0] += f"<details><summary>Statistic and rule</summary>{method}</details>"
            rows.append(line(cells, f' class="{row["verdict"].replace(" ", "-")}"'))
        lines += table(heading, _HEADER, rows, "claims")
    if categories:
        rows = [line(map(html.escape, cells)) for cells in _category_cells(categories)]
        lines += table(_CATEGORY_TITLE, _CATEGORY_HEADER, rows, "categories")
    return "\n".join([*lines, "</html>\n"])


def _category_cells(categories: _Categories) -> Iterator[_Cells]:
    def cells(ratios: pd.Series) -> _Cells:
        values = (number(ratios.mean()), number(ratios.max())) if len(ratios) else ("–", "–")
        return str(len(ratios)), *values

    for name, listed, everything in categories:
        yield name, *cells(listed), *cells(everything)


def _overview(claims: pd.DataFrame, warning: str) -> str:
    verdicts = list(claims["verdict"])
    counts = (f"{name}: {verdicts.count(name)}" for name in (REPRODUCED, DIFFERS, NOT_TESTED))
    return f"{warning} Of {len(claims)} claims, {'; '.join(counts)}.".strip()


def _sections(claims: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    for experiment, heading in _SECTIONS.items():
        yield heading, claims[claims["experiment"] == experiment]


def _cells(row: pd.Series) -> _Cells:
    ours = number(row["our_value"]) if pd.notna(row["our_value"]) else "–"
    if pd.notna(row["ci_low"]):
        ours += f" ({number(row['ci_low'])} to {number(row['ci_high'])})"
    return row["claim"], row["paper_value"], ours, str(row["samples"]), row["verdict"], row["note"]
