"""What a stage needs before it first looks at the clock, and whether a search can afford it."""

from typing import NamedTuple

from ... import work
from ...problem.instance import Instance
from ...stop import Stop

MOST_BYTES = 2**30
"""The memory that the set-up of one stage may take, besides the table."""
_GRACE = 0.3 * work.SECOND
"""How far past the deadline one step may reach. A run is late only a second after it."""

_BYTES_PER_RANKED_ROW = 100
_BYTES_PER_SIZE = 2
_BYTES_PER_CORE_ROW = 1500
_BYTES_PER_EXACT_CELL = 64


class SetUp(NamedTuple):
    work: float
    memory: int

    def fits(self, stop: Stop) -> bool:
        return self.work <= work_until_the_deadline(stop) and self.memory <= MOST_BYTES


def work_until_the_deadline(stop: Stop) -> float:
    """Return the most work that a step may take if it starts now and cannot be interrupted."""
    return stop.seconds_left() * work.SECOND + _GRACE


def of_tabu_search(instance: Instance) -> SetUp:
    """Estimate the ranking of each row's edges."""
    edges = instance.storage.weight.size
    return SetUp(work.PER_RANKED_WEIGHT * edges, _BYTES_PER_RANKED_ROW * instance.n)


def of_the_decomposition(instance: Instance) -> SetUp:
    """Estimate the rounding and pricing of every edge, and a core of a few edges for each row."""
    edges = instance.storage.weight.size
    per_edge = work.PER_ROUNDED_WEIGHT + work.PER_PRICED_EDGE
    memory = _BYTES_PER_SIZE * edges + _BYTES_PER_CORE_ROW * instance.n
    return SetUp(per_edge * edges + work.PER_CORE_ROW * instance.n, memory)


def of_the_exact_methods(instance: Instance) -> SetUp:
    """Estimate their copies of the table, which are matrices even for a list of edges."""
    cells = instance.n * instance.columns
    return SetUp(work.PER_FIXED_CELL * cells, _BYTES_PER_EXACT_CELL * cells)
