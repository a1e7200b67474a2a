"""NumPy's stand-ins for the instructions that only compiled kernels have, for `make coverage`."""

import time

import numpy as np

from pmmwm_bench.kernels import clock, lanes, prefetch

LANES = lanes.LANES


def _unsigned(vector):
    return vector.view(f"u{vector.itemsize}")


def _store(array, start, vector):
    array.reshape(-1)[start : start + LANES] = vector


def stand_in():
    """Call this before the modules that use the instructions are imported."""
    clock._seconds = time.monotonic
    prefetch.prefetch = lambda array, at: None
    lanes.load = lambda array, start: array.reshape(-1)[start : start + LANES].copy()
    lanes.store = _store
    lanes.splat = lambda like, value: np.full(LANES, value).astype(like.dtype)
    lanes.lane_numbers = lambda like: np.arange(LANES, dtype=like.dtype)
    lanes.where = np.where
    lanes.below_unsigned = lambda left, right: _unsigned(left) < _unsigned(right)
    lanes.least_unsigned = lambda vector: vector[_unsigned(vector).argmin()]
    lanes.mask_bits = lambda mask: int(mask @ (1 << np.arange(LANES)))
    lanes.lowest_bit = lambda bits: (int(bits) & -int(bits)).bit_length() - 1
