"""Choosing what a report shows. Its checks always cover the whole folder."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..algorithms.names import is_ours, name_order, split_name, stands_for, usual_spelling
from ..errors import InputError, listing, unknown
from ..generators.grid import sets_named
from ..results.rows import Row
from .groups import OWN_TABLES
from .wording import in_words


class Selection(NamedTuple):
    """What the flags ask for. An empty field asks for everything."""

    algorithms: Sequence[str] = ()
    sets: Sequence[str] = ()
    sizes: Sequence[range] = ()


class Shown(NamedTuple):
    rows: list[Row]
    rivals: list[Row]
    """The published rows that stand beside them."""
    left_out: str | None
    """A sentence on the runs that are not shown, if there are any."""


def select(rows: list[Row], rivals: list[Row], selection: Selection) -> Shown:
    """Apply the selection. Published rivals are shown beside an entrant, or if they are named."""
    in_sets = _in_sets(rows, selection.sets)
    on_instances = _of_sizes(in_sets, selection.sizes)
    instances = {row.instance for row in on_instances}
    rivals = [row for row in rivals if row.instance in instances]
    names = {row.algorithm for row in (*on_instances, *rivals)}
    if selection.algorithms:
        names = _named(names, selection.algorithms)
    elif all(is_ours(row.algorithm) for row in on_instances):
        rivals = []
    shown = [row for row in on_instances if row.algorithm in names]
    rivals = [row for row in rivals if row.algorithm in names]
    if len(shown) == len(rows):
        return Shown(shown, rivals, None)

    lost: dict[str, Sequence[object]] = {
        "of": sorted({row.algorithm for row in on_instances} - names, key=name_order),
        "on": sorted(_sets_of(rows) - _sets_of(in_sets)),
        "at n =": sorted({row.n for row in in_sets} - {row.n for row in on_instances}),
    }
    which = in_words([f"those {word} {listing(items)}" for word, items in lost.items() if items])
    sentence = (
        f"This report leaves out {len(rows) - len(shown):,} of the folder's {len(rows):,} runs: "
        f"{which}. The checks and the exit status cover them all."
    )
    return Shown(shown, rivals, sentence)


def _sets_of(rows: list[Row]) -> set[str]:
    return {row.set or OWN_TABLES for row in rows}


def _in_sets(rows: list[Row], words: Sequence[str]) -> list[Row]:
    present = _sets_of(rows)
    wanted: set[str] = set()
    for word in words:
        if present.isdisjoint(sets_named(word)):
            raise InputError(f"--set {word}: this folder has only {listing(sorted(present), 20)}")
        wanted.update(sets_named(word))
    return [row for row in rows if not words or row.set in wanted]


def _of_sizes(rows: list[Row], ranges: Sequence[range]) -> list[Row]:
    present = sorted({row.n for row in rows})
    for sizes in ranges:
        if not any(n in sizes for n in present):
            last = sizes.stop - 1
            typed = last if last == sizes.start else f"{sizes.start}..{last}"
            raise InputError(f"--n {typed}: the runs have only n = {listing(present, 20)}")
    return [row for row in rows if not ranges or any(row.n in sizes for sizes in ranges)]


def _named(names: Collection[str], words: Sequence[str]) -> set[str]:
    chosen: set[str] = set()
    for word in words:
        meant = {name for name in names if stands_for(usual_spelling(word), name)}
        if not meant:
            labels = dict.fromkeys(split_name(name).label for name in sorted(names, key=name_order))
            raise unknown("algorithm on these instances", word, labels)
        chosen |= meant
    return chosen
