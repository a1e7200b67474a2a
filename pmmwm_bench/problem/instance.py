"""An instance of the problem, checked so that it always has a solution."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..errors import InfeasibleError, InputError, listing, whole_number
from .costs import LongCosts, cost_matrix, label
from .feasibility import crowded_rows
from .scaling import (
    Costs,
    Given,
    Weights,
    as_decimal,
    as_given,
    common_step,
    in_units,
    to_costs,
    to_weights,
    weight_limit,
)

_OF_THE_TABLE = frozenset(
    ["costs", "given", "weights", "decimals", "rounded", "n", "columns", "max_weight", "step"]
)


def checked_parts(rows: int, m: object, capacity: object) -> tuple[int, int]:
    """m and the capacity, if the parts have room for this many rows."""
    parts = whole_number("m", m, 1)
    room = rows if capacity is None else whole_number("capacity", capacity, 1)
    if parts * room < rows:
        raise InfeasibleError(
            f"m × capacity = {parts} × {room} leaves no room for {rows} rows; raise the capacity "
            f"to {-(-rows // parts)} or m to {-(-rows // room)}"
        )
    return parts, room


class Instance:
    """A table of costs whose rows are to be matched, and split into `m` parts.

    `costs` is array-like or a DataFrame, with inf where there is no edge. A part holds at most
    `capacity` rows; the default is no limit.

    Solvers work on `weights`: the costs times 10 ** `decimals` as integers, -1 for no edge.
    `rounded` says whether that lost digits, and `given` holds the costs if they may have more
    digits than doubles.

    `m` and `capacity` may be changed afterwards. The table may not, since all else rests on it.
    """

    given: Given = None

    def __init__(
        self,
        costs: Any,
        m: int,
        capacity: int | None = None,
        *,
        name: str = "instance",
        row_names: Iterable[object] | None = None,
        column_names: Iterable[object] | None = None,
    ) -> None:
        if hasattr(costs, "columns") and hasattr(costs, "index"):
            row_names = costs.index if row_names is None else row_names
            column_names = costs.columns if column_names is None else column_names
        self.row_names = None if row_names is None else tuple(map(str, row_names))
        self.column_names = None if column_names is None else tuple(map(str, column_names))
        matrix, given = cost_matrix(costs, self.row_names, self.column_names)
        weights, decimals, self.rounded = to_weights(matrix, given)
        if self.rounded:
            matrix.flags.writeable = False
            self.costs, self.given = matrix, given
        self._adopt(weights, decimals, m, capacity, name)

    @classmethod
    def from_weights(
        cls, weights: Weights, decimals: int, m: int, capacity: int | None, *, name: str
    ) -> Self:
        """An instance that takes over these integer weights, with no matrix of doubles."""
        instance = cls.__new__(cls)
        instance.row_names = instance.column_names = None
        instance.rounded = False
        instance._adopt(weights, decimals, m, capacity, name)
        return instance

    def _adopt(
        self, weights: Weights, decimals: int, m: int, capacity: int | None, name: str
    ) -> None:
        self.name, self.decimals = name, decimals
        self.n, self.columns = weights.shape
        if self.n > self.columns:
            raise InfeasibleError(
                f"there are more rows ({self.n}) than columns ({self.columns}), and every row "
                "needs a column of its own; transpose the table (--transpose), or add columns"
            )
        self.m, self.capacity = checked_parts(self.n, m, capacity)
        self.max_weight = int(weights.max())
        if self.max_weight > weight_limit(self.n):
            raise InputError(f"the weight {self.max_weight} is too large for {self.n} rows")
        narrow = self.max_weight <= np.iinfo(np.int32).max
        self.weights: Weights = weights.astype(np.int32 if narrow else np.int64, copy=False)
        self.weights.flags.writeable = False
        self._check_edges()
        self.step = common_step(self.weights)

    def __setattr__(self, name: str, value: Any) -> None:
        # Whether the parts have room is checked by `solve`, so that both can change in any order.
        if name in ("m", "capacity"):
            value = self.n if name == "capacity" and value is None else whole_number(name, value, 1)
        elif name in _OF_THE_TABLE and "step" in vars(self):
            raise AttributeError(f"an instance's {name} cannot be changed; make a new Instance")
        super().__setattr__(name, value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickling and copying make arrays writable."""
        vars(self).update(state)
        for name in state.keys() & {"weights", "costs"}:
            state[name].flags.writeable = False

    def without_costs_above(self, ceiling: float) -> "Instance":
        costs: Any = np.where(self.costs > ceiling, np.inf, self.costs)
        if self.given is not None:
            costs = LongCosts(costs, self.given)
        return Instance(costs, self.m, self.capacity, name=self.name)

    def _check_edges(self) -> None:
        crowded = crowded_rows(self.weights)
        if crowded is None:
            return
        rows = listing([label(self.row_names, row) for row in crowded[0]])
        columns = listing([label(self.column_names, column) for column in crowded[1]])
        if not crowded[1]:
            raise InfeasibleError(f"row {rows} has no edge; give it a cost in some column")
        raise InfeasibleError(
            f"the {len(crowded[0])} rows {rows} have too few columns between them (only "
            f"{columns}); give one of them a cost in another column"
        )

    @cached_property
    def costs(self) -> Costs:
        """The costs as read-only doubles; inf where there is no edge."""
        costs = to_costs(self.weights, self.decimals)
        costs.flags.writeable = False
        return costs

    @property
    def parts(self) -> int:
        """How many parts a solution can fill."""
        return min(self.m, self.n)

    @property
    def room(self) -> int:
        """How many rows a part can hold."""
        return min(self.capacity, self.n)

    def exact_costs(self, matching: Any) -> list[Decimal]:
        """The cost, as given, of each row's edge to its column in `matching`."""
        edges = (np.arange(self.n), matching)
        if self.given is not None:
            return [as_given(cost) for cost in self.given[edges]]
        if self.rounded:
            return [as_decimal(cost) for cost in self.costs[edges].tolist()]
        return [in_units(weight, self.decimals) for weight in self.weights[edges].tolist()]

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {self.n} × {self.columns}, m={self.m}, "
            f"capacity={self.capacity}>"
        )
