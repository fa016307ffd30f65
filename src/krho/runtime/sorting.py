"""Sorting for kernels. NumPy's own allocates, and takes numba seconds to compile."""

from krho.runtime.arrays import Array
from krho.runtime.kernels import inner


@inner
def sort_items(items: Array, keys: Array, count: int) -> None:
    """Shell sort of the first `count` items, and of the `keys` beside them, which may be those."""
    gap = count
    while gap > 1:
        gap = max(1, gap // 3)
        for index in range(gap, count):
            item, key, hole = items[index], keys[index], index
            while hole >= gap and keys[hole - gap] > key:
                items[hole], keys[hole] = items[hole - gap], keys[hole - gap]
                hole -= gap
            items[hole], keys[hole] = item, key
