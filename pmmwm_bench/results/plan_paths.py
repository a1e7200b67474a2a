"""Where a results folder holds each run's plan, and the files that go with it."""

import hashlib
import re
from pathlib import Path

SOLUTIONS = "solutions"
_CERTIFICATE = ".certificate.json"
_MADE_FROM_A_PLAN = (".html", ".png", ".parts.png", ".xlsx")
"""The table and the fixed rows are not among these, since they hold for any plan."""


def solution_path(folder: Path, instance: str, algorithm: str, seed: int = 0) -> Path:
    name = f"{instance}-{algorithm}" + (f"-seed{seed}" if seed else "")
    safe = re.sub(r"[^\w.-]", "_", name).lstrip(".-")
    # Windows takes "con.csv-m2….csv" for a device, because of what stands before its first dot.
    safe = re.sub(r"(?i)^(con|prn|aux|nul|com\d|lpt\d)\.", r"\1_", safe)
    if safe != name or len(safe.encode()) > 180:
        safe = f"{safe[:45]}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
    return folder / SOLUTIONS / f"{safe}.csv"


def certificate_path(plan: Path) -> Path:
    return plan.with_suffix(_CERTIFICATE)


def belongs_to_a_plan(path: Path) -> bool:
    stem = re.sub(r"\.(table|fixed)$", "", path.stem)
    return path.with_name(stem + _CERTIFICATE).exists()


def files_of(plan: Path) -> list[Path]:
    """Return those that exist of the plan, its certificate, and what was made from it."""
    others = map(plan.with_suffix, (_CERTIFICATE, *_MADE_FROM_A_PLAN))
    return [path for path in (plan, *others) if path.exists()]
