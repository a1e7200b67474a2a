"""Every generated instance, drawn from a raw bit stream that depends on the spec alone.

Stored results refer to these instances by name, so the draws and their order must never change.
"""

import hashlib
from importlib import import_module

import numpy as np

from ..kernels.arrays import Ints
from ..problem.instance import Instance, checked_parts
from ..problem.scaling import NO_EDGE
from .grid import Spec
from .paper import row_blocks


def generate(
    set: str, n: int, m: int, capacity: int | None = None, seed: int = 0, replicate: int = 0
) -> Instance:
    """Return the benchmark instance with these parameters, which is the same on every machine.

    Args:
        set: Such as "BPS80", "SPARSE50", "RAND" or "PLANE".
        n: The number of rows, and of columns.
        m: The number of parts.
        capacity: The most rows in a part. None is no limit.
        seed: Of the whole experiment; the paper's grid has 0.
        replicate: Which of the instances with the same parameters, from 0.

    Example:
        >>> generate("RAND", n=100, m=4, capacity=25).name
        'RAND-n100-m4-u25-s0-r0'
    """
    return build(Spec(str(set).upper(), n, m, n if capacity is None else capacity, seed, replicate))


def build(spec: Spec) -> Instance:
    checked_parts(spec.n, spec.m, spec.capacity)
    digest = hashlib.sha256(spec.name.encode()).digest()
    stream = np.random.PCG64(int.from_bytes(digest, "big"))
    module, _, function = spec.family.maker.partition(":")
    weights = getattr(import_module(f".{module}", __package__), function)(stream, spec)
    if spec.missing:
        _drop_edges(stream, weights, spec.missing)
    return Instance.from_weights(
        weights, spec.family.decimals, spec.m, spec.capacity, name=spec.name
    )


def _drop_edges(stream: np.random.PCG64, weights: Ints, percent: int) -> None:
    """Drop edges at random. One random matching is spared, so that there always is one."""
    rows = np.arange(len(weights))
    spared = np.argsort(stream.random_raw(weights.shape[1]), kind="stable")[rows]
    kept = weights[rows, spared]
    for _, block in row_blocks(weights):
        block[stream.random_raw(block.shape) % np.uint64(100) < percent] = NO_EDGE
    weights[rows, spared] = kept
