"""A figure as an image, in a file or in a notebook."""

import io
import logging
from pathlib import Path
from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from krho.results.figures.layout.style import our_settings
from krho.runtime.files import atomic_path

# The STIX fonts have an odd date in their header, which fontTools would report for every PDF.
logging.getLogger("fontTools.ttLib.tables._h_e_a_d").setLevel(logging.ERROR)


class StyledFigure(Figure):
    """A figure that keeps our settings, whatever matplotlib's are when it is shown or saved.

    Matplotlib makes ticks and embeds fonts only then. pyplot does not know this figure.
    """

    def __init__(self) -> None:
        super().__init__()
        FigureCanvasAgg(self)

    def draw(self, renderer: RendererBase) -> None:
        with our_settings():
            super().draw(renderer)

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with our_settings():
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        """What Jupyter shows, even if pyplot was never imported."""
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=100)
        return image.getvalue()


def save_images(figure: Figure, stem: Path, dots_per_inch: int = 130) -> list[Path]:
    """Return the PNG and the PDF, which has no date, so that a redrawn figure is the same file."""
    png, pdf = stem.with_suffix(".png"), stem.with_suffix(".pdf")
    figure.set_dpi(dots_per_inch)
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    image = Image.frombytes("RGB", size, pixels, "raw", "RGBX")
    with atomic_path(png) as temporary:
        # A palette is enough for a plot, and takes under half the bytes.
        image.quantize(method=Image.Quantize.MAXCOVERAGE).save(temporary, "PNG")
    with atomic_path(pdf) as temporary:
        figure.savefig(temporary, format="pdf", metadata={"CreationDate": None})
    return [png, pdf]
