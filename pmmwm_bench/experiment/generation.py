"""Write instance files in parallel, skipping the ones that are there and whole."""

import random
import shutil
import time
from collections import Counter
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

from ..errors import InputError
from ..formats import instance_file
from ..formats.atomic import write
from ..formats.text import instance_text
from ..generators.grid import Spec
from .progress import ProgressBar
from .workers import in_workers

_BLOCK = 4096
_ABANDONED_SECONDS = 600


def path_of(spec: Spec, folder: Path, as_text: bool) -> Path:
    path = instance_file.path_of(spec, folder)
    return path.with_suffix(".txt") if as_text else path


def size_of(spec: Spec, as_text: bool) -> int:
    """Estimate the file's size in bytes. For text, the estimate is a little too high."""
    digits = 2 * len(str(spec.columns - 1)) + 2 * spec.family.weight_bytes
    return 100 + spec.edges * (digits + 3) if as_text else instance_file.size_of(spec)


def space_needed(specs: list[Spec], folder: Path, as_text: bool = False) -> int:
    """Return the bytes of disk that the missing files will take."""
    absent = (spec for spec in specs if not path_of(spec, folder, as_text).exists())
    return sum(-(-size_of(spec, as_text) // _BLOCK) * _BLOCK for spec in absent)


def readable_size(size: float) -> str:
    return f"{size / 1e9:.2f} GB" if size >= 1e9 else f"{size / 1e6:.1f} MB"


def check_space(needed: int, folder: Path) -> None:
    existing = next(filter(Path.exists, (folder, *folder.absolute().parents)))
    free = shutil.disk_usage(existing).free
    if needed > free:
        raise InputError(
            f"the files need {readable_size(needed)}, but the disk of {folder} has only "
            f"{readable_size(free)} free; select fewer, give another --instances, or just use "
            "`run`, which builds instances from their seeds"
        )


def write_files(
    specs: list[Spec], folder: Path, jobs: int | None, as_text: bool = False
) -> Counter[str]:
    """Write the files, and return how many were written, replaced and kept."""
    for leftover in folder.glob("*/.*.partial"):
        with suppress(OSError):  # a recent one may be another process's work in hand
            if time.time() - leftover.stat().st_mtime > _ABANDONED_SECONDS:
                leftover.unlink()
    specs = random.Random(0).sample(specs, len(specs))
    ensure = _ensure_text if as_text else _ensure_file
    stream = in_workers(partial(ensure, folder), specs, jobs, _give_up)
    counts: Counter[str] = Counter()
    with closing(stream), ProgressBar("generating", [_cost(spec) for spec in specs]) as progress:
        for spec, action in stream:
            counts[action] += 1
            progress.advance(_cost(spec))
    return counts


def _cost(spec: Spec) -> float:
    return 50_000 + spec.n**2


def _give_up(spec: Spec, cause: str) -> str:
    raise ChildProcessError(f"{cause} while generating {spec.name}")


def _ensure_file(folder: Path, spec: Spec) -> str:
    from ..generators.families import build

    path = instance_file.path_of(spec, folder)
    action = "written"
    if path.exists():
        with suppress(instance_file.DamagedFileError):
            instance_file.check(path, spec)
            return "kept"
        action = "replaced"
    instance_file.save(spec, build(spec), path)
    return action


def _ensure_text(folder: Path, spec: Spec) -> str:
    """Write a text file unless it is as it should be. It has no checksum to tell that by."""
    from ..generators.families import build

    path = path_of(spec, folder, as_text=True)
    text = b"".join(instance_text(build(spec)))
    action = "written" if not path.exists() else "kept" if path.read_bytes() == text else "replaced"
    if action != "kept":
        write(path, text)
    return action
