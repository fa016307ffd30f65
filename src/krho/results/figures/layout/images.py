"""Writes a figure as a file."""

import io
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from krho.runtime.files import atomic_path

_DOTS_PER_INCH = 130


def save_png(figure: Figure, path: Path) -> None:
    """With a palette, which is enough for a plot and takes under half the bytes."""
    in_full = io.BytesIO()
    figure.savefig(in_full, format="png", dpi=_DOTS_PER_INCH, pil_kwargs={"compress_level": 0})
    image = Image.open(in_full).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)
    with atomic_path(path) as temporary:
        image.save(temporary, "PNG")


def save_pdf(figure: Figure, path: Path) -> None:
    """With no date in it, so that a redrawn figure is the same file."""
    with atomic_path(path) as temporary:
        figure.savefig(temporary, format="pdf", metadata={"CreationDate": None})
