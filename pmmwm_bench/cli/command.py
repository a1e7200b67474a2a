"""A command whose help has its options in groups, and ends with examples."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from ..algorithms.catalogue import ALGORITHMS

_ARGUMENTS = "pmmwm_bench.arguments"
"""The key in `Context.meta` of the words that were typed after the command's name."""


def typed_arguments() -> tuple[str, ...]:
    return tuple(click.get_current_context().meta[_ARGUMENTS])


class Option(click.Option):
    """An option that is listed under a heading."""

    def __init__(self, *arguments: Any, heading: str, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.heading = heading


class Command(click.Command):
    def __init__(self, *arguments: Any, examples: Sequence[tuple[str, str]], **options: Any):
        """Keep the examples, each of which is a purpose and the words after the command's name."""
        super().__init__(*arguments, **options)
        self.examples = examples

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta[_ARGUMENTS] = tuple(args)
        repeatable = {flag for option in self.params if option.multiple for flag in option.opts}
        for flag, value, word in zip(args, args[1:], args[2:], strict=False):
            # A word without a dot or a dash is neither a flag nor, unless it exists, a file.
            is_a_value = word.isalnum() or word in ALGORITHMS
            if flag in repeatable and is_a_value and not Path(word).exists():
                raise click.UsageError(
                    f"{word!r} is no file. To give two values, repeat the flag: "
                    f"{flag} {value} {flag} {word}",
                    ctx,
                )
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        groups: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            record = parameter.get_help_record(ctx)
            if record and isinstance(parameter, click.Option):
                groups.setdefault(getattr(parameter, "heading", "Help"), []).append(record)
        for heading, records in groups.items():
            with formatter.section(heading):
                formatter.write_dl(records, col_max=22)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Examples"):
            for purpose, words in self.examples:
                formatter.write_text(f"{purpose}:")
                formatter.write(f"    pmmwm-bench {self.name} {words}".rstrip() + "\n")
