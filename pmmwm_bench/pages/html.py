"""Self-contained pages from the templates, which escape everything that they are given."""

from collections.abc import Callable
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

_PAGES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def renderer(name: str) -> Callable[..., bytes]:
    """Compile the template, and return a function from its values to its page."""
    template = _PAGES.get_template(name)
    return lambda **values: template.render(values).encode(errors="replace")
