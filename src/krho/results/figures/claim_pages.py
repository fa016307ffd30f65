"""The table of claims for reading: as Markdown, and as one self-contained HTML page."""

import html
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from krho.results.analysis.claims.rules import DIFFERS, NOT_TESTED, REPRODUCED
from krho.results.figures.layout.labels import number
from krho.results.figures.text_tables import Table, html_page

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
_OF_RATIOS = ("Mean", "Maximum")
_CATEGORY_HEADER = ("Category", "Listed in 2017", *_OF_RATIOS, "All graphs", *_OF_RATIOS)
_STYLE = """\
.claims td:nth-child(1), .claims td:nth-child(6) { width: 30%; overflow-wrap: anywhere }
.claims td:nth-child(6), details { color: #444; font-size: 13px }
.reproduced td:nth-child(5) { background: #d9f0e3; font-weight: bold }
.differs td:nth-child(5) { background: #8a1c1c; color: white; font-weight: bold }
"""


def claim_pages(claims: pd.DataFrame, categories: _Categories, warning: str) -> dict[str, str]:
    """The text of each, by its file's name."""
    overview = _overview(claims, warning)
    hint = "`claims.csv` gives the statistic and the rule behind each verdict."
    markdown, page = [f"# {_TITLE}", f"{overview}\n{hint}"], [f"<p>{overview}</p>"]

    def add(heading: str, header: _Cells, rows: list[_Cells], kind: str, lines: list[str]) -> None:
        markdown.extend([f"## {heading}", Table(header, rows, len(header)).markdown()])
        first = f"<tr><th>{'</th><th>'.join(header)}</th></tr>"
        page.extend([f"<h2>{heading}</h2>", f'<table class="{kind}">', first, *lines, "</table>"])

    for experiment, heading in _SECTIONS.items():
        own = claims[claims["experiment"] == experiment].to_dict("records")
        add(heading, _HEADER, list(map(_cells, own)), "claims", list(map(_claim_line, own)))
    if rows := list(_category_cells(categories)):
        lines = [_line(map(html.escape, cells)) for cells in rows]
        add(_CATEGORY_TITLE, _CATEGORY_HEADER, rows, "categories", lines)
    return {
        "claims.md": "\n\n".join(markdown) + "\n",
        "claims.html": html_page(_TITLE, _STYLE, page),
    }


def _claim_line(row: dict[str, Any]) -> str:
    cells = [html.escape(cell) for cell in _cells(row)]
    method = html.escape(f"{row['statistic']}. {row['rule']}")
    cells[0] += f"<details><summary>Statistic and rule</summary>{method}</details>"
    return _line(cells, f' class="{row["verdict"].replace(" ", "-")}"')


def _line(cells: Iterable[str], attributes: str = "") -> str:
    return f"<tr{attributes}><td>{'</td><td>'.join(cells)}</td></tr>"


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


def _cells(row: dict[str, Any]) -> _Cells:
    ours = number(row["our_value"]) if pd.notna(row["our_value"]) else "–"
    if pd.notna(row["ci_low"]):
        ours += f" ({number(row['ci_low'])} to {number(row['ci_high'])})"
    return row["claim"], row["paper_value"], ours, str(row["samples"]), row["verdict"], row["note"]
