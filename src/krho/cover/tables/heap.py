"""A binary min-heap of (key, item) rows, ordered by both. Row 0 holds the size."""

import numpy as np

from krho.runtime.arrays import Ints
from krho.runtime.kernels import inner


def new_heap(capacity: int) -> Ints:
    """An empty heap."""
    heap = np.empty((capacity + 1, 2), np.int64)
    heap[0] = 0
    return heap


@inner
def _precedes(heap: Ints, row: int, key: int, item: int) -> bool:
    return (heap[row, 0] < key) | ((heap[row, 0] == key) & (heap[row, 1] < item))


@inner
def push(heap: Ints, key: int, item: int) -> None:
    """Add a row. A full heap gives up its last one."""
    row = heap[0, 0] = min(heap[0, 0] + 1, len(heap) - 1)
    while row > 1 and not _precedes(heap, row >> 1, key, item):
        heap[row, 0], heap[row, 1] = heap[row >> 1, 0], heap[row >> 1, 1]
        row >>= 1
    heap[row, 0], heap[row, 1] = key, item


@inner
def pop(heap: Ints) -> tuple[int, int]:
    """Take out the least row."""
    least = heap[1, 0], heap[1, 1]
    size = heap[0, 0] = heap[0, 0] - 1
    key, item = heap[size + 1, 0], heap[size + 1, 1]
    row = 1
    while 2 * row <= size:
        child = 2 * row
        child += child < size and _precedes(heap, child + 1, heap[child, 0], heap[child, 1])
        if not _precedes(heap, child, key, item):
            break
        heap[row, 0], heap[row, 1] = heap[child, 0], heap[child, 1]
        row = child
    heap[row, 0], heap[row, 1] = key, item
    return least


@inner
def pack(high: int, low: int) -> int:
    """Two numbers below 2**31 as one item."""
    return high << 32 | low


@inner
def unpack(item: int) -> tuple[int, int]:
    """The two numbers of `pack`."""
    return item >> 32, item & 0xFFFFFFFF
