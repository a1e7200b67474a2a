"""The chapter on the run itself: its checks, and how its rows were made."""

from typing import Any

from ..generators.grid import GRID_SIZE
from ..results.folder import Results
from ..results.rows import OK, Row
from .comparison import Runs
from .groups import is_on_grid
from .output.chapter import Chapter
from .output.tables import ReportTable
from .pairs import DEFAULT, BySetting, Pairs, unpaired
from .published import Published

_OF_A_MACHINE = "processor", "cores", "system", "packages"


def about_the_run(
    results: Results,
    runs: Runs,
    by_setting: BySetting,
    published: Published,
    problems: list[tuple[str, str]],
) -> Chapter:
    rows = results.rows
    alone = unpaired(runs, by_setting)
    notes = ["This is our published run."] if published.is_this_run else []
    if problems:
        notes.append(f"Checks failed on {len(dict(problems)):,} of the instances.")
    else:
        notes.append(f"All {len(rows):,} runs passed the checks.")
    if covered := sum(is_on_grid(pair.ls) for pair in by_setting.get(DEFAULT, Pairs()).finished):
        notes.append(
            f"Grid covered by both algorithms: {covered:,} of {GRID_SIZE:,} instances "
            f"({1000 * covered // GRID_SIZE / 10}%)."
        )
    if alone and any(pairs.count for pairs in by_setting.values()):
        notes.append(
            f"Runs of MP_LS or MP_KM-M with no speed-up, for lack of the other: {len(alone):,}."
        )
    machines = {row.machine for row in rows if row.status == OK}
    if len(machines) > 1:
        notes.append(
            f"The runs come from {len(machines)} machines. On each instance, only times from one "
            "of them are compared."
        )
    if stopped := sum(bool(row.timed_out) for row in rows):
        notes.append(f"Runs stopped by a time limit: {stopped:,}.")
    table = ReportTable("unpaired", "Unpaired instances", ("instance", "run of"), alone)
    return Chapter(
        notes=notes,
        sections={"The run": [*_setup_tables(results.manifest, rows), table]},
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
        ReportTable(
            "commands",
            title,
            ("date", "command", "jobs", "commit"),
            runs,
            minor=["commit", "jobs"],
            verbatim=["command"],
        ),
        ReportTable("settings", "Settings of generated instances", ("setting", "value"), settings),
        ReportTable(
            "machines",
            "Machines",
            ("machine", "runs", *_OF_A_MACHINE),
            machines,
            minor=["packages"],
        ),
    ]


def _in_words(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {item}" for key, item in value.items())
    return str(value)
