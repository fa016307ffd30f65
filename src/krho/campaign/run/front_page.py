"""The front page of `snakemake --report`: the claims, and then each figure with its caption."""

import base64
import html
import re
from collections.abc import Iterator
from pathlib import Path

from krho.campaign.config.home import HOME
from krho.campaign.store.storage import write_text
from krho.results.figures.catalog import FIGURES

CAPTIONS = HOME / "workflow" / "report"

# Snakemake centres a narrow column beside its rule graph, and would cut off the top of a long one.
_STYLE = """
div:has(#front) { align-items: flex-start }
#front img { max-height: 70em; margin: 3em 0 0 }
.prose:has(#front) { max-width: 75em; flex: 1 1 60em; padding: 1em 2em }
"""


def write_front_page(results: Path, destination: Path) -> None:
    """Write it as an HTML fragment that needs no other file."""
    claims = (results / "claims.html").read_text(encoding="utf-8")
    _, style, table = re.split("</?style>", claims, maxsplit=2)
    parts = [
        f'<style>{_STYLE} #front {{ {style} }}</style><div id="front">',
        _caption("workflow"),
        table.replace("</html>", ""),
        *_figures(results),
        "</div>",
    ]
    write_text(destination, "\n".join(parts))


def _figures(results: Path) -> Iterator[str]:
    yield "<h1>Figures</h1>"
    for figure in FIGURES:
        image = base64.b64encode((results / "figures" / f"{figure.name}.png").read_bytes())
        title = html.escape(figure.title)
        yield f'<img alt="{title}" src="data:image/png;base64,{image.decode()}">'
        yield _caption(figure.name)


def _caption(name: str) -> str:
    from docutils.core import publish_parts  # type: ignore[import-untyped]

    text = (CAPTIONS / f"{name}.rst").read_text(encoding="utf-8")
    return publish_parts(text, writer="html")["fragment"]
