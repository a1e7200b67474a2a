"""Which stored rows a command outdates, so that each name keeps one version."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..algorithms.names import is_ours, label_and_spec, split_name, stands_for, usual_spelling
from ..errors import InputError, counted, listing
from ..formats.shell import command_line
from ..results.folder import LAST_RERUN, Results
from ..results.rows import OK, Key, Row, key_of
from .entrants import Version
from .entries import Entry


class Request(NamedTuple):
    """What a command asks of a results folder."""

    selected: set[Key]
    versions: Mapping[str, Version]
    """Those of its entrants, by label."""
    rerun: set[str]
    afresh: bool
    """Whether the selected runs are made again in any case, as they are for users' tables."""

    def is_rerun(self, name: str) -> bool:
        return any(stands_for(word, name) for word in self.rerun)

    def asked_again(self) -> set[Key]:
        return {key for key in self.selected if self.is_rerun(key[1])} if self.rerun else set()

    def mark(self) -> str | None:
        """Return what tells this `--rerun` from any other: its runs, and the entrants' versions."""
        if not self.rerun:
            return None
        digests = sorted(version.digest for version in self.versions.values())
        return hashlib.sha256(ascii((sorted(self.asked_again()), digests)).encode()).hexdigest()[
            :16
        ]


def names_to_rerun(wanted: Sequence[str], entries: Sequence[Entry]) -> set[str]:
    """Check the values of `--rerun`, and return them as labels or full names of this run."""
    labels = dict.fromkeys(entry.label for entry in entries)
    known = {*labels, *(entry.name for entry in entries)}
    chosen = set()
    for word in wanted:
        name = usual_spelling(word)
        if name not in known and not split_name(name).setting:
            name = label_and_spec(name)[0]
        if name not in known:
            raise InputError(
                f"--rerun {name}: that is not among this run's algorithms "
                f"({listing(list(labels))}); name it with --algorithm and any --param too"
            )
        chosen.add(name)
    return chosen


def outdated(results: Results, request: Request, say: Callable[[str], None]) -> set[Key]:
    """Return the rows to set aside: failures to try again, reruns, and other versions."""
    gone = {key_of(row) for row in results.rows if row.status != OK} & request.selected
    gone |= _to_rerun(results, request, say)
    for label in request.versions:
        rows = [row for row in results.rows if split_name(row.algorithm).label == label]
        recorded = results.manifest.get("algorithms", {}).get(label)
        kept = [row for row in rows if key_of(row) not in gone]
        gone |= _of_another_version(kept, label, recorded, request, say)
    return gone


def _to_rerun(results: Results, request: Request, say: Callable[[str], None]) -> set[Key]:
    """Return all rows of an entrant, and of one of ours those on the selected instances."""
    stored = {key_of(row) for row in results.rows if request.is_rerun(row.algorithm)}
    again = request.asked_again()
    if again - stored and results.manifest.get(LAST_RERUN) == request.mark():
        say("Note: this --rerun was interrupted before, so it goes on where it stopped")
        return set()
    instances = {instance for instance, _, _ in again}
    names = {name for _, name, _ in again}
    other_values = {key for key in stored if key[0] in instances and key[1] not in names}
    return {key for key in stored if key in again or not is_ours(key[1])} | other_values


def _of_another_version(
    rows: list[Row], label: str, recorded: str | None, request: Request, say: Callable[[str], None]
) -> set[Key]:
    """Return the entrant's rows from before an edit. A solved row goes only if it is run again.

    A row without a version is from an older folder, which may have `recorded` one for the label.
    """
    now = request.versions[label]
    was_edited = recorded not in (None, now.code.format_2_digest)
    old = [row for row in rows if (row.version != now.digest if row.version else was_edited)]
    made_again = request.selected if request.afresh else set()
    flag = command_line("--rerun", label)
    if any(row.status == OK and key_of(row) not in made_again for row in old):
        raise InputError(
            f"{label} has changed since its {counted(len(old), 'row')} were stored; give "
            f"{flag} to set them aside, or a new label (--algorithm NAME=…) to keep both"
        )
    gone = set(map(key_of, old))
    kept = [row for row in rows if key_of(row) not in gone]
    if recorded is None and not all(row.version for row in kept):
        say(
            f"Note: it is not known which version of {label} made its rows; if it has changed, "
            f"give {flag}"
        )
    elif not request.afresh and now.code.files and request.selected & set(map(key_of, kept)):
        # An older folder knew nothing of the files that the first one imports.
        compared = now.files if all(row.version for row in kept) else now.files[:1]
        say(
            f"Note: the stored runs of {label} are not repeated, because it is unchanged in "
            f"{listing(compared)}; after any other change, give {flag}"
        )
    return gone
