"""How good the solutions are: against the bound, and against each other."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

import numpy as np
import pandas as pd

from ..algorithms.settings import ALGORITHMS, PAPERS_ALGORITHMS
from ..generators.grid import ALL_SETS
from ..results.rows import Row, SolvedRow
from .checks import best_bounds
from .tables import Cell, Table, fixed, significant

_OWN, _ALL = "own tables", "all"


def quality_frame(rows: list[Row], reference: Sequence[Row] = ()) -> pd.DataFrame:
    """A row per run. `gap` is the distance to the best bound, in percent of the objective."""
    bounds = best_bounds([*rows, *reference])
    records = []
    for row in rows:
        record: dict[str, object] = {
            "instance": row.instance,
            "algorithm": row.algorithm,
            "set": row.set or _OWN,
        }
        if isinstance(row, SolvedRow):
            bound = bounds.get(row.instance, row).lower_bound
            record |= {
                "objective": float(row.objective),
                "seconds": row.seconds,
                "gap": gap_percent(row.objective, bound),
                "optimal": row.optimal or row.objective == bound,
                "improved": row.best_iteration > 1,
            }
        records.append(record)
    numbers = ["objective", "seconds", "gap", "optimal", "improved"]
    frame = pd.DataFrame(records, columns=["instance", "algorithm", "set", *numbers])
    return frame.astype(dict.fromkeys(numbers, float))


def gap_percent(objective: Decimal, bound: Decimal) -> float:
    return float(100 * (objective - bound) / objective) if objective else 0.0


def in_order(algorithms: Iterable[str]) -> list[str]:
    """Ours first, as they are listed everywhere; then the others by name."""
    names = set(algorithms)
    return [name for name in ALGORITHMS if name in names] + sorted(names - set(ALGORITHMS))


def _by_set(frame: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    for algorithm in in_order(frame["algorithm"]):
        own = frame[frame["algorithm"] == algorithm]
        present = [name for name in (*ALL_SETS, _OWN) if (own["set"] == name).any()]
        for name in present:
            yield algorithm, name, own[own["set"] == name]
        if len(present) > 1:
            yield algorithm, _ALL, own


def quality_table(frame: pd.DataFrame) -> Table:
    rows: list[list[Cell]] = [
        [
            algorithm,
            name,
            len(runs),
            int(runs["optimal"].sum()),
            fixed(100 * runs["optimal"].sum() / len(runs), 2),
            significant(runs["gap"].mean()),
            significant(runs["gap"].max()),
            significant(1000 * runs["seconds"].mean()),
        ]
        for algorithm, name, runs in _by_set(frame)
    ]
    header = (
        "algorithm",
        "set",
        "runs",
        "proven optimal",
        "share (%)",
        "mean gap (%)",
        "largest gap (%)",
        "mean time (ms)",
    )
    caption = (
        "The gap is (objective − best lower bound) ÷ objective. A failed run counts as not optimal."
    )
    return Table("quality", "Distance from the lower bound", header, rows, caption)


def penalty_table(frame: pd.DataFrame) -> Table:
    looped = frame[frame["algorithm"].isin(PAPERS_ALGORITHMS)].dropna(subset="improved")
    rows: list[list[Cell]] = [
        [
            algorithm,
            name,
            len(runs),
            int(runs["improved"].sum()),
            fixed(100 * runs["improved"].mean(), 1),
        ]
        for algorithm, name, runs in _by_set(looped)
    ]
    header = "algorithm", "set", "runs", "improved", "share (%)"
    caption = "Runs in which some later iteration found a better solution than the first."
    return Table("penalties", "What the penalty iterations add", header, rows, caption)


def shared_runs(frame: pd.DataFrame) -> pd.DataFrame:
    """The runs on the instances that all algorithms ran.

    An algorithm with under half the runs of another is left out, so that trying one on a few
    instances does not shrink everyone's comparison to those.
    """
    runs = frame.groupby("algorithm")["instance"].transform("size")
    frame = frame[2 * runs >= runs.max()]
    algorithms = frame.groupby("instance")["algorithm"].transform("size")
    return frame[algorithms == frame["algorithm"].nunique()]


def profiles(shared: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Objective and time as multiples of the best algorithm's. A failed run's is infinite."""
    factors = {}
    for measure in ("objective", "seconds"):
        values = shared.pivot(index="instance", columns="algorithm", values=measure)
        best = values.min(axis=1)
        factors[measure] = (
            values.div(best, axis=0).mask(values.eq(best, axis=0), 1.0).fillna(np.inf)
        )
    return factors
