"""An instance of the problem, checked so that it always has a solution."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..errors import InfeasibleError, InputError, listing, whole_number
from ..kernels.arrays import Ints, Mask
from .costs import MAX_CELLS, LongCosts, label
from .edges import EdgeCosts
from .feasibility import crowded_rows
from .fixed import FREE_ROW, check_fixed, fixed_parts
from .scaling import (
    Costs,
    Weights,
    as_decimal,
    as_given,
    common_step,
    in_units,
    narrowest,
    to_costs,
    weight_limit,
)
from .storage import Dense, Sparse
from .terms import Terms
from .weighing import Weighed, weigh

_OF_THE_TABLE = frozenset(
    {"costs", "weights", "storage", "doubles", "given", "decimals"}
    | {"n", "columns", "max_weight", "step", "fixed"}
)


def checked_parts(rows: int, m: object, capacity: object) -> tuple[int, int]:
    """Return m and the capacity, if the parts have room for this many rows."""
    parts = whole_number("m", m, 1)
    room = rows if capacity is None else whole_number("capacity", capacity, 1)
    if parts * room < rows:
        raise InfeasibleError(
            f"m × capacity = {parts} × {room} leaves no room for {rows} rows; raise the capacity "
            f"to {-(-rows // parts)} or m to {-(-rows // room)}"
        )
    return parts, room


def _names(names: Iterable[object] | None) -> tuple[str, ...] | None:
    return None if names is None else tuple(map(str, names))


class Instance:
    """A table of costs whose rows are to be matched, and split into `m` parts.

    Args:
        costs: Array-like or a DataFrame, with inf where there is no edge; or a SciPy sparse array,
            whose stored entries are the edges.
        m: The number of parts.
        capacity: The most rows in a part. None is no limit.
        name: What messages and files call it.
        row_names: A name for each row. A DataFrame brings its own.
        column_names: The same for the columns.
        fixed: Each row's part from 0, or -1 or None to leave the row free.
        part_names: Names for the parts, in order.

    Attributes:
        n: The number of rows.
        columns: The number of columns, which is at least `n`.
        m: The number of parts.
        capacity: The most rows in a part; `n` if no limit was given.
        name: As given, like `row_names`, `column_names` and `part_names`.
        fixed: Each row's part or -1, as an array. None if no row is fixed.
        costs: The costs as a read-only matrix of doubles.
        weights: The same times 10 ** `decimals`, as integers; -1 where there is no edge.
        decimals: The power of ten that turns the costs into whole numbers.
        rounded: Whether the costs had too many digits for that, so that the weights lost some.
        max_weight: The largest weight.
        step: The greatest common divisor of the weights. Every load is a multiple of it.

    Example:
        >>> Instance([[4, 1, 3], [2, 8, 5]], m=2, name="yard")
        <Instance 'yard': 2 × 3, m=2, capacity=2>

    Solvers work on `storage`, which holds the costs times 10 ** `decimals` as integers. If that
    lost digits, the instance is `rounded` and also keeps the costs: as `doubles`, and as `given`
    where they may have more digits than those.

    `m` and `capacity` may be changed afterwards. The table may not, since all else rests on it.
    """

    ceiling: Decimal | None = None
    """Costs above it were taken out, because a solution at or below it is known."""
    _is_frozen = False
    terms = Terms()
    """The table's own words and unit, for what people read."""
    fixed_columns: Ints | None = None
    """Each row's column or -1, after `keeping_columns`."""
    whole: "Instance | None" = None
    """The table before that took edges out."""

    def __init__(
        self,
        costs: Any,
        m: int,
        capacity: int | None = None,
        *,
        name: str = "instance",
        row_names: Iterable[object] | None = None,
        column_names: Iterable[object] | None = None,
        fixed: Any = None,
        part_names: Iterable[object] | None = None,
    ) -> None:
        if hasattr(costs, "columns") and hasattr(costs, "index"):
            row_names = costs.index if row_names is None else row_names
            column_names = costs.columns if column_names is None else column_names
        self.name = name
        self.part_names = _names(part_names)
        self.row_names = _names(row_names)
        self.column_names = _names(column_names)
        self._adopt(weigh(costs, self.row_names, self.column_names), m, capacity, fixed)

    @classmethod
    def from_weights(
        cls, weights: Weights, decimals: int, m: int, capacity: int | None, *, name: str
    ) -> Self:
        """Make an instance that takes over these integer weights, with no matrix of doubles."""
        instance = cls.__new__(cls)
        instance.name = name
        instance.row_names = instance.column_names = instance.part_names = None
        instance._adopt(Weighed(Dense(narrowest(weights)), decimals), m, capacity, None)
        return instance

    def _adopt(self, weighed: Weighed, m: int, capacity: int | None, fixed: Any) -> None:
        self.storage, self.decimals, self.doubles, self.given = weighed
        self.n, self.columns = self.storage.shape
        if self.n > self.columns:
            raise InfeasibleError(
                f"there are more rows ({self.n}) than columns ({self.columns}), and every row "
                "needs a column of its own; transpose the table (--transpose), or add columns"
            )
        self.m, self.capacity = checked_parts(self.n, m, capacity)
        self.fixed = fixed_parts(fixed, self.n, self.row_names)
        self.check_room()
        self.max_weight = int(self.storage.weight.max(initial=0))
        if self.max_weight > weight_limit(self.n):
            raise InputError(f"the weight {self.max_weight} is too large for {self.n} rows")
        self._protect()
        self._check_edges()
        self.step = common_step(self.storage.weight)
        self._is_frozen = True

    def _protect(self) -> None:
        matrices = vars(self).get("costs"), vars(self).get("weights")
        for array in (self.storage.weight, self.doubles, self.fixed, *matrices):
            if array is not None:
                array.flags.writeable = False

    def __setattr__(self, name: str, value: Any) -> None:
        # Whether the parts have room is checked by `solve`, so that both can change in any order.
        if name in ("m", "capacity"):
            value = self.n if name == "capacity" and value is None else whole_number(name, value, 1)
        elif name in _OF_THE_TABLE and self._is_frozen:
            raise AttributeError(f"an instance's {name} cannot be changed; make a new Instance")
        super().__setattr__(name, value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Protect the arrays again, because pickling makes them writable."""
        vars(self).update(state)
        self._protect()

    def check_room(self) -> None:
        checked_parts(self.n, self.m, self.capacity)
        if self.fixed is not None:
            check_fixed(self.fixed, self.m, self.capacity, self.row_names, self.part_names)

    def _check_edges(self) -> None:
        crowded = crowded_rows(self.storage)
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

    def with_parts(
        self,
        m: int,
        capacity: int | None,
        fixed: Any = None,
        part_names: Iterable[object] | None = None,
    ) -> Self:
        """Return the same table, shared and not copied, to be split another way."""
        other = type(self).__new__(type(self))
        vars(other).update(vars(self), fixed=fixed_parts(fixed, self.n, self.row_names))
        other.m, other.capacity = checked_parts(self.n, m, capacity)
        other.part_names = _names(part_names)
        other.check_room()
        return other

    def without_costs_above(self, ceiling: Decimal) -> "Instance":
        """Drop the edges of a rounded instance whose costs, as doubles, are above the ceiling."""
        assert self.doubles is not None
        finer = self._without(self.doubles > float(ceiling))
        finer.ceiling = ceiling
        return finer

    def keeping_columns(self, columns: Any) -> "Instance":
        """Return the same problem with each row held to its column here, or left free by -1."""
        wanted = np.asarray(columns)
        in_range = wanted.dtype.kind in "iu" and ((wanted >= -1) & (wanted < self.columns)).all()
        if wanted.shape != (self.n,) or not in_range:
            raise InputError(f"give a column from 0, or -1, for each of the {self.n} rows")
        if isinstance(self.storage, Sparse):
            held_to = wanted[self.storage.row]
            column = self.storage.column
        else:
            held_to = wanted[:, None]
            column = np.arange(self.columns)
        narrower = self._without((held_to >= 0) & (held_to != column))
        narrower.fixed_columns = wanted.astype(np.int64)
        narrower.whole = self
        return narrower

    def _without(self, unwanted: Mask) -> "Instance":
        """Drop the `unwanted` edges, a mask that is laid out like the weights, and scale afresh."""
        storage = self.storage
        kept = to_costs(storage.weight, self.decimals) if self.doubles is None else self.doubles
        costs: Any = np.where(unwanted, np.inf, kept)
        if isinstance(storage, Sparse):
            costs = EdgeCosts(
                (self.n, self.columns), storage.row, storage.column, costs, self.given
            )
        elif self.given is not None:
            costs = LongCosts(costs, self.given)
        other = Instance(
            costs,
            self.m,
            self.capacity,
            name=self.name,
            row_names=self.row_names,
            column_names=self.column_names,
            fixed=self.fixed,
            part_names=self.part_names,
        )
        other.terms = self.terms
        other.fixed_columns = self.fixed_columns
        return other

    @property
    def rounded(self) -> bool:
        return self.doubles is not None

    @cached_property
    def weights(self) -> Weights:
        """Return the weights as a read-only matrix, with -1 where there is no edge."""
        return self._as_matrix(self.storage.weight, -1)

    @cached_property
    def costs(self) -> Costs:
        """Return the costs as a read-only matrix of doubles, with inf where there is no edge."""
        weight = self.storage.weight
        return self._as_matrix(
            to_costs(weight, self.decimals) if self.doubles is None else self.doubles, np.inf
        )

    def _as_matrix(self, values: np.ndarray, no_edge: float) -> np.ndarray:
        if isinstance(self.storage, Sparse):
            if self.n * self.columns > MAX_CELLS:
                raise InputError(
                    f"this needs the table as a matrix, but {self.n:,} × {self.columns:,} is past "
                    f"the size limit of {MAX_CELLS:,} cells; mp-balance and exact work on its edges"
                )
            edges = values
            values = np.full(self.storage.shape, no_edge, values.dtype)
            values[self.storage.row, self.storage.column] = edges
        values.flags.writeable = False
        return values

    @property
    def parts(self) -> int:
        """Count the parts that a solution can fill, or else up to the last with a fixed row."""
        return max(min(self.m, self.n), 0 if self.fixed is None else int(self.fixed.max()) + 1)

    @property
    def given_parts(self) -> Ints:
        """Return each row's fixed part, or -1.

        Unlike `fixed`, it is an array even if no row is fixed.
        """
        return np.full(self.n, FREE_ROW) if self.fixed is None else self.fixed

    @property
    def room(self) -> int:
        """Return how many rows a part can hold."""
        return min(self.capacity, self.n)

    @property
    def is_job_list(self) -> bool:
        """Tell whether each row has a single edge, to a column of its own name."""
        if self.whole or not 1 < self.n == self.columns or self.row_names != self.column_names:
            return False
        diagonal = self.storage.of(np.arange(self.n))
        return bool(diagonal.min() >= 0) and np.count_nonzero(self.storage.weight >= 0) == self.n

    def part_name(self, part: int) -> str:
        """Return the user's name for it, or else its number from 1."""
        names = self.part_names or ()
        return names[part] if part < len(names) else str(part + 1)

    def exact_costs(self, matching: Any) -> list[Decimal]:
        """Return the cost, as given, of each row's edge to its column in `matching`."""
        return self.exact_costs_at(self.storage.places(np.asarray(matching)))

    def exact_costs_at(self, places: Ints) -> list[Decimal]:
        """Return the costs, as given, at these places of the flattened weights."""
        where = places if isinstance(self.storage, Sparse) else divmod(places, self.columns)
        if self.given is not None:
            return [as_given(cost) for cost in self.given[where]]
        if self.doubles is not None:
            return [as_decimal(cost) for cost in self.doubles[where].tolist()]
        return [in_units(weight, self.decimals) for weight in self.storage.weight[where].tolist()]

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {self.n} × {self.columns}, m={self.m}, "
            f"capacity={self.capacity}>"
        )
