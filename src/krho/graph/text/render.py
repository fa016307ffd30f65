"""Rows of two labels and a weight as UTF-8, with no Python object per row."""

from collections.abc import Iterator

import numpy as np

from krho.runtime.arrays import Array, Ints, Nodes
from krho.runtime.kernels import borrowing

_BLOCK_BYTES = 2**22
_ZERO, _POINT, _MINUS, _NEWLINE = b"0.-\n"


def render_rows(
    fields: list[str],
    tails: Nodes,
    heads: Nodes,
    weights: Ints | None,
    decimals: int,
    delimiter: str,
) -> Iterator[bytes]:
    """Yield blocks of whole rows. `fields[u]` is written for node u."""
    encoded = [field.encode() for field in fields]
    lengths = np.fromiter(map(len, encoded), np.int64, len(encoded))
    names, offsets = np.frombuffer(b"".join(encoded), np.uint8), np.r_[0, np.cumsum(lengths)]
    longest_row = 2 * int(lengths.max(initial=0)) + abs(decimals) + 32
    step = max(1, _BLOCK_BYTES // longest_row)
    block = np.empty(min(step, len(tails)) * longest_row, np.uint8)
    for start in range(0, len(tails), step):
        rows = slice(start, start + step)
        ends = np.array((tails[rows], heads[rows]), np.int32)
        if ends.min() < 0 or ends.max() >= len(fields):
            raise IndexError("a row names a node that the graph does not have")
        values = np.array(() if weights is None else weights[rows], np.int64)
        size = _render(names, offsets, ends, values, decimals, ord(delimiter), block)
        yield block[:size].tobytes()


@borrowing
def _render(
    names: Array,
    offsets: Ints,
    ends: Nodes,
    weights: Ints,
    decimals: int,
    delimiter: int,
    out: Array,
) -> int:
    size = 0
    for row in range(ends.shape[1]):
        for side in range(2):
            node = ends[side, row]
            for position in range(offsets[node], offsets[node + 1]):
                out[size] = names[position]
                size += 1
            out[size] = delimiter
            size += 1
        if len(weights):
            value, places = weights[row], decimals
            if value < 0:
                out[size], value = _MINUS, -value
                size += 1
            while places > 0 and value % 10 == 0:
                value, places = value // 10, places - 1
            first, place = size, places if places < 0 and value else 0
            while value or place <= places or place <= 0:  # Last digit first, then reversed.
                if place == places and places > 0:
                    out[size] = _POINT
                    size += 1
                out[size] = _ZERO
                if place >= 0:
                    out[size], value = _ZERO + value % 10, value // 10
                size, place = size + 1, place + 1
            for step in range((size - first) // 2):
                left, right = first + step, size - 1 - step
                out[left], out[right] = out[right], out[left]
            size += 1
        out[size - 1] = _NEWLINE
    return size
