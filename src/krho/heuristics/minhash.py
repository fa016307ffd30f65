"""MinHash (Broder, 1997): drops candidates that serve nearly the same pairs as those kept."""

import numpy as np

from krho.runtime.arrays import Array, Flags, Ints
from krho.runtime.kernels import kernel
from krho.runtime.randomness import random_bits

NO_MINIMUM = np.uint64(2**64 - 1)


@kernel
def keep_novel(minima: Array, tolerated: Ints, seed: int) -> Flags:
    """Visit candidates in random order, and keep each that matches no more than it tolerates.

    `minima` has a row per candidate and a column per hash function. A match is a minimum that a
    kept candidate has in the same column.
    """
    count, functions = minima.shape
    order = np.arange(count)
    for index in range(1, count):
        other = np.int64(random_bits(seed, -index) % np.uint64(index + 1))
        order[index], order[other] = order[other], order[index]
    slots = 2
    while slots < 2 * count:
        slots *= 2
    mask = np.uint64(slots - 1)  # A minimum's high bits are zero, but its low bits are random.
    taken = np.full((functions, slots), NO_MINIMUM)
    slot_of, kept = np.empty(functions, np.uint64), np.zeros(count, np.bool_)
    for candidate in order:
        matches = 0
        for function in range(functions):
            minimum = minima[candidate, function]
            slot = minimum & mask
            while (taken[function, slot] != NO_MINIMUM) & (taken[function, slot] != minimum):
                slot = (slot + np.uint64(1)) & mask
            slot_of[function] = slot
            matches += taken[function, slot] == minimum
        if matches <= tolerated[candidate]:
            kept[candidate] = True
            for function in range(functions):
                taken[function, slot_of[function]] = minima[candidate, function]
    return kept
