"""Keeping two versions of an entrant apart, in a `runs.csv` that was put together by hand."""

from collections import defaultdict
from dataclasses import replace

from ..results.rows import Row, check_of
from .wording import in_words


def with_versions_apart(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """Give each version a label of its own where a label has several. Return notes on that too."""
    versions: dict[str, set[str | None]] = defaultdict(set)
    for row in rows:
        versions[row.algorithm.label].add(row.version)
    mixed = {label: found for label, found in versions.items() if len(found) > 1}
    notes = [
        f"The rows of {label} are of {len(found)} versions, which are shown apart as "
        f"{in_words(sorted(_label(label, version) for version in found))}."
        for label, found in mixed.items()
    ]
    return [_renamed(row) if row.algorithm.label in mixed else row for row in rows], notes


def _label(label: str, version: str | None) -> str:
    return f"{label}@{version or 'unknown'}"


def _renamed(row: Row) -> Row:
    name = row.algorithm
    renamed = replace(row, algorithm=name.with_parts(_label(name.label, row.version), name.setting))
    return renamed if row.is_altered else replace(renamed, check=check_of(renamed))
