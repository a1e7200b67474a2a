"""Messages to the user."""

import click


def say(message: str) -> None:
    """Print progress or a message to stderr, so that stdout holds results alone."""
    click.echo(message, err=True)
