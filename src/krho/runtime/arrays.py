"""The arrays that kernels take: names for their types, and room at the start of a cache line."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Nodes = NDArray[np.int32]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Array = NDArray[Any]

# Kernels pass every number as this, since numba compiles a callee anew for each type and literal.
int64: Any = np.int64

_CACHE_LINE = 64


def aligned_empty(count: int, dtype: DTypeLike) -> Array:
    """Like `np.empty`, for vectors that should each lie in the fewest cache lines."""
    room = np.empty(count + _CACHE_LINE, dtype)
    return room[-room.__array_interface__["data"][0] % _CACHE_LINE // room.itemsize :][:count]
