"""The table of claims for reading: as Markdown, and as one self-contained HTML page."""

import html
import re
from collections.abc import Iterator

import pandas as pd

from krho.results.analysis.claims.rules import DIFFERS, NOT_TESTED, REPRODUCED
from krho.results.figures.layout.labels import number

_TITLE = "The paper's claims"
_SECTIONS = {
    "small": "Small random graphs (k = 2, ρ = n−1)",
    "large": "Large random graphs (k = 3 to 5)",
    "real": "Real graphs (k = 3, ρ = n−1)",
    "theory": "Theory",
}
_HEADER = ("Claim", "Paper", "Ours (95% interval)", "Samples", "Verdict", "Note")
_STYLE = """
body { font: 15px/1.4 system-ui, sans-serif; margin: 2em auto; max-width: 80em; padding: 0 1em }
table { border-collapse: collapse; width: 100% }
th, td { border-bottom: 1px solid #ccc; padding: .4em .6em; text-align: left; vertical-align: top }
td:nth-child(1), td:nth-child(6) { width: 30%; overflow-wrap: anywhere }
td:nth-child(6), details { color: #444; font-size: 13px }
.reproduced td:nth-child(5) { background: #d9f0e3; font-weight: bold }
.differs td:nth-child(5) { background: #8a1c1c; color: white; font-weight: bold }
"""


def claims_markdown(claims: pd.DataFrame, warning: str) -> str:
    def line(cells: tuple[str, ...]) -> str:
        return f"| {' | '.join(map(_markdown_text, cells))} |"

    lines = [f"# {_TITLE}", "", _overview(claims, warning)]
    lines.append("`claims.csv` gives the statistic and the rule behind each verdict.")
    for heading, rows in _sections(claims):
        lines += ["", f"## {heading}", "", line(_HEADER), "|---" * len(_HEADER) + "|"]
        lines += [line(_cells(row)) for _, row in rows.iterrows()]
    return "\n".join(lines) + "\n"


def claims_html(claims: pd.DataFrame, warning: str) -> str:
    lines = [
        f'<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{_TITLE}</title>',
        f"<style>{_STYLE}</style>\n<h1>{_TITLE}</h1>\n<p>{_overview(claims, warning)}</p>",
    ]
    for heading, rows in _sections(claims):
        lines.append(f"<h2>{heading}</h2>\n<table>\n<tr><th>{'</th><th>'.join(_HEADER)}</th></tr>")
        for _, row in rows.iterrows():
            cells = [html.escape(cell) for cell in _cells(row)]
            method = html.escape(f"{row['statistic']}. {row['rule']}")
            cells[0] += f"<details><summary>Statistic and rule</summary>{method}</details>"
            kind = row["verdict"].replace(" ", "-")
            lines.append(f'<tr class="{kind}"><td>{"</td><td>".join(cells)}</td></tr>')
        lines.append("</table>")
    return "\n".join([*lines, "</html>\n"])


def _overview(claims: pd.DataFrame, warning: str) -> str:
    verdicts = list(claims["verdict"])
    counts = (f"{name}: {verdicts.count(name)}" for name in (REPRODUCED, DIFFERS, NOT_TESTED))
    return f"{warning} Of {len(claims)} claims, {'; '.join(counts)}.".strip()


def _sections(claims: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    for experiment, heading in _SECTIONS.items():
        yield heading, claims[claims["experiment"] == experiment]


def _cells(row: pd.Series) -> tuple[str, ...]:
    ours = number(row["our_value"]) if pd.notna(row["our_value"]) else "–"
    if pd.notna(row["ci_low"]):
        ours += f" ({number(row['ci_low'])} to {number(row['ci_high'])})"
    return row["claim"], row["paper_value"], ours, str(row["samples"]), row["verdict"], row["note"]


def _markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", " ".join(text.split()))
