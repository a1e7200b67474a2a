"""The chapter on the run itself: its checks, and how its rows were made."""

from typing import Any

from ..generators.grid import GRID_SIZE
from ..results.folder import Results
from ..results.rows import OK, Row
from .checks import Pairs
from .origins import is_on_grid
from .page import Chapter
from .reference import Published
from .tables import ReportTable

_OF_A_MACHINE = "processor", "cores", "system", "packages"


def about_the_run(
    results: Results, pairs: Pairs, published: Published, problems: list[tuple[str, str]]
) -> Chapter:
    rows = results.rows
    notes = ["This is our published run."] if published.is_this_run else []
    if problems:
        notes.append(f"Checks failed on {len(dict(problems)):,} of the instances.")
    else:
        notes.append(f"All {len(rows):,} runs passed the checks.")
    if covered := sum(is_on_grid(pair.ls) for pair in pairs.both):
        notes.append(
            f"Grid covered by both algorithms: {covered:,} of {GRID_SIZE:,} instances "
            f"({1000 * covered // GRID_SIZE / 10}%)."
        )
    if pairs.unpaired:
        notes.append(
            f"Unpaired, with one of the two runs only, and not counted: {len(pairs.unpaired):,}."
        )
    machines = {row.machine for row in rows if row.status == OK}
    if len(machines) > 1:
        notes.append(f"Timings come from {len(machines)} machines, so compare them with care.")
    if stopped := sum(bool(row.timed_out) for row in rows):
        notes.append(f"Runs stopped by a time limit: {stopped:,}.")
    names = [(name,) for name in pairs.unpaired]
    unpaired = ReportTable("unpaired", "Unpaired instances", ("instance",), names)
    return Chapter(
        notes=notes,
        sections={"The run": [*_setup_tables(results.manifest, rows), unpaired]},
        details=[f"{name}: {problem}" for name, problem in problems],
    )


def _setup_tables(manifest: dict[str, Any], rows: list[Row]) -> list[ReportTable]:
    settings = [
        (key, "none" if value is None else str(value))
        for key, value in manifest["settings"].items()
        if any(row.set for row in rows)
    ]
    machines = [
        (
            name,
            sum(row.machine == name for row in rows),
            *(_in_words(machine.get(key)) for key in _OF_A_MACHINE),
        )
        for name, machine in manifest["machines"].items()
    ]
    runs = [
        (
            *(str(run.get(key)) for key in ("date", "command")),
            run["jobs"] if isinstance(run.get("jobs"), int) else "",
            str(run.get("commit") or "unknown"),
        )
        for run in manifest.get("runs", [])
    ]
    title = "Commands that made the rows"
    return [
        ReportTable("commands", title, ("date", "command", "jobs", "commit"), runs),
        ReportTable("settings", "Settings of generated instances", ("setting", "value"), settings),
        ReportTable("machines", "Machines", ("machine", "runs", *_OF_A_MACHINE), machines),
    ]


def _in_words(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {item}" for key, item in value.items())
    return str(value)
