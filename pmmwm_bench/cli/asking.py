"""Turning the readings of a file into the commands that solve them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from ..errors import AmbiguousTableError, InputError
from ..formats.shell import command_line
from ..tables.options import ReadOptions
from .command import typed_arguments


@contextmanager
def asking(path: Path) -> Iterator[None]:
    """Each command names this file alone, since its flags would hold for any other too."""
    try:
        yield
    except AmbiguousTableError as error:
        lines = [error.cause, "Nothing was solved. Run the command that reads what you mean:"]
        file = "-" if path == Path("-") else path
        for keywords, description in zip(error.readings, error.descriptions, strict=True):
            command = command_line("pmmwm-bench", "run", file, *_other_flags(), *_flags(keywords))
            lines += ["", command, f"    {description}"]
        raise InputError("\n".join(lines)) from error


def _flag_of(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _flags(keywords: Mapping[str, Any]) -> Iterator[str]:
    for key, value in keywords.items():
        yield _flag_of(key)
        if value is not True:
            yield str(value)


def _other_flags() -> Iterator[str]:
    """Yield the flags as they were typed, without the files and the flags for reading."""
    parameters = click.get_current_context().command.params
    options = [one for one in parameters if isinstance(one, click.Option)]
    with_a_value = {flag for option in options if not option.is_flag for flag in option.opts}
    for_reading = {_flag_of(field.name) for field in fields(ReadOptions)}
    words = iter(typed_arguments())
    for word in words:
        if word == "--":  # only files follow
            return
        value = [next(words)] if word in with_a_value else []
        if word.startswith("--") and word.partition("=")[0] not in for_reading:
            yield from (word, *value)
