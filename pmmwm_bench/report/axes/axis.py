"""An axis with its points, from which its table and its figure are made."""

import math
import re
from dataclasses import dataclass, field

from ...algorithms.names import name_order
from ...algorithms.parameters import number_in
from ..wording import span
from .attributes import ATTRIBUTES
from .points import Point

_OTHER_COLUMNS = re.compile(r"algorithm|sets|n|instances|line|mean_.*|speed.up.*")


def value_order(value: str) -> tuple[float, str]:
    """Sort numbers by their size, and words after them."""
    number = number_in(value)
    return math.inf if number is None else number, value


@dataclass
class Axis:
    key: str
    is_swept: bool
    """Whether the key is a parameter of algorithms, and not an attribute of instances."""
    points: list[Point]
    remarks: str
    """The end of its notes: the clock, and what else qualifies its numbers."""
    pooled: list[Point] = field(default_factory=list)
    """An attribute's points over all sets and sizes, for the gap."""
    by_size: list[Point] = field(default_factory=list)
    """Its points over all sets of each size, for the time."""

    def __post_init__(self) -> None:
        """Put each sweep's lines one after another, and an attribute's rivals side by side."""
        places = {
            place: at for at, place in enumerate(dict.fromkeys(one.place for one in self.points))
        }

        def order(point: Point) -> tuple[object, ...]:
            name = name_order(point.algorithm)
            value = value_order(point.value)
            if self.is_swept:
                return point.turn, name, value
            return places[point.place], value, point.turn, name

        self.points = sorted(self.points, key=order)

    @property
    def name(self) -> str:
        return f"parameter-{self.key}" if self.is_swept else f"by-{self.key}"

    @property
    def is_n(self) -> bool:
        return self.key == "n" and not self.is_swept

    @property
    def column(self) -> str:
        """Return the heading of its values. A parameter may have the name of another column."""
        is_taken = self.is_swept and _OTHER_COLUMNS.fullmatch(self.key)
        return f"param_{self.key}" if is_taken else self.key

    @property
    def label(self) -> str:
        return "density (%)" if self.key == "density" and not self.is_swept else self.key

    def scope_of(self, points: list[Point]) -> str:
        """Say what the axis is, and how many instances each point has."""
        counts = span((len(point.comparison.instances) for point in points), ",d")
        instances = f"{counts} instance{'' if counts == '1' else 's'}"
        if self.is_swept:
            return f"The values of one sweep are compared on the same {instances}."
        return f"Here {self.key} is {ATTRIBUTES[self.key]}. Each value has {instances}."
