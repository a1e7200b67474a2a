"""The verdict that opens the report, and the account of how its rows were made."""

from pathlib import Path
from typing import Any, NamedTuple

from ..algorithms.settings import Settings
from ..formats.shell import command_line
from ..generators.grid import GRID_SIZE
from ..results.folder import is_published
from ..results.rows import OK, Row
from .checks import Pairs
from .claims import Claim, selection_for, untouched
from .origins import is_generated, is_on_grid
from .speedup import in_words
from .tables import ReportTable

_USUAL_SETTINGS = {"seed": 0, **vars(Settings())}


class Verdict(NamedTuple):
    headline: str
    findings: list[str]
    notes: list[str]
    """What a reader must know to trust the findings."""


def caveats(rows: list[Row], settings: dict[str, Any]) -> list[str]:
    """Where any comparison of MP_LS with MP_KM-M departs from the paper's."""
    if settings.get("ties") == "first-found" and any(row.set for row in rows):
        lines = [
            "These runs have no rule for ties (ties = first-found), like the paper's description, "
            "so the two algorithms are not bound to agree."
        ]
    else:
        lines = [
            "Identical objectives need a rule for ties between equally light matchings, which the "
            "paper lacks and we add."
        ]
    if any(map(is_generated, rows)):
        lines.append(
            "The instances are regenerated from the paper's description; they are not the "
            "authors' files."
        )
    if settings.get("engine") == "literal":
        lines.append("These runs use the literal engine, and our published run the fast one.")
    return lines


def check_lines(rows: list[Row], pairs: Pairs, faulty: int) -> list[str]:
    if faulty:
        lines = [f"Checks failed on {faulty:,} of the instances."]
    else:
        lines = [f"All {len(rows):,} runs passed the checks."]
    if covered := sum(is_on_grid(pair.ls) for pair in pairs.both):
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
    return lines


def how_to_judge_the_rest(claims: list[Claim], folder: Path, settings: dict[str, Any]) -> str:
    """One line for the claims that the folder does not touch; empty if there are none."""
    missing = untouched(claims)
    if not missing:
        return ""
    flags = selection_for(missing)
    # A folder takes only rows with its own settings, and a published one takes none.
    for key, usual in _USUAL_SETTINGS.items():
        if settings.get(key, usual) not in (usual, None):
            flags += [f"--{key.replace('_', '-')}", str(settings[key])]
    target = Path(f"results/local-{folder.resolve().name}") if is_published(folder) else folder
    command = command_line("pmmwm-bench", "run", *flags, "--results", target)
    return f"Not judged here: {in_words(missing)}. To judge what is left, run `{command}`"


def setup_tables(manifest: dict[str, Any], rows: list[Row]) -> list[ReportTable]:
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
    runs = [
        (
            *(str(run.get(key)) for key in ("date", "command")),
            run["jobs"] if isinstance(run.get("jobs"), int) else "",
            str(run.get("commit") or "unknown"),
        )
        for run in manifest.get("runs", [])
    ]
    return [
        ReportTable(
            "commands", "Commands that made the rows", ("date", "command", "jobs", "commit"), runs
        ),
        ReportTable(
            "settings",
            "Settings of the generated instances' runs",
            ("setting", "value"),
            settings if any(row.set for row in rows) else [],
        ),
        ReportTable(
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
