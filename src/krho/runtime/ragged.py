"""Lists of different lengths in one array: list i is `offsets[i]:offsets[i + 1]`."""

import numpy as np

from krho.runtime.arrays import Array, Ints
from krho.runtime.kernels import inner


def offsets_of(sizes: Array | list[int]) -> Ints:
    """The offsets of lists of these sizes."""
    return np.concatenate(([0], np.cumsum(sizes, dtype=np.int64)))


def gather(offsets: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """For each member of the `chosen` lists, in order: its list's index there, and its position."""
    sizes = offsets[chosen + 1] - offsets[chosen]
    return np.repeat(np.arange(len(chosen)), sizes), members_of(offsets, chosen)


def members_of(offsets: Ints, chosen: Ints) -> Ints:
    """The positions of all members of the `chosen` lists, in order."""
    sizes = offsets[chosen + 1] - offsets[chosen]
    shifts = np.repeat(offsets[chosen + 1] - np.cumsum(sizes), sizes)
    return shifts + np.arange(len(shifts))


@inner
def span(offsets: Ints, row: int) -> range:
    """The positions of one list, as unsigned indices."""
    return range(np.uint64(offsets[row]), np.uint64(offsets[row + 1]))
