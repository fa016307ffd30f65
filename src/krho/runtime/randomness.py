"""Random numbers for kernels. They depend on the seed alone, and never on the thread."""

from typing import Any

import numpy as np

from krho.runtime.arrays import Array
from krho.runtime.kernels import inner

_STEP = np.uint64(0x9E3779B97F4A7C15)
_MULTIPLIER, _INCREMENT = 6364136223846793005, 1442695040888963407


@inner
def random_bits(seed: int, counter: int) -> np.uint64:
    """Output `counter` of SplitMix64, for draws that are made in any order."""
    bits = np.uint64(seed) + np.uint64(counter) * _STEP
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inner
def random_below(stream: Any, bound: int) -> int:
    """The next draw from 0 … bound − 1: the high bits of a linear congruential generator.

    Its state is the field `random` of the record `stream`.
    """
    stream.random = stream.random * _MULTIPLIER + _INCREMENT
    return (stream.random >> 33 & 0x7FFFFFFF) * bound >> 31


@inner
def random_share(state: Array) -> float:
    """The same generator's next draw from [0, 1). Its state is the uint64 `state[0]`."""
    state[0] = state[0] * np.uint64(_MULTIPLIER) + np.uint64(_INCREMENT)
    return (state[0] >> np.uint64(33)) / 2**31
