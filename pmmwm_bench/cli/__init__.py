"""The command line. Commands import what they need when they run, so that `--help` is instant."""

import errno
import io
import sys
from typing import Any

import click

from .. import __version__
from ..console import say
from ..errors import InputError
from ..experiment.interrupts import interruptible
from ..garbage import collect_seldom
from .generate import generate
from .report import report
from .run import WITH_FILES, run

_KEPT = "What was stored is kept; run the same command to continue."


class _Commands(click.Group):
    """Turns every foreseeable failure into a message and an exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        collect_seldom()
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # a name may be in any script
        try:
            with interruptible():
                return super().invoke(ctx)
        except KeyboardInterrupt:
            # A user's table is solved afresh every time, so there is nothing to continue.
            say("\nInterrupted." if ctx.meta.get(WITH_FILES) else f"\nInterrupted. {_KEPT}")
            ctx.exit(130)
        except InputError as error:
            say(f"Error: {error}")
            ctx.exit(2)
        except MemoryError:
            say("Error: out of memory; use a smaller instance, or fewer --jobs.")
            ctx.exit(1)
        except OSError as error:
            if error.errno == errno.EPIPE:
                raise  # click ends quietly when the reader of stdout has gone
            cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
            say(f"Error: {cause}. {_KEPT}")
            ctx.exit(2 if error.filename else 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pmmwm-bench")
def main() -> None:
    """Partitioning Min-Max Weighted Matching: reproduce arXiv:2201.10049, or solve your own table.

    Exit status: 0 fine, 1 a check or a run failed, 2 bad usage or input, 130 interrupted.
    """


for command in (generate, run, report):
    main.add_command(command)
