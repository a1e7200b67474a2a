"""The start of the `pmmwm-bench` command."""

import sys


def main() -> None:
    """Load the command line in here, so that Ctrl-C ends even its imports without a traceback."""
    try:
        from . import cli
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr)
        sys.exit(130)
    cli.main(prog_name="pmmwm-bench")


if __name__ == "__main__":
    main()
