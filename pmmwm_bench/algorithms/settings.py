"""The settings of a solve. Runs are comparable only if these are the same."""

import math
from dataclasses import dataclass
from numbers import Real

from ..errors import InputError, unknown

ENGINES = ("fast", "literal")
TIES = ("canonical", "first-found")
PAPER_PAIR = ("mp-ls", "mp-km-m")
PAPERS_ALGORITHMS = (*PAPER_PAIR, "mp")
WITH_FIXED_ROWS = ("mp-balance", "exact", "ip")
ALGORITHMS = (*PAPERS_ALGORITHMS, *WITH_FIXED_ROWS, "pm-reweight", "pm-regret", "tabu", "genetic")
RANDOMISED = ("mp-balance", "exact", "pm-reweight", "pm-regret", "tabu", "genetic")
DEFAULT_ALGORITHM = "mp-balance"
PUBLISHED = " (published)"
"""In a report, after the name of an algorithm whose rows are ours, from another machine."""

PATIENCE = 20
"""The paper's loop stops after this many iterations in a row without a better solution."""


def usual_spelling(name: str) -> str:
    """Return our own name for an algorithm that is spelt as in the paper, such as MP_KM-M."""
    usual = name.lower().replace("_", "-")
    return usual if usual in ALGORITHMS else name


def label_and_spec(algorithm: str) -> tuple[str, str]:
    """Return the two halves of NAME=SPEC. Without a label, an algorithm is named by its spec."""
    label, equals, spec = algorithm.partition("=")
    if not equals or ":" in label:  # the equals sign is part of a command
        return usual_spelling(algorithm), usual_spelling(algorithm)
    label = usual_spelling(label.strip())
    spec = usual_spelling(spec.strip())
    if not (label and spec and label.isprintable()):
        raise InputError(f"algorithm {algorithm!r}: a label is written NAME=ALGORITHM")
    if label in ALGORITHMS and label != spec:
        raise InputError(
            f"the label {label!r} is the name of one of our algorithms; choose another"
        )
    return label, spec


@dataclass(frozen=True)
class Settings:
    engine: str = "fast"
    ties: str = "canonical"
    time_limit: float | None = None
    effort: float = 1.0
    gap: float | None = None
    """In percent."""

    def __post_init__(self) -> None:
        if self.engine not in ENGINES:
            raise unknown("engine", self.engine, ENGINES)
        if self.ties not in TIES:
            raise unknown("ties", self.ties, TIES)
        if self.time_limit is not None:
            object.__setattr__(self, "time_limit", _positive("time_limit", self.time_limit))
        object.__setattr__(self, "effort", _positive("effort", self.effort))
        is_zero = isinstance(self.gap, Real) and not isinstance(self.gap, bool) and self.gap == 0
        gap = None if self.gap is None or is_zero else _positive("gap", self.gap)
        object.__setattr__(self, "gap", gap)


def _positive(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} must be a finite number above 0, not {value!r}")
    return float(value)
