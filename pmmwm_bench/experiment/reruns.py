"""Which stored rows a command outdates, so that each name keeps one version."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..algorithms.names import AlgorithmName, label_and_spec, parsed, usual_spelling
from ..errors import InputError, counted, listing
from ..formats.shell import command_line
from ..results.folder import Results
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

    def is_rerun(self, name: AlgorithmName) -> bool:
        return any(name.is_meant_by(word) for word in self.rerun)


def names_to_rerun(wanted: Sequence[str], entries: Sequence[Entry]) -> set[str]:
    """Check the values of `--rerun`, and return them as labels or full names of this run."""
    labels = dict.fromkeys(entry.label for entry in entries)
    known = {*labels, *(entry.name for entry in entries)}
    chosen = set()
    for word in wanted:
        name = usual_spelling(word)
        if name not in known and not parsed(name).setting:
            name = label_and_spec(name)[0]
        if name not in known:
            raise InputError(
                f"--rerun {name}: that is not among this run's algorithms "
                f"({listing(list(labels))}); name it with --algorithm and any --param too"
            )
        chosen.add(name)
    return chosen


def outdated(results: Results, request: Request) -> set[Key]:
    """Return the rows that `--rerun` sets aside before it starts, so that it mixes no attempts.

    Those are all rows of an entrant, and of one of ours those on the selected instances.
    """
    if not request.rerun:
        return set()
    stored = {key_of(row) for row in results.rows if request.is_rerun(row.algorithm)}
    again = {key for key in request.selected if request.is_rerun(key[1])}
    instances = {instance for instance, _, _ in again}
    names = {name for _, name, _ in again}
    other_values = {key for key in stored if key[0] in instances and key[1] not in names}
    return {key for key in stored if key in again or not key[1].is_ours} | other_values


def unchanged_versions(results: Results, request: Request) -> dict[str, str]:
    """Return the version that each entrant's rows from an older folder are known to have."""
    return {
        label: version.digest
        for label, version in request.versions.items()
        if not _was_edited(results, label, version)
    }


def _was_edited(results: Results, label: str, now: Version) -> bool:
    """Tell that from an older folder, which has a version for the label and none in its rows."""
    return _recorded(results, label) not in (None, now.code.format_2_digest)


def _recorded(results: Results, label: str) -> str | None:
    return results.manifest.get("algorithms", {}).get(label)


def check_versions(results: Results, request: Request, say: Callable[[str], None]) -> None:
    """Refuse to put an edited entrant's rows beside solved ones from before the edit."""
    gone = outdated(results, request)
    for label in request.versions:
        rows = [row for row in results.rows if row.algorithm.label == label]
        _check_version(
            [row for row in rows if key_of(row) not in gone], label, results, request, say
        )


def _check_version(
    rows: list[Row], label: str, results: Results, request: Request, say: Callable[[str], None]
) -> None:
    now = request.versions[label]
    was_edited = _was_edited(results, label, now)
    made_again = request.selected if request.afresh else set()
    kept = [row for row in rows if row.status == OK and key_of(row) not in made_again]
    old = [row for row in kept if (row.version != now.digest if row.version else was_edited)]
    flag = command_line("--rerun", label)
    if old:
        raise InputError(
            f"{label} has changed since its {counted(len(rows), 'row')} were stored; give "
            f"{flag} to set them aside, or a new label (--algorithm NAME=…) to keep both"
        )
    if _recorded(results, label) is None and not all(row.version for row in kept):
        say(
            f"Note: it is not known which version of {label} made its rows; if it has changed, "
            f"give {flag}"
        )
    elif now.code.files and request.selected & set(map(key_of, kept)):
        # An older folder knew nothing of the files that the first one imports.
        compared = now.files if all(row.version for row in kept) else now.files[:1]
        say(
            f"Note: the stored runs of {label} are not repeated, because it is unchanged in "
            f"{listing(compared)}; after any other change, give {flag}"
        )
