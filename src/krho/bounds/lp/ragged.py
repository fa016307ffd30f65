"""Lists of different lengths in one array: list i is `offsets[i]:offsets[i + 1]`."""

import numpy as np

from krho.runtime.arrays import Array, Ints


def offsets_of(sizes: Array) -> Ints:
    """The offsets of lists of these sizes."""
    return np.concatenate(([0], np.cumsum(sizes, dtype=np.int64)))


def members_of(offsets: Ints, chosen: Ints) -> Ints:
    """The positions of all members of the `chosen` lists, in order."""
    sizes = offsets[chosen + 1] - offsets[chosen]
    shifts = np.repeat(offsets[chosen + 1] - np.cumsum(sizes), sizes)
    return shifts + np.arange(len(shifts))
