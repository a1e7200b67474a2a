"""NumPy's `argmax`, `argmin` and `arange` for kernels. numba's own take 2 s more to compile."""

import numpy as np

from .arrays import Ints
from .jit import kernel


@kernel
def argmax(values: Ints) -> int:
    found = 0
    most = values[0]
    for at in range(len(values)):
        if values[at] > most:
            found = at
            most = values[at]
    return found


@kernel
def argmin(values: Ints) -> int:
    found = 0
    least = values[0]
    for at in range(len(values)):
        if values[at] < least:
            found = at
            least = values[at]
    return found


@kernel
def arange(count: int) -> Ints:
    numbers = np.empty(count, np.int64)
    for at in range(count):
        numbers[at] = at
    return numbers
