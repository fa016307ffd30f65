"""Random numbers and sorting for kernels. NumPy's own take numba seconds to compile."""

import numpy as np

from krho.runtime.arrays import Array, Floats, Ints
from krho.runtime.kernels import inner


@inner
def draw(state: Array) -> float:
    """A number in [0, 1), from a linear congruential generator whose uint64 state is `state[0]`."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (state[0] >> np.uint64(33)) / 2**31


@inner
def sort_items(items: Ints, keys: Floats, count: int) -> None:
    """Shell sort of the first `count` items, and of the `keys` beside them."""
    gap = count
    while gap > 1:
        gap = max(1, gap // 3)
        for index in range(gap, count):
            item, key, hole = items[index], keys[index], index
            while hole >= gap and keys[hole - gap] > key:
                items[hole], keys[hole] = items[hole - gap], keys[hole - gap]
                hole -= gap
            items[hole], keys[hole] = item, key
