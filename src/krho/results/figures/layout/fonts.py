"""A user's text may have characters that our font lacks, which matplotlib would draw as boxes."""

from functools import cache

import matplotlib
from matplotlib import font_manager
from matplotlib.text import Text

_OURS = "DejaVu Sans"


def drawable(text: str) -> str:
    """With its code point for each character that no installed font has."""
    return "".join(each if _family(each) else f"[U+{ord(each):04X}]" for each in text)


def mend(text: Text) -> None:
    """Make it drawable, and let it fall back on the installed fonts that it needs."""
    text.set_text(drawable(text.get_text()))
    if not text.get_text().isascii():
        text.set_fontfamily([*text.get_fontfamily(), *sorted(set(map(_family, text.get_text())))])


@cache
def _family(character: str) -> str:
    if " " <= character <= "~" or character == "\n":
        return _OURS
    # Matplotlib's other fonts are for formulas, or have a box for every character.
    installed = {
        font.name
        for font in font_manager.fontManager.ttflist
        if not font.fname.startswith(matplotlib.get_data_path())
        and (font.style, font.weight, font.size) == ("normal", 400, "scalable")
    }
    for family in [_OURS, *sorted(installed, key=lambda name: ("Sans" not in name, name))]:
        path = font_manager.findfont(font_manager.FontProperties(family=[family]))
        if font_manager.get_font(path).get_char_index(ord(character)):
            return family
    return ""
