"""Writes a study: each panel at the width of a column, the tables, and one page with all of it."""

import base64
import html
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from krho.results.analysis import evaluation
from krho.results.analysis.results import Results
from krho.results.figures import inventory
from krho.results.figures.layout import fonts, labels
from krho.results.figures.layout.bare import ColumnSheet
from krho.results.figures.layout.images import save_images
from krho.results.figures.layout.sheet import fill
from krho.results.figures.study_tables import StudyTable, study_tables
from krho.results.figures.text_tables import html_page, markdown_text
from krho.results.tables.csv_tables import write_summary, write_table
from krho.runtime.files import write_text

_STYLE = """
.number { text-align: right }
.wide td { white-space: nowrap }
.wide { overflow: auto; max-height: 40em }
.notice { color: #B00020; font-weight: bold }
.panels { display: flex; flex-wrap: wrap; align-items: flex-end; gap: 1em 2em }
.panels figure { margin: 0; width: 25em; max-width: 100% }
.panels figure img { width: 100%; margin: 0 }
figcaption { color: #444; font-size: 13px }
"""
_CAPTIONS = ("figure", "title", "panel", "caption")
_DOTS_PER_INCH = 200


def write_study(results: Results, output: Path) -> list[Path]:
    """Return the files that it wrote. A figure that has nothing to show is not among them."""
    tables, warnings = study_tables(results.runs, results.view), notices(results)
    written = write_study_tables(results, tables, output)
    first, *others = tables.values()
    page = [
        *(f'<p class="notice">{html.escape(text)}</p>' for text in warnings),
        _paragraph(_overview(results)),
        _table(first),
        *_figures(results, output, written),
        *map(_table, others),
    ]
    write_text(output / inventory.STUDY_PAGE, html_page("Study", _STYLE, page))
    return [*written, output / inventory.STUDY_PAGE]


def write_study_tables(results: Results, tables: dict[str, StudyTable], output: Path) -> list[Path]:
    """Each as CSV, Markdown and LaTeX. Nothing in them depends on this machine."""
    written = []
    for name, table in tables.items():
        csv, md, tex = (output / "summaries" / f"{name}.{end}" for end in ("csv", "md", "tex"))
        write_summary(csv, table.values.assign(partial=bool(results.partial)))
        notes = map(markdown_text, [*_caveats(results), f"{table.caption} {table.note}"])
        write_text(md, "\n\n".join([*notes, table.text.markdown()]) + "\n")
        write_text(tex, table.text.latex([results.partial, table.note]))
        written += [csv, md, tex]
    return written


def notices(results: Results) -> list[str]:
    """What a reader must know before trusting the numbers and the figures."""
    runs, found = results.runs, _caveats(results)
    texts = [*runs.algorithms, *(variant.name for variant in runs.whole.variants if variant.swept)]
    texts += results.view.labels.values()
    for name in [name for name in texts if fonts.drawable(name) != name][:1]:
        drawn = fonts.drawable(name)
        advice = "install a font with its characters, and clear matplotlib's cache"
        found.append(f"The figures write {name} as {drawn}: {advice}.")
    return found


def _caveats(results: Results) -> list[str]:
    runs = results.runs
    found = [results.partial, *results.notices, labels.processors(runs, runs.algorithms)]
    if runs.algorithms and results.baseline not in ("", stand_in := evaluation.baseline_of(runs)):
        found.append(f"The baseline {results.baseline} has no solution here, so it is {stand_in}.")
    if lacking := [name for name in results.view.measures if not runs.measured(name).count().any()]:
        found.append(f"No run has a value of {', '.join(lacking)}.")
    return list(filter(None, found))


def _overview(results: Results) -> str:
    runs = results.runs
    if not runs:
        return "Nothing has run. The config must name algorithms, and models or real graphs."
    rows = runs.repetitions[runs.repetitions["algorithm"].isin(runs.algorithms)]
    counts = {
        "Algorithms": len(runs.algorithms),
        "instances": len(runs),
        "repetitions": labels.span(rows.groupby(["instance", "algorithm"]).size()),
        "runs": len(rows),
    }
    sentences = (
        ", ".join(f"{name}: {count}" for name, count in counts.items()) + ".",
        labels.conditions(runs),
        labels.failures(runs, runs.algorithms),
        labels.left_out(results.left_out) if len(results.left_out) else "",
    )
    return " ".join(filter(None, sentences))


def _figures(results: Results, output: Path, written: list[Path]) -> Iterator[str]:
    captions = []
    counts: Counter[str] = Counter()
    for entry in inventory.STUDY_FIGURES:
        fill(sheet := ColumnSheet(), entry, results)
        if not (panels := sheet.titled_panels()):
            continue
        caption = f"{'' if entry in inventory.FIGURES else entry.caption} {sheet.text}".strip()
        yield f'<h2>{html.escape(entry.title)}</h2>\n<div class="panels">'
        for title, ax in panels:
            name = "-".join(filter(None, [entry.name, sheet.suffixes.get(ax)]))
            counts[name.lower()] += 1  # Some file systems ignore the case.
            name += f"-{counts[name.lower()]}" * (counts[name.lower()] > 1)
            figure = sheet.finish_panel(ax, results.partial)
            png, pdf = save_images(figure, output / "figures" / name, _DOTS_PER_INCH)
            written += [png, pdf]
            captions.append(dict(zip(_CAPTIONS, (name, entry.title, title, caption), strict=True)))
            image, title = base64.b64encode(png.read_bytes()).decode(), html.escape(title)
            yield f'<figure><img alt="{title}" src="data:image/png;base64,{image}">'
            yield f"<figcaption><code>{name}.pdf</code>: {title}</figcaption></figure>"
        yield "</div>"
        yield _paragraph(caption)
    written.append(output / inventory.STUDY_PANELS)
    write_table(written[-1], ["format_version", *_CAPTIONS], captions)


def _table(table: StudyTable) -> str:
    if not table.text.rows:
        return ""
    body = f'<div class="wide">{table.text.html()}</div>'
    return "\n".join([f"<h2>{table.title}</h2>", _paragraph(f"{table.caption} {table.note}"), body])


def _paragraph(text: str) -> str:
    return f"<p>{html.escape(text)}</p>"
