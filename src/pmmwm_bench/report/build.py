"""Put the report together from a results folder. Nothing is solved here."""

from pathlib import Path
from typing import Any

from ..bundled import bundled
from ..errors import InputError
from ..experiment.results import read_results
from ..experiment.rows import OK, Row
from ..formats.atomic import write
from ..generators.grid import GRID_SIZE
from . import figures, quality
from .checks import Pairs, find_problems, pair_up
from .claims import DATA_RULE, assess
from .page import Block, page
from .tables import Table, save_table
from .timing import is_generated, is_on_grid, runtime_table, timing_cells


def build_report(folder: Path, out: Path) -> tuple[list[str], bool]:
    """Write the report. Returns the lines to print, and whether every check passed."""
    results = read_results(folder)
    if results is None or not results.rows:
        raise InputError(f"there are no results in {folder}; `pmmwm-bench run` makes them")
    rows = results.rows
    reference, pairs = _reference_rows(folder, rows), pair_up(rows)
    problems, claims = find_problems(rows, pairs, reference), assess(pairs)
    cells, runs = timing_cells(pairs), quality.quality_frame(rows)
    profiles = quality.profiles(runs)
    sections: dict[str, list[Block]] = {
        "Failed checks": [Table("problems", "Failed checks", ("instance", "problem"), problems)],
        "The paper's claims": [
            Table(
                "claims",
                "The paper's claims",
                ("claim", "the paper", "ours", "rule", "outcome"),
                claims,
                DATA_RULE,
            )
        ],
        "Runtime": [*figures.timing_pictures(cells), runtime_table(cells)],
        "Quality": [
            quality.quality_table(runs),
            *([figures.profile_picture(profiles)] if len(profiles["objective"]) else []),
            quality.penalty_table(runs),
            quality.reference_table(rows, reference),
        ],
        "The run": [
            *_setup_tables(results.manifest, rows),
            Table(
                "unpaired",
                "Unpaired instances",
                ("instance",),
                [(name,) for name in pairs.unpaired],
            ),
        ],
    }
    _save([block for blocks in sections.values() for block in blocks], out)
    verdict = _verdict(
        rows, pairs, len({name for name, _ in problems}), results.manifest["settings"]
    )
    shown = {
        title: [block for block in blocks if not isinstance(block, Table) or block.rows]
        for title, blocks in sections.items()
    }
    write(out / "index.html", page(verdict, not problems, shown))
    lines = [*verdict, *(f"{claim.name} {claim.outcome:<16}{claim.paper}" for claim in claims)]
    lines += [f"{name}: {problem}" for name, problem in problems]
    return [*lines, f"Report: {out / 'index.html'}"], not problems


def _reference_rows(folder: Path, rows: list[Row]) -> list[Row]:
    """The published rows for the instances that this folder has too."""
    published = bundled("results/reference")
    names = {row["instance"] for row in rows if is_on_grid(row)}
    if not names or published.resolve() == folder.resolve():
        return []
    results = read_results(published, only=names)
    return [row for row in results.rows if row["status"] == OK] if results else []


def _verdict(rows: list[Row], pairs: Pairs, faulty: int, settings: dict[str, Any]) -> list[str]:
    covered = sum(is_on_grid(pair[0]) for pair in pairs.both)
    lines = [
        pairs.verdict,
        f"Checks failed on {faulty:,} of the instances."
        if faulty
        else f"All {len(rows):,} runs passed the checks.",
        f"Grid covered by both algorithms: {covered:,} of {GRID_SIZE:,} instances "
        f"({1000 * covered // GRID_SIZE / 10}%).",
    ]
    if pairs.unpaired:
        lines.append(
            f"Unpaired, with one of the two runs only, and not counted: {len(pairs.unpaired):,}."
        )
    machines = {row["machine"] for row in rows if row["status"] == OK}
    if len(machines) > 1:
        lines.append(f"Timings come from {len(machines)} machines, so compare them with care.")
    if stopped := sum(bool(row["timed_out"]) for row in rows):
        lines.append(f"Runs stopped by a time limit: {stopped:,}.")
    if settings.get("ties") == "first-found" and any(map(is_generated, rows)):
        lines.append("With ties = first-found, the two algorithms are not bound to agree.")
    return lines


def _setup_tables(manifest: dict[str, Any], rows: list[Row]) -> list[Table]:
    settings = [
        (key, "none" if value is None else str(value))
        for key, value in manifest["settings"].items()
    ]
    machines = [
        (
            name,
            sum(row["machine"] == name for row in rows),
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


def _save(blocks: list[Block], out: Path) -> None:
    """An earlier report's figures and tables go, so that none can pass for this one's."""
    for name in figures.NAMES:
        for suffix in (".png", ".pdf"):
            (out / "figures" / f"{name}{suffix}").unlink(missing_ok=True)
    for block in blocks:
        if not isinstance(block, Table):
            write(out / "figures" / f"{block.name}.png", block.png)
            write(out / "figures" / f"{block.name}.pdf", block.pdf)
        elif block.rows:
            save_table(block, out / "tables")
        else:
            for suffix in (".csv", ".md", ".tex"):
                (out / "tables" / f"{block.name}{suffix}").unlink(missing_ok=True)
