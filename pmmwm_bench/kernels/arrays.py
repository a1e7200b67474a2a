"""The array type that kernels take. It is apart from `jit` so that naming it loads no numba."""

from typing import Any

from numpy.typing import NDArray

Ints = NDArray[Any]
"""An array of integers. Weights and labels come in 32 and in 64 bits."""
