"""What a row's timings were measured on."""

import hashlib
import platform
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from joblib import cpu_count

from .. import __version__


def package_versions() -> dict[str, str]:
    versions = {"pmmwm-bench": __version__, "python": platform.python_version()}
    for package in ("numpy", "numba", "llvmlite", "joblib", "ortools"):
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions


@cache
def this_machine() -> tuple[str, dict[str, Any]]:
    """An id and a description. The id tells hosts apart without giving away their names."""
    processor = platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line.partition(":")[2].strip() for line in lines if "model name" in line)
    digest = hashlib.sha256(f"{platform.node()} {processor}".encode()).hexdigest()
    return f"host-{digest[:8]}", {
        "processor": processor,
        "cores": cpu_count(),
        "system": f"{platform.system()} {platform.machine()}",
        "packages": package_versions(),
    }
