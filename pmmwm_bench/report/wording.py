"""Small pieces of the report's sentences."""

from collections.abc import Iterable, Sequence

from ..errors import listing

_MOST_LISTED = 12


def in_words(items: Sequence[object], joint: str = "and") -> str:
    if len(items) > _MOST_LISTED:
        return listing(items, _MOST_LISTED)
    *others, last = map(str, items)
    return f"{', '.join(others)} {joint} {last}" if others else last


def span(values: Iterable[float], form: str = ".1f") -> str:
    """Return the least and the greatest value, or one value if they are written alike."""
    ordered = sorted(values)
    low = format(ordered[0], form)
    high = format(ordered[-1], form)
    return low if low == high else f"{low} to {high}"
