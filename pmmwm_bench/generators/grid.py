"""The paper's grid of sets, sizes and (m, capacity) pairs, and what identifies an instance."""

import re
from dataclasses import dataclass
from functools import cache

from ..errors import InputError, unknown, whole_number

GROUP_OF = {
    "BPS70": 1,
    "BPS80": 1,
    "RAND": 2,
    "SPARSE70": 3,
    "SPARSE80": 3,
    "SPARSE20": 4,
    "SPARSE30": 4,
}
SETS = tuple(GROUP_OF)
APPLIED_SETS = ("PLANE", "YARD", "SKILL", "JOBS")
"""Tables shaped like the problem's applications. They are no part of the paper's grid."""
FINE_SETS = ("FINEPLANE", "FINESKILL")
"""Like PLANE and SKILL, but in thousandths."""
HARD_SETS = ("RAND", *APPLIED_SETS, *FINE_SETS)
"""The sets of the harder benchmarks. Only these have variants."""
ALL_SETS = (*SETS, *APPLIED_SETS, *FINE_SETS)
SMALL_SIZES = tuple(range(100, 200, 10))
LARGE_SIZES = tuple(range(1000, 1500, 100))
MAX_N = 20_000


def sets_named(name: object) -> tuple[str, ...]:
    """Return the sets that a name stands for, in any case. BPS and SPARSE are whole families."""
    upper = str(name).upper()
    if upper not in (*ALL_SETS, "BPS", "SPARSE"):
        raise unknown("set", upper, (*ALL_SETS, "BPS", "SPARSE"))
    return tuple(known for known in ALL_SETS if known.startswith(upper))


def is_large(n: int) -> bool:
    return n >= LARGE_SIZES[0]


def paper_replicates(n: int) -> int:
    return 5 if is_large(n) else 20


def part_counts(n: int) -> list[int]:
    """Return the paper's values of m for this n."""
    return sorted({2, 4 * n // 100, 8 * n // 100, n // 8} - {0})


def capacities(n: int, m: int) -> list[int]:
    """Return the paper's capacities: the tightest, a third of the way up, and no limit."""
    tightest = -(-n // m)
    return sorted({tightest, tightest + (n - tightest) // 3, n})


@cache
def papers_shapes(n: int) -> frozenset[tuple[int, int]]:
    """Return the paper's pairs of m and capacity for this n, or none if it did not run this n."""
    if n not in SMALL_SIZES + LARGE_SIZES:
        return frozenset()
    return frozenset((m, capacity) for m in part_counts(n) for capacity in capacities(n, m))


@dataclass(frozen=True)
class Spec:
    """Everything that determines a generated instance."""

    set: str
    n: int
    m: int
    capacity: int
    seed: int = 0
    replicate: int = 0
    spare: int = 0
    """Columns beyond n, in percent of n."""
    missing: int = 0
    """The chance, in percent, that an edge is missing."""

    def __post_init__(self) -> None:
        if self.set not in ALL_SETS:
            raise unknown("set", self.set, ALL_SETS)
        for field, least in (
            ("n", 1),
            ("m", 1),
            ("capacity", 1),
            ("seed", 0),
            ("replicate", 0),
            ("spare", 0),
            ("missing", 0),
        ):
            object.__setattr__(self, field, whole_number(field, getattr(self, field), least))
        if self.is_variant and self.set not in HARD_SETS:
            raise InputError(f"{self.set} cannot have spare columns or missing edges")
        if self.missing >= 100 or self.n * self.columns > MAX_N**2 >= self.n**2:
            raise InputError("missing must be below 100, and spare must keep to the size limit")
        if self.n > MAX_N:
            raise InputError(f"n = {self.n:,} is past the size limit of n = {MAX_N:,}")

    @property
    def name(self) -> str:
        name = f"{self.set}-n{self.n}-m{self.m}-u{self.capacity}-s{self.seed}-r{self.replicate}"
        return f"{name}-spare{self.spare}-missing{self.missing}" if self.is_variant else name

    @property
    def is_variant(self) -> bool:
        return bool(self.spare or self.missing)

    @property
    def columns(self) -> int:
        return self.n + -(-self.n * self.spare // 100)

    @classmethod
    def named(cls, name: str) -> "Spec | None":
        """Return the spec that has this name, if any has."""
        found = re.fullmatch(
            rf"({'|'.join(ALL_SETS)})-n(\d+)-m(\d+)-u(\d+)-s(\d+)-r(\d+)"
            r"(?:-spare(\d+)-missing(\d+))?",
            name,
        )
        return cls(found[1], *map(int, found.groups("0")[1:])) if found else None

    @property
    def family(self) -> str:
        return self.set.rstrip("0123456789")

    @property
    def has_decimals(self) -> bool:
        """Tell whether the costs are in thousandths. Those of the other families are whole."""
        return self.family in ("BPS", "SPARSE", *FINE_SETS)

    @property
    def percent(self) -> int:
        """Return the number in the set's name."""
        return int(self.set.removeprefix(self.family))

    @property
    def edges(self) -> int:
        """Count the edges.

        A sparse instance too small to hold its diagonal gets the diagonal alone.

        The edges that a variant is `missing` are left to chance, and count here.
        """
        cells = self.n * self.columns
        return max(self.n, -(-self.percent * cells // 100)) if self.family == "SPARSE" else cells


GRID_SIZE = len(SETS) * sum(
    paper_replicates(n) * len(papers_shapes(n)) for n in SMALL_SIZES + LARGE_SIZES
)
