"""Tasks for the files and folders named on the command line."""

import zipfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path

from ..errors import InputError, listing
from ..formats import instance_file
from ..generators.grid import Spec
from ..tables.files.source import OLD_EXCEL, STANDARD_INPUT
from ..tables.options import ReadOptions
from ..tables.plans import Sheet, read_sheet
from ..tables.reader import is_generated, read_instances
from ..tables.readings import Reading
from ..tables.summary import first_row, size_of
from ..tables.table import Account
from .design import Config
from .entries import Entry
from .fitting import misfits, part_numbers, parts_in, start_in, with_fixed_columns, within_parts
from .naming import instance_name
from .task import Origin, Task

_SUFFIXES = (
    *(".npz", ".npy", ".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods"),
    *(".gz", ".parquet", ".mtx", ".asn"),
)


@dataclass(frozen=True)
class FileRequest:
    """What the command line says besides the config."""

    algorithms: tuple[Entry, ...]
    reading: ReadOptions
    fixed: Path | None = None
    start: Path | None = None
    on_cluster: bool = False


def expand(paths: tuple[Path, ...], results: Path, request: FileRequest) -> list[Path]:
    """Replace each folder by the tables in and below it, without hidden files and plans."""
    files = []
    plans = {plan.resolve() for plan in (request.fixed, request.start) if plan}
    for path in paths:
        if not path.is_dir():
            files.append(path)
            continue
        found = [
            file
            for file in sorted(path.rglob("*"))
            if file.suffix.lower() in _SUFFIXES
            and (file.suffix.lower() != ".gz" or Path(file.stem).suffix.lower() in _SUFFIXES)
            and file.is_file()
            and not any(part.startswith((".", "~$")) for part in file.relative_to(path).parts)
            and not file.resolve().is_relative_to(results.resolve())
            and file.resolve() not in plans
        ]
        if not found:
            raise InputError(f"{path} holds no file that ends in {', '.join(_SUFFIXES)}")
        files += found
    if [*files, request.fixed, request.start].count(STANDARD_INPUT) > 1:
        raise InputError("standard input (-) can be read only once")
    return files


def file_tasks(
    files: list[Path],
    config: Config,
    request: FileRequest,
    say: Callable[[str], None],
    asking: Callable[[Path], AbstractContextManager[None]],
) -> list[Task]:
    """Return a task for each file, m and capacity.

    Tables are read now, so bad input stops all work. Each is read inside `asking`.
    """
    tasks: dict[str, Task] = {}
    for path in files:
        shapes = list(product(config.m or [None], config.capacity or [None]))
        as_it_is = not (request.reading.transpose or request.fixed or request.start)
        spec = _stored_spec(path) if as_it_is and is_generated(path) else None
        stored = list(product([None, spec.m], [None, spec.capacity])) if spec else []
        others = [shape for shape in shapes if shape not in stored]
        if spec and others != shapes:
            if request.on_cluster:  # workers will build it from its seed, so damage would go unseen
                instance_file.check(path, spec)
            said = f"{path}: read a generated instance, {spec.n} rows × {spec.columns} columns"
            if len(files) == 1:
                say(said)
            origin = Origin(str(path), (said,))
            tasks[spec.name] = Task(
                spec.name,
                spec,
                request.algorithms,
                config.options,
                path,
                keep_solutions=True,
                origin=origin,
            )
        if others:
            with asking(path):
                of_table = _table_tasks(path, others, config, request, say)
                tasks |= {task.name: task for task in of_table}
    return list(tasks.values())


def _table_tasks(
    path: Path,
    shapes: list[tuple[int | None, int | None]],
    config: Config,
    request: FileRequest,
    say: Callable[[str], None],
) -> Iterator[Task]:
    """Yield a task for each way to split the table, which is read only once."""
    reading = read_instances(
        path, shapes, request.reading, partial(_suits_the_plans, path, request)
    )
    instances = reading.instances
    table = instances[0]
    assert reading.table is not None
    said = [f"{path}: read {reading.table.kind}, {size_of(table)}", first_row(table)]
    said += [f"Note: {note}" for note in reading.account.information()]
    for sentence in said:
        say(sentence)

    def say_and_keep(sentence: str) -> None:
        say(sentence)
        said.append(sentence)

    fixed = _sheet(request.fixed, reading, path, say_and_keep, with_columns=False)
    start = _sheet(request.start, reading, path, say_and_keep, with_columns=True)
    without_room = tuple((m, room) for m, room in shapes if m and room and m * room < table.n)
    origin = Origin(str(path), tuple(said), _is_workbook(path), without_room)
    table = with_fixed_columns(fixed, table) if fixed else table
    for m, capacity in ((shaped.m, shaped.capacity) for shaped in instances):
        fitted, gone = within_parts(start, fixed, m) if start else (None, [])
        numbers, names = part_numbers([sheet for sheet in (fixed, fitted) if sheet], m)
        parts = parts_in(fixed, numbers, table, capacity) if fixed else None
        instance = table.with_parts(m, capacity, parts, names)
        plan = start_in(fitted, numbers, instance) if fitted else None
        reasons = [f"part {listing(list(map(repr, gone)))} is gone"] if gone else []
        reasons += misfits(plan, instance) if plan else []
        repaired = f"Note: for m = {m} the start is repaired; {'; '.join(reasons)}"
        notes = (repaired,) if reasons else ()
        for note in notes:
            say(note)
        name = instance_name(instance, config.options, plan)
        yield Task(
            name,
            instance,
            request.algorithms,
            config.options,
            keep_solutions=True,
            origin=origin,
            start=plan,
            notes=notes,
        )


def _suits_the_plans(path: Path, request: FileRequest, reading: Reading) -> bool:
    """Tell whether the files of `--fixed` and `--start` can be read against this table."""
    try:
        for plan, is_start in ((request.fixed, False), (request.start, True)):
            if plan != STANDARD_INPUT:  # that can be read only once
                _sheet(plan, reading, path, lambda _: None, with_columns=is_start)
    except InputError:
        return False
    return True


def _sheet(
    path: Path | None,
    reading: Reading,
    table_path: Path,
    say: Callable[[str], None],
    *,
    with_columns: bool,
) -> Sheet | None:
    if path is None:
        return None
    account = Account()
    table = reading.instances[0]
    of_costs = reading.account.sheet if path.resolve() == table_path.resolve() else ""
    sheet = read_sheet(
        path,
        table,
        account,
        with_columns=with_columns,
        of_costs=of_costs,
        encoding=reading.options.encoding,
    )
    sides = {
        "columns": any(line.column >= 0 for line in sheet.lines),
        "parts": any(line.part for line in sheet.lines),
    }
    fixed = " and ".join(side for side, is_given in sides.items() if is_given) or "parts"
    what = "a plan of" if with_columns else f"fixed {fixed} for"
    count = sum(bool(line.part) or line.column >= 0 for line in sheet.lines)
    say(f"{path}: read {what} {count:,} of the {table.n:,} rows")
    for note in account.information():
        say(f"Note: {note}")
    return sheet


def _is_workbook(path: Path) -> bool:
    if path == STANDARD_INPUT or is_generated(path):
        return False
    with path.open("rb") as file:
        return file.read(len(OLD_EXCEL)) == OLD_EXCEL or zipfile.is_zipfile(file)


def _stored_spec(path: Path) -> Spec:
    """Read the spec from the header, or else from the name, so that a damaged file fails alone."""
    try:
        return instance_file.read_spec(path)
    except instance_file.DamagedFileError:
        spec = Spec.named(path.stem)
        if spec is None:
            raise
        return spec
