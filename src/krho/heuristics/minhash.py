"""MinHash (Broder, 1997): drops candidates that serve nearly the same pairs as those kept."""

import numpy as np

from krho.runtime.arrays import Array, Flags, Ints
from krho.runtime.kernels import inner, kernel

NO_MINIMUM = np.uint64(2**64 - 1)
_STEP = np.uint64(0x9E3779B97F4A7C15)


@inner
def random_bits(seed: int, counter: int) -> np.uint64:
    """Output `counter` of SplitMix64. Being a pure function, it is the same on any thread."""
    bits = np.uint64(seed) + np.uint64(counter) * _STEP
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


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
