"""What flags select from a config.

A flag whose values the config has keeps those of its instances, so that a selection from a
benchmark is a part of that benchmark. A value that the config lacks is tried in all its blocks.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from ..errors import InputError, listing
from .design import Config


def sizes_meant(values: Sequence[int | range], blocks: list[Config], name: str) -> list[int]:
    """Replace each range by the config's own sizes within it."""
    own = sorted({n for block in blocks for n in block.n})
    sizes = []
    for value in values:
        within = [n for n in own if n in value] if isinstance(value, range) else [value]
        if isinstance(value, range) and not within:
            raise InputError(
                f"--n {value.start}..{value.stop - 1} holds none of the sizes of {name}, which are "
                f"{listing(own, 20)}; give any other size with an --n of its own"
            )
        sizes += within
    return sizes


def selection_from(
    blocks: list[Config], wanted: Config, flags: Collection[str], *, is_a_benchmark: bool
) -> list[Config]:
    """Apply the `flags`, whose values `wanted` holds, each to what the ones before it have left.

    m and the capacity differ from size to size. So where no benchmark is named, or the flags have
    left it already, they describe the instances and drop no size.
    """
    selected = blocks
    for key in ("sets", "n", "m", "capacity"):
        if key not in flags:
            continue
        values = getattr(wanted, key)
        if key in ("sets", "n"):
            is_a_benchmark &= not _lacking(selected, key, values)
            selected = _narrowed(selected, key, values)
        elif is_a_benchmark:
            selected, is_a_benchmark = _with_parts(selected, key, values)
        else:
            selected = [replace(block, **{key: values}) for block in selected]
    if "replicates" in flags:
        selected = [replace(block, replicates=wanted.replicates) for block in selected]
    return selected


def _lacking(blocks: list[Config], key: str, values: Sequence[Any]) -> set[Any]:
    return set(values).difference(*(getattr(block, key) for block in blocks))


def _narrowed(blocks: list[Config], key: str, values: Sequence[Any]) -> list[Config]:
    lacking = _lacking(blocks, key, values)
    narrowed = []
    for block in blocks:
        kept: Any = tuple(one for one in values if one in lacking or one in getattr(block, key))
        if kept:
            narrowed.append(replace(block, **{key: kept}))
    return narrowed


def _with_parts(blocks: list[Config], key: str, values: Sequence[int]) -> tuple[list[Config], bool]:
    """Apply --m or --capacity, and tell whether the config had all the values."""
    shapes = [
        replace(block, n=(n,), m=(m,), capacity=(capacity,))
        for block in blocks
        for n in block.n
        for m, capacity in block.parts(n)
    ]
    kept = [shape for shape in shapes if getattr(shape, key)[0] in values]
    lacking: Any = tuple(sorted(_lacking(shapes, key, values)))
    return kept + [replace(block, **{key: lacking}) for block in blocks if lacking], not lacking
