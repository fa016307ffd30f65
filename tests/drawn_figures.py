"""Reads back what a figure shows, for the tests of figures."""

import itertools

from matplotlib.collections import PolyCollection
from matplotlib.text import Text
from result_tables import results_of

from krho.results.figures.draw import draw


def figure_of(name, **experiments):
    return draw(name, results_of(**experiments))


def words(figure):
    texts = [*figure.texts, *(text for ax in figure.axes for text in [ax.title, *ax.texts])]
    texts += [text for legend in figure.legends for text in legend.get_texts()]
    return " ".join(" ".join(text.get_text() for text in texts).split())


def heights(ax, marker):
    return [y for line in ax.lines if line.get_marker() == marker for y in line.get_ydata()]


def drawn_lines(ax):
    """The x, y, x, y … of each line of an algorithm, without the caps of its error bars."""
    lines = [line for line in ax.lines if line.get_marker() not in ("_", "", "None")]
    return [line.get_xydata().ravel().tolist() for line in lines]


def halos(ax):
    return [point for each in ax.collections if each.get_gid() for point in each.get_offsets()]


def bar_tops(ax):
    groups = [each for each in ax.collections if type(each) is PolyCollection]
    return [[path.vertices[1, 1] for path in group.get_paths()] for group in groups]


def assert_legible(figure):
    """No two texts overlap, and none is cut off."""
    renderer = figure.canvas.get_renderer()
    texts = list(figure.texts)
    for ax in figure.axes:
        texts += [ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts]
        for index, axis in enumerate((ax.xaxis, ax.yaxis)):
            low, high = sorted(axis.get_view_interval())
            texts += [t for t in axis.get_ticklabels() if low <= t.get_position()[index] <= high]
    artists = [*figure.legends, *filter(Text.get_text, texts)]
    boxes = {artist: artist.get_window_extent(renderer).padded(-0.5) for artist in artists}
    for artist, box in boxes.items():
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), artist
    for first, second in itertools.combinations(boxes, 2):
        assert not boxes[first].overlaps(boxes[second]), (first, second)
