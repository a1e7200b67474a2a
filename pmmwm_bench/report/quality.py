"""How good the solutions are: against the bound, and against each other."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

import numpy as np
import pandas as pd

from ..algorithms.settings import ALGORITHMS, PAPERS_ALGORITHMS, PUBLISHED
from ..generators.grid import ALL_SETS
from ..results.rows import Row, SolvedRow
from .checks import best_bounds
from .tables import Cell, ReportTable, fixed, significant

_OWN = "own tables"
_ALL = "all"
FAILED_GAP = 100.0
_OVERRUN = 1.1
DEFINITIONS = (
    "A run's gap is (objective − best known bound) ÷ objective, and 100% if it failed. It is known "
    "optimal if it meets the best known bound, and proven optimal if it meets the bound that came "
    "with the run itself."
)
_KEYS = ("instance", "algorithm", "set", "n", "rows_a_part")
_MEASURES = ("objective", "seconds", "gap", "optimal", "proven", "improved", "failed", "overran")


def quality_frame(
    rows: list[Row], reference: Sequence[Row] = (), time_limit: float | None = None
) -> pd.DataFrame:
    """A line for each run. `time_limit` is that of this folder's generated instances."""
    bounds = best_bounds([*rows, *reference])
    records = []
    for row in rows:
        record: dict[str, object] = {
            "instance": row.instance,
            "algorithm": row.algorithm,
            "set": row.set or _OWN,
            "n": row.n,
            "rows_a_part": -(-row.n // max(row.m, 1)),
            "gap": FAILED_GAP,
            "optimal": False,
            "proven": False,
            "failed": True,
            "overran": "overran" in (row.error or ""),
        }
        if isinstance(row, SolvedRow):
            bound = bounds.get(row.instance, row).lower_bound
            limit = None if row.algorithm.endswith(PUBLISHED) else time_limit
            record |= {
                "objective": float(row.objective),
                "seconds": row.seconds,
                "gap": gap_percent(row.objective, bound),
                "optimal": row.optimal or row.objective == bound,
                "proven": row.optimal,
                "improved": row.best_iteration > 1,
                "failed": False,
                "overran": bool(row.set and limit and row.seconds > _OVERRUN * limit),
            }
        records.append(record)
    frame = pd.DataFrame(records, columns=[*_KEYS, *_MEASURES])
    return frame.astype(dict.fromkeys(_MEASURES, float))


def by_instance(frame: pd.DataFrame) -> pd.DataFrame:
    """A line for each instance and algorithm, over its seeds, which are no independent trials."""
    runs = frame.groupby(list(_KEYS))
    lines = runs[["objective", "seconds", "gap", "optimal", "proven"]].mean()
    lines[["failed", "overran"]] = runs[["failed", "overran"]].sum()
    lines["runs"] = runs.size()
    lines["best_gap"] = runs["gap"].min()
    lines["spread"] = runs["gap"].std()
    lines.loc[lines["failed"] > 0, "objective"] = np.nan
    return lines.reset_index()


def gap_percent(objective: Decimal, bound: Decimal) -> float:
    return float(100 * (objective - bound) / objective) if objective else 0.0


def in_order(algorithms: Iterable[str]) -> list[str]:
    """Ours first, as they are listed everywhere; then the others by name."""
    names = set(algorithms)
    ours = [own for name in ALGORITHMS for own in (name, name + PUBLISHED) if own in names]
    return ours + sorted(names - set(ours))


def _by_set(frame: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    for algorithm in in_order(frame["algorithm"]):
        own = frame[frame["algorithm"] == algorithm]
        present = [name for name in (*ALL_SETS, _OWN) if (own["set"] == name).any()]
        for name in present:
            yield algorithm, name, own[own["set"] == name]
        if len(present) > 1:
            yield algorithm, _ALL, own


def quality_table(frame: pd.DataFrame) -> ReportTable:
    rows: list[list[Cell]] = [
        [
            algorithm,
            name,
            len(runs),
            int(runs["optimal"].sum()),
            int(runs["proven"].sum()),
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
        "known optimal",
        "proven optimal",
        "mean gap (%)",
        "largest gap (%)",
        "mean time (ms)",
    )
    return ReportTable("quality", "Distance from the lower bound", header, rows, DEFINITIONS)


def penalty_table(frame: pd.DataFrame) -> ReportTable:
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
    return ReportTable("penalties", "What the penalty iterations add", header, rows, caption)


def shared_runs(frame: pd.DataFrame) -> pd.DataFrame:
    """The lines of `by_instance` on the instances that all algorithms ran.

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
        values = values.mask(
            shared.pivot(index="instance", columns="algorithm", values="failed") > 0
        )
        best = values.min(axis=1)
        factors[measure] = (
            values.div(best, axis=0).mask(values.eq(best, axis=0), 1.0).fillna(np.inf)
        )
    return factors
