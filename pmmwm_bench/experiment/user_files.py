"""Tasks for the files and folders named on the command line."""

import hashlib
import math
from collections.abc import Callable
from itertools import product
from pathlib import Path

from ..errors import InputError
from ..formats import instance_file
from ..formats.escaping import one_line
from ..generators.grid import Spec
from ..problem.instance import Instance
from ..problem.scaling import as_decimal, as_given
from ..tables.options import ReadOptions
from ..tables.reader import is_generated, read_instance
from .config import Config
from .task import Task

_SUFFIXES = (".npz", ".npy", ".csv", ".tsv", ".txt", ".xlsx")


def expand(paths: tuple[Path, ...], results: Path) -> list[Path]:
    """A folder stands for the tables in and below it, without hidden files and our own output."""
    files = []
    for path in paths:
        if not path.is_dir():
            files.append(path)
            continue
        found = [
            file
            for file in sorted(path.rglob("*"))
            if file.suffix.lower() in _SUFFIXES
            and file.is_file()
            and not any(part.startswith((".", "~$")) for part in file.relative_to(path).parts)
            and not file.resolve().is_relative_to(results.resolve())
        ]
        if not found:
            raise InputError(f"{path} holds no file that ends in {', '.join(_SUFFIXES)}")
        files += found
    return files


def file_tasks(
    files: list[Path],
    config: Config,
    algorithms: tuple[str, ...],
    options: ReadOptions,
    say: Callable[[str], None],
    on_cluster: bool,
) -> list[Task]:
    """A task for each file, m and capacity. Tables are read now, so bad input stops all work."""
    tasks: dict[str, Task] = {}
    for path, m, capacity in product(files, config.m or [None], config.capacity or [None]):
        spec = _stored_spec(path) if is_generated(path) and not options.transpose else None
        if spec and m in (None, spec.m) and capacity in (None, spec.capacity):
            if on_cluster:  # workers will build it from its seed, so damage would go unseen
                instance_file.check(path, spec)
            if len(files) == 1:
                say(f"{path}: read a generated instance, {spec.n} rows × {spec.n} columns")
            tasks[spec.name] = Task(spec.name, spec, algorithms, config.settings, path, True)
            continue
        notes: list[str] = []
        instance, kind = read_instance(path, m, capacity, options, notes)
        say(f"{path}: read {kind}, {instance.n} rows × {instance.columns} columns")
        for note in notes:
            say(f"Note: {note}")
        name = _name(instance, config)
        tasks[name] = Task(name, instance, algorithms, config.settings, keep_solutions=True)
    return list(tasks.values())


def _stored_spec(path: Path) -> Spec:
    """From the header; or, if that is damaged, from the name, so that one instance fails alone."""
    try:
        return instance_file.read_spec(path)
    except instance_file.DamagedFileError:
        spec = Spec.named(path.stem)
        if spec is None:
            raise
        return spec


def _name(instance: Instance, config: Config) -> str:
    """Changes with the contents and the settings, so that no stale row can pass for the answer."""
    digest = hashlib.sha256((instance.costs if instance.rounded else instance.weights).data)
    rest = instance.weights.shape, instance.decimals, instance.row_names, instance.column_names
    digest.update(ascii((rest, instance.capacity, config.settings)).encode())
    if instance.given is not None:
        for at, (cost, given) in enumerate(
            zip(instance.costs.flat, instance.given.flat, strict=True)
        ):
            if cost < math.inf and as_decimal(cost) != as_given(given):
                digest.update(f"{at}:{as_given(given)}".encode())
    return f"{one_line(instance.name)}-m{instance.m}-{digest.hexdigest()[:8]}"
