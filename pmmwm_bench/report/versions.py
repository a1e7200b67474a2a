"""Keeping two versions of an entrant apart, in a `runs.csv` that was put together by hand."""

from collections import defaultdict
from dataclasses import replace

from ..algorithms.names import Name, split_name
from ..results.rows import Row, check_of, is_altered
from .wording import in_words


def with_versions_apart(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """Give each version a label of its own where a label has several. Return notes on that too."""
    versions: dict[str, set[str | None]] = defaultdict(set)
    for row in rows:
        versions[split_name(row.algorithm).label].add(row.version)
    mixed = {label: found for label, found in versions.items() if len(found) > 1}
    notes = [
        f"The rows of {label} are of {len(found)} versions, which are shown apart as "
        f"{in_words(sorted(_label(label, version) for version in found))}."
        for label, found in mixed.items()
    ]
    return [
        _renamed(row) if split_name(row.algorithm).label in mixed else row for row in rows
    ], notes


def _label(label: str, version: str | None) -> str:
    return f"{label}@{version or 'unknown'}"


def _renamed(row: Row) -> Row:
    label, setting = split_name(row.algorithm)
    renamed = replace(row, algorithm=str(Name(_label(label, row.version), setting)))
    return renamed if is_altered(row) else replace(renamed, check=check_of(renamed))
