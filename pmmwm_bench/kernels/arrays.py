"""The array types that kernels take. Naming them here loads no numba."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[Any]
"""An array of integers. Weights and labels come in 32 and in 64 bits."""

Mask = NDArray[np.bool_]
"""An array of truth values."""
