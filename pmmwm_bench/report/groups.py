"""Which instances the paper ran, and the groups and size classes in which a report shows them."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache

from ..generators.catalogue import GROUP_OF, SETS
from ..generators.grid import LARGE_SIZES, SMALL_SIZES, Spec, is_large, paper_replicates, set_order
from ..results.rows import Row
from .wording import in_words

# The paper's two classes of size, and the class of all instances that it did not run.
SMALL = "small"
LARGE = "large"
OTHER = "other"
SIZE_CLASSES = SMALL, LARGE, OTHER
PAPERS_SIZES = {SMALL: SMALL_SIZES, LARGE: LARGE_SIZES}

PAPERS_GROUPS = ("BPS", "RAND", "SPARSE70/80", "SPARSE20/30")
OWN_TABLES = "own tables"

_MOST_SETS_LISTED = 6
_MOST_SIZES_LISTED = 4

_spec_named = cache(Spec.named)


def spec_of(row: Row) -> Spec | None:
    return _spec_named(row.instance) if row.set else None


def is_the_papers(row: Row) -> bool:
    """Tell whether the paper has its set, n, m and capacity. Any seed and replicate counts."""
    spec = spec_of(row)
    return spec is not None and spec.is_papers


def is_on_grid(row: Row) -> bool:
    """Tell whether it is one of the 18,900, with the folder's seed."""
    return is_the_papers(row) and (row.replicate or 0) < paper_replicates(row.n)


def size_class_of(row: Row) -> str:
    if not is_the_papers(row):
        return OTHER
    return LARGE if is_large(row.n) else SMALL


def group_of_set(name: str | None) -> str:
    """Return one of the paper's four groups. Every other set is a group by itself."""
    if name in GROUP_OF:
        return PAPERS_GROUPS[GROUP_OF[name] - 1]
    return name or OWN_TABLES


def group_of(row: Row) -> str:
    """Return the group of the row's set. Each variant of a set is a group by itself."""
    spec = spec_of(row)
    if spec is None or not spec.is_variant:
        return group_of_set(row.set)
    return with_its_variant(spec.set, spec.spare, spec.missing)


def with_its_variant(name: str, spare: int, missing: int) -> str:
    shares = {"spare": spare, "missing": missing}
    variant = ", ".join(f"{share}% {what}" for what, share in shares.items() if share)
    return f"{name} ({variant})" if variant else name


def order_by_percent(group: str) -> tuple[object, ...]:
    """Sort groups by their first set, so that SPARSE5 comes before SPARSE20/30."""
    return set_order(group.partition(" (")[0].partition("/")[0]), group


def group_order(group: str) -> tuple[object, ...]:
    """Sort the paper's groups first and in its own order, and then the others."""
    if group in PAPERS_GROUPS:
        return 0, PAPERS_GROUPS.index(group)
    return 1, *order_by_percent(group)


def sets_in_words(rows: Iterable[Row], group_for: Callable[[Row], str] = group_of) -> str:
    """Name the rows' sets. A whole group goes by its name."""
    present = defaultdict(set)
    for row in rows:
        present[group_for(row)].add(row.set)
    names = []
    for group in sorted(present, key=order_by_percent):
        members = [name for name in SETS if group_of_set(name) == group]
        if present[group].issuperset(members):
            names.append(group)
        else:
            names += [name for name in members if name in present[group]]
    if set(names) == set(PAPERS_GROUPS):
        return "all seven sets"
    return in_words(names) if len(names) <= _MOST_SETS_LISTED else f"{len(names)} kinds of table"


def sizes_in_words(rows: Iterable[Row]) -> str:
    sizes = sorted({row.n for row in rows})
    between = [n for n in SMALL_SIZES + LARGE_SIZES if sizes[0] <= n <= sizes[-1]]
    if len(sizes) > 2 and sizes == between:
        return f"n = {sizes[0]} to {sizes[-1]}"
    if len(sizes) > _MOST_SIZES_LISTED:
        return f"{len(sizes)} sizes from n = {sizes[0]} to {sizes[-1]}"
    return f"n = {in_words(sizes)}"


def numbered(groups: Iterable[str]) -> dict[str, int]:
    """Number the groups for their looks. The paper's have the same numbers in every report."""
    in_order = sorted({*PAPERS_GROUPS, *groups}, key=group_order)
    return {group: number for number, group in enumerate(in_order)}
