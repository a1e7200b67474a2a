"""Choosing what a report shows. Its checks always cover the whole folder."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..algorithms.names import (
    PUBLISHED,
    AlgorithmName,
    label_and_spec,
    name_order,
    parsed,
    usual_spelling,
)
from ..errors import InputError, listing, unknown
from ..generators.grid import sets_named
from ..results.rows import Row
from .groups import OWN_TABLES
from .published import Published
from .wording import in_words


class Selection(NamedTuple):
    """What the flags ask for. An empty field asks for everything."""

    algorithms: Sequence[str] = ()
    sets: Sequence[str] = ()
    sizes: Sequence[range] = ()
    compared: Sequence[str] = ()
    """The two algorithms of `--compare`."""


class Shown(NamedTuple):
    rows: list[Row]
    rivals: list[Row]
    """The published rows on the same instances and terms."""
    rivals_to_rank: set[AlgorithmName]
    """Their names, beside an entrant or if they are asked for."""
    withheld: list[AlgorithmName]
    """The published algorithms that would be shown, had they run on the same terms."""
    compared: Sequence[str]
    left_out: str | None = None
    """A sentence on the runs that are not shown, if there are any."""
    selected_from: str = ""
    """How many instances and algorithms ran, where fewer are shown."""


def select(rows: list[Row], published: Published, selection: Selection) -> Shown:
    in_sets = _in_sets(rows, selection.sets)
    on_instances = _of_sizes(in_sets, selection.sizes)
    instances = {row.instance for row in on_instances}
    run_here = {row.algorithm for row in on_instances}
    of_entrants = {row.instance for row in on_instances if not row.algorithm.is_ours}
    beside = {row.algorithm for row in on_instances if row.instance in (of_entrants or instances)}
    compared = [_as_a_name(word) for word in selection.compared]
    asked = {*compared, *map(_as_a_name, selection.algorithms)}
    labels_here = {name.label for name in beside}
    # Beside runs made here, the published ones of that algorithm add nothing unless asked for.
    of_ours = {
        name
        for name in {
            row.algorithm.as_published for row in published.rows if row.instance in instances
        }
        if (name.label not in labels_here or name in asked) and name not in run_here
    }
    rivals = [
        row for row in published.rivals if row.instance in instances and row.algorithm in of_ours
    ]
    on_same_terms = {row.algorithm for row in rivals}
    names = run_here | of_ours if of_entrants else run_here
    if selection.algorithms:
        names = _named(run_here | of_ours, selection.algorithms)

    unranked = {name.as_stored for name in of_ours - on_same_terms} - beside
    withheld = [name for name in unranked if name.as_published in names or name in compared]
    shown = Shown(
        [row for row in on_instances if row.algorithm in names],
        rivals,
        names & on_same_terms,
        sorted(withheld, key=name_order),
        compared if unranked.isdisjoint(compared) else (),
    )
    if len(shown.rows) == len(rows):
        return shown

    lost: dict[str, Sequence[object]] = {
        "of": sorted(run_here - names, key=name_order),
        "on": sorted(_sets_of(rows) - _sets_of(in_sets)),
        "at n =": sorted({row.n for row in in_sets} - {row.n for row in on_instances}),
    }
    which = in_words([f"those {word} {listing(items)}" for word, items in lost.items() if items])
    sentence = (
        f"This report leaves out {len(rows) - len(shown.rows):,} of the folder's "
        f"{len(rows):,} runs: {which}. The checks and the exit status cover them all."
    )
    whole = {
        "instances": (len({row.instance for row in rows}), len(instances)),
        "algorithms": (len(run_here), len(run_here & names)),
    }
    ran = [f"{count:,} {noun}" for noun, (count, chosen) in whole.items() if chosen < count]
    return shown._replace(left_out=sentence, selected_from=f"the {in_words(ran)} that ran")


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


def _as_a_name(word: str) -> str:
    """Take the paper's spellings, and the whole of `run`'s LABEL=ALGORITHM."""
    name = usual_spelling(word.removesuffix(PUBLISHED))
    if not parsed(name).setting:
        name = label_and_spec(name)[0]
    return name + PUBLISHED if word.endswith(PUBLISHED) else name


def _named(names: Collection[AlgorithmName], words: Sequence[str]) -> set[AlgorithmName]:
    chosen: set[AlgorithmName] = set()
    for word in words:
        meant = {name for name in names if name.is_meant_by(_as_a_name(word))}
        if not meant:
            labels = dict.fromkeys(name.label for name in sorted(names, key=name_order))
            raise unknown("algorithm on these instances", word, labels)
        chosen |= meant
    return chosen
