"""NumPy's `argmax`, `argmin` and `arange` for kernels. numba's own take 2 s more to compile."""

import numpy as np

from .arrays import Ints
from .jit import kernel


@kernel
def argmax(values: Ints) -> int:
    found, most = 0, values[0]
    for at in range(len(values)):
        if values[at] > most:
            found, most = at, values[at]
    return found


@kernel
def argmin(values: Ints) -> int:
    found, least = 0, values[0]
    for at in range(len(values)):
        if values[at] < least:
            found, least = at, values[at]
    return found


@kernel
def arange(count: int) -> Ints:
    numbers = np.empty(count, np.int64)
    for at in range(count):
        numbers[at] = at
    return numbers
