"""The commands that add runs to a results folder, from what it has recorded of earlier ones."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..algorithms.catalogue import OURS
from ..formats.shell import command_line

_MOST_COMMANDS = 3


def how_to_run(algorithms: Sequence[str], folder: Path, manifest: dict[str, Any]) -> str:
    """Return the commands that add these algorithms to the folder, on the instances that it has."""
    flags = _repeated("--algorithm", algorithms)
    selections = dict.fromkeys(_words(run, "selection") for run in manifest.get("runs", []))
    commands = [[*selection, *flags] for selection in selections if selection is not None]
    return _in_words(commands, folder, flags)


def how_to_rerun(folder: Path, manifest: dict[str, Any], labels: Sequence[str]) -> str:
    """Return the commands that make the folder's runs of these algorithms again."""
    flags = _repeated("--rerun", labels)
    runs = {
        (_words(run, "selection"), _words(run, "algorithms")): _words(run, "labels") or labels
        for run in manifest.get("runs", [])
    }
    commands = []
    begun: set[str] = set()
    for (selection, algorithms), its_labels in runs.items():
        wanted = [label for label in labels if label in its_labels]
        if not wanted:
            continue
        if selection is None or algorithms is None:
            return _general_advice(flags)
        # --rerun takes all rows of an entrant, so a second one would undo the first command.
        afresh = [label for label in wanted if label in OURS or label not in begun]
        commands.append([*selection, *algorithms, *_repeated("--rerun", afresh)])
        begun.update(wanted)
    return _in_words(commands, folder, flags)


def _words(run: dict[str, Any], key: str) -> tuple[str, ...] | None:
    """Return None for a command on tables of the user's, or for one of an older release."""
    words = run.get(key)
    return tuple(map(str, words)) if isinstance(words, list) else None


def _repeated(flag: str, values: Sequence[str]) -> list[str]:
    return [word for value in values for word in (flag, value)]


def _general_advice(flags: list[str]) -> str:
    return f"your commands again with `{command_line(*flags)}`"


def _in_words(commands: list[list[str]], folder: Path, flags: list[str]) -> str:
    if not 0 < len(commands) <= _MOST_COMMANDS:
        return _general_advice(flags)
    return " and then ".join(
        f"`{command_line('pmmwm-bench', 'run', *words, '--results', folder)}`" for words in commands
    )
