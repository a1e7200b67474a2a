"""Random choices for the search kernels: SplitMix64, its state in a one-element array."""

import numpy as np

from .arrays import Ints
from .jit import kernel


def new_stream(seed: int) -> Ints:
    """Start a stream of random numbers. The same seed gives the same one, so a search repeats."""
    return np.array([seed * 0xD1342543DE82EF95 % 2**64], np.uint64)


@kernel
def below(stream: Ints, bound: int) -> int:
    """Draw a number from 0 to bound - 1, for a bound under 2³²."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64((bits >> np.uint64(32)) * np.uint64(bound) >> np.uint64(32)))
