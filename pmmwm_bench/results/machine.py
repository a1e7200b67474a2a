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
    for package in ("numpy", "numba", "llvmlite", "joblib", "highspy"):
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions


def _processor_facts() -> dict[str, str]:
    """Return what Linux says of the first core, and nothing on other systems."""
    try:
        first_core = Path("/proc/cpuinfo").read_text().partition("\n\n")[0]
    except OSError:
        return {}
    fields = (line.partition(":") for line in first_core.splitlines())
    return {key.strip(): value.strip() for key, _, value in fields}


@cache
def this_machine() -> tuple[str, dict[str, Any]]:
    """Return an id and a description. The id tells hosts apart without giving away their names."""
    facts = _processor_facts()
    processor = facts.get("model name", platform.machine())
    # A virtual machine may keep both its name and its processor's when it moves to another chip.
    chip = [facts.get(key) for key in ("cpu family", "model", "CPU part")]
    digest = hashlib.sha256(f"{platform.node()} {processor} {chip}".encode()).hexdigest()
    return f"host-{digest[:8]}", {
        "processor": processor,
        "cores": cpu_count(),
        "system": f"{platform.system()} {platform.machine()}",
        "packages": package_versions(),
    }
