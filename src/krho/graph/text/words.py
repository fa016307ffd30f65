"""Text as a run of words, for formats whose lines may be of any length."""

from dataclasses import replace

import numpy as np

from krho.graph.text.fields import SPAN_BITS, Dialect, FieldTable, byte_view, split_rows
from krho.graph.text.source import TextFile
from krho.runtime.arrays import Ints


def split_words(
    source: TextFile, start: int, comments: bytes = b"%", gaps: bytes = b" \t"
) -> tuple[FieldTable, Ints]:
    """Each word as a row, and its line. Lines count from 0 at `start`, empty ones included.

    `start` is 0, or the end of the line before the first. Lines of `comments` do not count.
    """
    data = byte_view(source)
    feeds = data == ord("\n")
    line_starts = 1 + np.flatnonzero(feeds | ((data == ord("\r")) & ~np.r_[feeds[1:], False]))
    line_starts = line_starts[line_starts > start] if start else np.r_[0, line_starts]
    line_starts = line_starts[line_starts < len(data)]
    counts = ~np.isin(data[line_starts], list(comments))
    breaks = bytes.maketrans(gaps + b'"', b"\n" * len(gaps) + b"'")
    words = replace(source, data=source.data.translate(breaks))
    table = split_rows(words, Dialect(comments=""), [0], start)
    lines = np.searchsorted(line_starts, table.spans[0] >> SPAN_BITS, side="right") - 1
    kept = counts[lines]
    return replace(table.take(kept), source=source), (np.cumsum(counts) - 1)[lines[kept]]
