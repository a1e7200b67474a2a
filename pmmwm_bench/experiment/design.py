"""The design of an experiment: which instances to take, and how to solve them."""

from dataclasses import dataclass, field

from ..algorithms.options import SolveOptions
from ..errors import InputError
from ..generators import grid
from ..generators.catalogue import SETS
from ..generators.grid import Spec
from ..problem.instance import checked_parts

MAX_INSTANCES = 2_000_000


@dataclass(frozen=True)
class Config:
    """An empty `m`, `capacity` or `replicates` stands for the paper's values."""

    sets: tuple[str, ...] = SETS
    n: tuple[int, ...] = grid.SMALL_SIZES + grid.LARGE_SIZES
    m: tuple[int, ...] = ()
    capacity: tuple[int, ...] = ()
    rows_per_part: tuple[int, ...] = ()
    """Full parts of each of these sizes take the place of the paper's m and capacity."""
    variants: tuple[tuple[int, int], ...] = ((0, 0),)
    """The percent of spare columns and of missing edges."""
    replicates: dict[str, int] = field(default_factory=dict)
    seed: int = 0
    algorithms: tuple[str, ...] = ()
    solver_seeds: int = 1
    params: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The values to run for each parameter, as text, by its key."""
    blocks: tuple["Config", ...] = ()
    """Several selections, each a product of its own. If there are any, they are all there is."""
    options: SolveOptions = field(default_factory=SolveOptions)

    def specs(self) -> list[Spec]:
        """Return the selected instances.

        Pairs of m and capacity with too little room are left out.
        """
        blocks = self.blocks or (self,)
        count = sum(block._count() for block in blocks)
        if not count:
            n = blocks[-1].n[-1]
            checked_parts(n, *blocks[-1].parts(n)[-1])
        if count > MAX_INSTANCES:
            raise InputError(f"that selects {count:,} instances; the limit is {MAX_INSTANCES:,}")
        specs = (
            Spec(name, n, m, capacity, self.seed, replicate, *variant)
            for block in blocks
            for name in block.sets
            for n, m, capacity in block._shapes()
            for variant in block.variants
            for replicate in range(block._replicates(n))
        )
        return list(dict.fromkeys(specs))

    def has(self, spec: Spec) -> bool:
        """Tell whether this is one of its instances, without listing them all."""
        return spec.seed == self.seed and any(
            spec.set in block.sets
            and spec.n in block.n
            and (spec.m, spec.capacity) in block.parts(spec.n)
            and (spec.spare, spec.missing) in block.variants
            and spec.replicate < block._replicates(spec.n)
            for block in self.blocks or (self,)
        )

    def _shapes(self) -> list[tuple[int, int, int]]:
        return [(n, m, room) for n in self.n for m, room in self.parts(n) if m * room >= n]

    def _count(self) -> int:
        replicates = sum(self._replicates(n) for n, _, _ in self._shapes())
        return len(self.sets) * len(self.variants) * replicates

    def parts(self, n: int) -> list[tuple[int, int]]:
        """Return the pairs of m and capacity for this size."""
        if self.rows_per_part and not self.m:
            sizes = self.rows_per_part
            pairs = [(-(-n // size), room) for size in sizes for room in self.capacity or [size]]
            return list(dict.fromkeys(pairs))
        return [
            (m, capacity)
            for m in self.m or grid.part_counts(n)
            for capacity in self.capacity
            or ([-(-n // m)] if self.rows_per_part else grid.capacities(n, m))
        ]

    def _replicates(self, n: int) -> int:
        return self.replicates.get(
            "large" if grid.is_large(n) else "small", grid.paper_replicates(n)
        )
