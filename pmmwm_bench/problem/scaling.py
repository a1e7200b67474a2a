"""From costs to the whole-number weights that the solvers compare, and back.

A cost is a double, and stands for its shortest decimal form: 0.1 is one tenth. Costs are scaled
by a power of ten. If they span too many digits for that to be exact they are rounded *down*, so
that a lower bound on the weights is still one on the costs. A number with more digits than a
double is kept beside its double, and counts with all of them.
"""

import math
from decimal import ROUND_FLOOR, Context, Decimal
from numbers import Integral, Rational
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

NO_EDGE = -1

EXACT = Context(prec=800)
"""Enough digits to add any doubles without rounding."""

_DOWNWARDS = Context(prec=100, rounding=ROUND_FLOOR)
LARGEST_EXACT_POWER = 22  # 10**22 is the last power of ten that a double holds
_CELLS_AT_ONCE = 1 << 20
_CELLS_FOR_A_DIVISOR = 1 << 10  # the first few nearly always bring it down to 1

Costs = NDArray[np.float64]
Weights = NDArray[np.signedinteger]
Given = NDArray[Any] | None
"""The cells that the doubles were made from, if some may have more digits than those."""


def weight_limit(rows: int) -> int:
    """Return the largest weight with which a penalised matching fits the 64-bit kernels."""
    return min(2**53 // (rows + 1), 10**15)


def as_decimal(cost: float) -> Decimal:
    return Decimal(repr(float(cost)))


def as_given(cell: Any) -> Decimal:
    """Convert a number of any type, or its text, with all its digits."""
    if isinstance(cell, Integral):
        return Decimal(int(cell))
    if isinstance(cell, Rational):
        return _DOWNWARDS.divide(int(cell.numerator), int(cell.denominator))
    return _DOWNWARDS.create_decimal(str(cell))


def in_units(weight: int, decimals: int) -> Decimal:
    """Convert a weight, or a sum of weights, to the costs' own unit."""
    return Decimal(int(weight)).scaleb(-decimals, EXACT)


def plain(number: Decimal) -> str:
    """Write all the digits without trailing zeros, and an exponent only where it saves many."""
    number = number.normalize(EXACT)
    return format(number, "f" if abs(number.adjusted()) < 25 else "e")


def to_costs(weights: Weights, decimals: int) -> Costs:
    """Return the doubles nearest to the weights' values, with inf where there is no edge."""
    if abs(decimals) > LARGEST_EXACT_POWER:
        values = [float(f"{weight}e{-decimals}") for weight in weights.flat]
        costs: NDArray[Any] = np.reshape(values, weights.shape)
    else:
        costs = weights / 10.0**decimals if decimals >= 0 else weights * 10.0**-decimals
    costs[weights < 0] = np.inf
    return costs


class Scaled(NamedTuple):
    weights: Weights
    decimals: int
    rounded: bool
    """Whether any cost lost digits."""

    def without_zeros(self) -> "Scaled":
        """Scale the weights in place to the fewest decimals that hold them."""
        step = str(common_step(self.weights))
        zeros = len(step) - len(step.rstrip("0"))
        if zeros:
            np.floor_divide(self.weights, 10**zeros, out=self.weights)  # NO_EDGE stays what it is
        return self._replace(decimals=self.decimals - zeros)


def narrowest(weights: Weights) -> Weights:
    """Return the weights in 32 bits if they fit."""
    narrow = weights.dtype == np.int32 or weights.max() <= np.iinfo(np.int32).max
    return weights.astype(np.int32 if narrow else np.int64, copy=False)


def to_weights(costs: Costs, given: Given, rows: int) -> Scaled:
    """Scale the costs to whole numbers, of which `rows` may be added up."""
    largest = as_decimal(costs.max(initial=0.0, where=costs < np.inf))
    decimals = EXACT.divide(weight_limit(rows), largest).adjusted() if largest else 0
    weights = np.empty(costs.shape, np.int64)
    rounded = False
    flat_costs = costs.reshape(-1)
    flat_weights = weights.reshape(-1)
    for start in range(0, costs.size, _CELLS_AT_ONCE):
        block = slice(start, start + _CELLS_AT_ONCE)
        flat_weights[block] = _round_down(flat_costs[block], decimals)
        kept = to_costs(flat_weights[block], decimals) == flat_costs[block]
        rounded |= not kept.all()
        if given is not None:
            # A weight has 15 digits, which a double holds. So it can be on the wrong side of the
            # given number only if it equals that number's double.
            for at in start + np.flatnonzero(kept & (flat_weights[block] != NO_EDGE)):
                cost = as_given(given[divmod(at, costs.shape[1])])
                value = in_units(flat_weights[at], decimals)
                rounded |= cost != value
                flat_weights[at] -= cost < value
    scaled = Scaled(weights, decimals, rounded)
    return scaled if rounded else scaled.without_zeros()


def _round_down(costs: Costs, decimals: int) -> Weights:
    present = costs < np.inf
    finite = np.where(present, costs, 0.0)
    if abs(decimals) > LARGEST_EXACT_POWER:
        weights = np.array([int(as_decimal(cost).scaleb(decimals, EXACT)) for cost in finite])
    else:
        weights = np.rint(finite * 10.0**decimals).astype(np.int64)
        weights -= to_costs(weights, decimals) > finite
    return np.where(present, weights, NO_EDGE)


def common_step(weights: Weights) -> int:
    """Return the greatest common divisor of the weights, or 1 if they are all zero."""
    step = 0
    flat = weights.reshape(-1)
    for start in range(0, len(flat), _CELLS_FOR_A_DIVISOR):
        block = flat[start : start + _CELLS_FOR_A_DIVISOR]
        step = math.gcd(step, int(np.gcd.reduce(block[block > 0])))
        if step == 1:
            break
    return step or 1
