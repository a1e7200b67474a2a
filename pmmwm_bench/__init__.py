"""Benchmark and solvers for the Partitioning Min-Max Weighted Matching problem."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import AmbiguousTableError, InfeasibleError, InputError, InvalidSolutionError

if TYPE_CHECKING:
    from .algorithms.solver import solve
    from .formats.text import write_text
    from .generators.families import generate
    from .problem.instance import Instance
    from .problem.result import Result
    from .results.frame import load_results
    from .tables.reader import read

__version__ = "3.0.0"
__all__ = [
    "AmbiguousTableError",
    "InfeasibleError",
    "InputError",
    "Instance",
    "InvalidSolutionError",
    "Result",
    "generate",
    "load_results",
    "read",
    "solve",
    "write_text",
]

# Imported on first use, so that the command line starts without NumPy or numba.
_HOME = {
    "Instance": ".problem.instance",
    "Result": ".problem.result",
    "generate": ".generators.families",
    "load_results": ".results.frame",
    "write_text": ".formats.text",
    "read": ".tables.reader",
    "solve": ".algorithms.solver",
}


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOME[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
