"""The verdict that opens the report, and the account of how its rows were made."""

from typing import Any

from ..algorithms.settings import PAPER_PAIR
from ..generators.grid import GRID_SIZE
from ..results.rows import OK, Row
from .checks import Pairs
from .origins import is_generated, is_on_grid
from .tables import Table


def verdict_lines(
    rows: list[Row], pairs: Pairs, faulty: int, settings: dict[str, Any], lead: list[str]
) -> list[str]:
    """Without a `lead`, the comparison of the paper's two algorithms comes first."""
    covered = sum(is_on_grid(pair[0]) for pair in pairs.both)
    lines = [*lead] or [pairs.verdict]
    if lead and pairs.count:
        lines.append(f"{' and '.join(PAPER_PAIR)}: {pairs.verdict}.")
    if faulty:
        lines.append(f"Checks failed on {faulty:,} of the instances.")
    else:
        lines.append(f"All {len(rows):,} runs passed the checks.")
    if covered or not lead:
        lines.append(
            f"Grid covered by both algorithms: {covered:,} of {GRID_SIZE:,} instances "
            f"({1000 * covered // GRID_SIZE / 10}%)."
        )
    if pairs.unpaired:
        lines.append(
            f"Unpaired, with one of the two runs only, and not counted: {len(pairs.unpaired):,}."
        )
    machines = {row.machine for row in rows if row.status == OK}
    if len(machines) > 1:
        lines.append(f"Timings come from {len(machines)} machines, so compare them with care.")
    if stopped := sum(bool(row.timed_out) for row in rows):
        lines.append(f"Runs stopped by a time limit: {stopped:,}.")
    if settings.get("ties") == "first-found" and any(map(is_generated, rows)):
        lines.append("With ties = first-found, the two algorithms are not bound to agree.")
    return lines


def setup_tables(manifest: dict[str, Any], rows: list[Row]) -> list[Table]:
    settings = [
        (key, "none" if value is None else str(value))
        for key, value in manifest["settings"].items()
    ]
    machines = [
        (
            name,
            sum(row.machine == name for row in rows),
            *(_in_words(machine.get(key)) for key in ("processor", "cores", "system", "packages")),
        )
        for name, machine in manifest["machines"].items()
    ]
    return [
        Table(
            "settings",
            "Settings of the generated instances' runs",
            ("setting", "value"),
            settings if any(map(is_generated, rows)) else [],
        ),
        Table(
            "machines",
            "Machines",
            ("machine", "runs", "processor", "cores", "system", "packages"),
            machines,
        ),
    ]


def _in_words(value: object) -> str:
    return (
        ", ".join(f"{key} {item}" for key, item in value.items())
        if isinstance(value, dict)
        else str(value)
    )
