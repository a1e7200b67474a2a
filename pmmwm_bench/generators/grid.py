"""The paper's grid of sets, sizes and (m, capacity) pairs, and what identifies an instance."""

import re
import string
from dataclasses import dataclass
from functools import cache

from ..errors import InputError, whole_number
from .catalogue import FAMILIES, SETS, Family, family_of

SMALL_SIZES = tuple(range(100, 200, 10))
LARGE_SIZES = tuple(range(1000, 1500, 100))
MAX_N = 20_000
_NAME = re.compile(r"(\w+)-n(\d+)-m(\d+)-u(\d+)-s(\d+)-r(\d+)(?:-spare(\d+)-missing(\d+))?")


def sets_named(name: object) -> tuple[str, ...]:
    """Return the sets that a name stands for, in any case. BPS and SPARSE are the paper's."""
    upper = str(name).upper()
    papers = tuple(known for known in SETS if family_of(known).name == upper)
    if not papers:
        family_of(upper)
    return papers or (upper,)


def set_order(name: str) -> tuple[int, int, str]:
    """Sort sets by their family, and then by their percentage. Any other name comes last."""
    family = name.rstrip(string.digits)
    if family not in FAMILIES:
        return len(FAMILIES), 0, name
    return list(FAMILIES).index(family), int(name.removeprefix(family) or 0), name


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
        family = self.family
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
        if self.is_variant and not family.has_variants:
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
        found = _NAME.fullmatch(name)
        try:
            return cls(found[1], *map(int, found.groups("0")[1:])) if found else None
        except InputError:
            return None

    @property
    def family(self) -> Family:
        return family_of(str(self.set))

    @property
    def percent(self) -> int:
        """Return the number in the set's name."""
        return int(self.set.removeprefix(self.family.name))

    @property
    def is_papers(self) -> bool:
        """Tell whether it has a set, an n, an m and a capacity that the paper ran."""
        is_on_the_grid = (self.m, self.capacity) in papers_shapes(self.n)
        return self.set in SETS and is_on_the_grid and not self.is_variant

    @property
    def edges(self) -> int:
        """Count the edges, with those that a variant is `missing`, since they are left to chance.

        A sparse instance too small to hold its diagonal gets the diagonal alone.
        """
        cells = self.n * self.columns
        return max(self.n, -(-self.percent * cells // 100)) if self.family.is_thinned else cells


GRID_SIZE = len(SETS) * sum(
    paper_replicates(n) * len(papers_shapes(n)) for n in SMALL_SIZES + LARGE_SIZES
)
