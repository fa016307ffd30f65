"""A binary min-heap of (key, item) rows. `heap[0, 0]` is its size, and row 1 the least."""

import numpy as np

from krho.runtime.arrays import Ints
from krho.runtime.kernels import inner

_ONE = np.uint64(1)  # Rows are unsigned.


def new_heap(capacity: int, by_item: bool = True) -> Ints:
    """An empty heap. Of equal keys the least item is first, or without `by_item`, any."""
    heap = np.empty((capacity + 1, 2), np.int64)
    heap[0] = 0, -by_item  # The bits of an item that count.
    return heap


@inner
def _precedes(key: int, item: int, other_key: int, other_item: int, bits: int) -> bool:
    return (key < other_key) | ((key == other_key) & (item & bits < other_item & bits))


@inner
def push(heap: Ints, key: int, item: int) -> None:
    """Add a row. A full heap gives up its last one."""
    size = heap[0, 0] = min(heap[0, 0] + 1, len(heap) - 1)
    row, bits = np.uint64(size), heap[0, 1]
    while row > _ONE and _precedes(key, item, heap[row >> _ONE, 0], heap[row >> _ONE, 1], bits):
        heap[row, 0], heap[row, 1] = heap[row >> _ONE, 0], heap[row >> _ONE, 1]
        row >>= _ONE
    heap[row, 0], heap[row, 1] = key, item


@inner
def pop(heap: Ints) -> tuple[int, int]:
    """Take out the least row."""
    least, last, bits = (heap[1, 0], heap[1, 1]), np.uint64(heap[0, 0]), heap[0, 1]
    key, item, row = heap[last, 0], heap[last, 1], _ONE
    heap[0, 0] -= 1
    while row + row < last:
        left, right = row + row, row + row + _ONE
        turn = _precedes(heap[right, 0], heap[right, 1], heap[left, 0], heap[left, 1], bits)
        child = left + np.uint64(turn)
        if not _precedes(heap[child, 0], heap[child, 1], key, item, bits):
            break
        heap[row, 0], heap[row, 1] = heap[child, 0], heap[child, 1]
        row = child
    heap[row, 0], heap[row, 1] = key, item
    return least


@inner
def join_halves(high: int, low: int) -> int:
    """Two numbers below 2**31 as one item."""
    return high << 32 | low


@inner
def halves(item: int) -> tuple[int, int]:
    """The two numbers of `join_halves`."""
    return item >> 32, item & 0xFFFFFFFF
