"""Which stored rows are outdated. Rows of two versions of an algorithm are never mixed."""

import hashlib
from collections.abc import Callable, Sequence

from ..algorithms.names import label_and_spec, split_name, stands_for, usual_spelling
from ..errors import InputError, counted, listing
from ..formats.shell import command_line
from ..results.folder import LAST_RERUN, Results
from ..results.rows import OK, Key, key_of
from ..results.store import Renewal
from .entries import Entry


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


def renewal_of(
    results: Results,
    digests: dict[str, str],
    rerun: set[str],
    selected: set[Key],
    *,
    afresh: bool,
    say: Callable[[str], None],
) -> Renewal:
    """Return what becomes of the stored rows before the `selected` runs are made.

    `afresh` is whether those runs are made again in any case, as for users' tables.
    """
    stored = set(map(key_of, results.rows))
    asked_again = _named(selected, rerun)
    mark = _mark_of(asked_again, digests)
    if mark and results.manifest.get(LAST_RERUN) == mark and asked_again - stored:
        say("Note: this --rerun was interrupted before, so it goes on where it stopped")
        outdated = set()
    else:
        # On the selected instances, that includes the values that this command does not run.
        instances = {instance for instance, _, _ in asked_again}
        names = {name for _, name, _ in asked_again}
        other_values = {
            key for key in _named(stored, rerun) if key[0] in instances and key[1] not in names
        }
        outdated = asked_again & stored | other_values
    made_anyway = selected if afresh else set()
    for label, digest in digests.items():
        outdated |= _of_another_version(results, label, digest, label in rerun, made_anyway, say)
    return Renewal(outdated & selected, outdated - selected, digests, mark)


def _named(keys: set[Key], words: set[str]) -> set[Key]:
    return {key for key in keys if any(stands_for(word, key[1]) for word in words)}


def _mark_of(runs: set[Key], digests: dict[str, str]) -> str | None:
    """Return what tells this `--rerun` from any other: its runs, and their algorithms' versions."""
    versions = sorted((*key, digests.get(split_name(key[1]).label, "")) for key in runs)
    return hashlib.sha256(repr(versions).encode()).hexdigest()[:16] if runs else None


def _of_another_version(
    results: Results,
    label: str,
    digest: str,
    is_rerun: bool,
    made_anyway: set[Key],
    say: Callable[[str], None],
) -> set[Key]:
    """Return the algorithm's rows if it has been edited since. A solved row goes only if asked."""
    rows = [row for row in results.rows if stands_for(label, row.algorithm)]
    recorded = results.manifest.get("algorithms", {}).get(label)
    if not rows or recorded == digest:
        return set()
    flag = command_line("--rerun", label)
    if recorded is None and not is_rerun:
        say(
            f"Note: it is not known which version of {label} made its rows; if it has changed, "
            f"give {flag}"
        )
        return set()
    solved = {key_of(row) for row in rows if row.status == OK}
    if solved - made_anyway and not is_rerun:
        raise InputError(
            f"{label} has changed since its {counted(len(rows), 'row')} were stored; give "
            f"{flag} to replace them, or a new label (--algorithm NAME=…) to keep both"
        )
    return set(map(key_of, rows))
