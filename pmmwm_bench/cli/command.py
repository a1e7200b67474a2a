"""A command whose help has its options in groups, and ends with examples."""

from collections.abc import Sequence
from typing import Any

import click

ARGUMENTS = "pmmwm_bench.arguments"
"""The key in `Context.meta` of the words that were typed after the command's name."""


class Option(click.Option):
    """An option that is listed under a heading."""

    def __init__(self, *arguments: Any, heading: str, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.heading = heading


class Command(click.Command):
    def __init__(self, *arguments: Any, examples: Sequence[tuple[str, str]], **options: Any):
        """An example is what it does, and the words after the command's name."""
        super().__init__(*arguments, **options)
        self.examples = examples

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta[ARGUMENTS] = tuple(args)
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
