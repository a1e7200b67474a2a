"""How good the solutions are: against the bound, and against each other."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

import numpy as np
import pandas as pd

from ..algorithms.catalogue import ALGORITHMS, PAPERS_ALGORITHMS
from ..algorithms.external.overrun import tells_of_an_overrun
from ..algorithms.names import PUBLISHED
from ..generators.catalogue import ALL_SETS
from ..results.rows import Row, SolvedRow
from .speedup import OWN_TABLES
from .tables import Cell, ReportTable, fixed, significant

FAILED_GAP = 100.0
DEFINITIONS = (
    "A run's gap is (objective − best known bound) ÷ objective, and 100% if it failed or was late. "
    "It is known optimal if it meets the best known bound, and proven optimal if it meets its own."
)
_KEYS = ["instance", "algorithm", "set", "n", "rows_per_part"]
_MEANS = ["objective", "seconds", "gap", "optimal", "proven"]
COUNTS = ["solved", "failed", "late"]
"""Each run counts in exactly one of these."""


def quality_frame(rows: list[Row], bounds: dict[str, SolvedRow]) -> pd.DataFrame:
    """Return a line for each run. `bounds` has the row with each instance's best bound."""
    records = []
    for row in rows:
        record: dict[str, object] = {
            "instance": row.instance,
            "algorithm": row.algorithm,
            "set": row.set or OWN_TABLES,
            "n": row.n,
            "rows_per_part": -(-row.n // max(row.m, 1)),
        }
        if isinstance(row, SolvedRow):
            bound = bounds.get(row.instance, row).lower_bound
            record |= {
                "objective": float(row.objective),
                "seconds": row.seconds,
                "gap": gap_percent(row.objective, bound),
                "optimal": row.optimal or row.objective == bound,
                "proven": row.optimal,
                "improved": row.best_iteration > 1,
                "solved": 1,
            }
        else:
            record |= {"gap": FAILED_GAP, "late" if tells_of_an_overrun(row.error) else "failed": 1}
        records.append(record)
    measures = [*_MEANS, *COUNTS, "improved"]
    frame = pd.DataFrame(records, columns=_KEYS + measures).astype(dict.fromkeys(measures, float))
    return frame.fillna(dict.fromkeys(["optimal", "proven", *COUNTS], 0))


def by_instance(frame: pd.DataFrame) -> pd.DataFrame:
    """Average each algorithm's seeds on an instance, because they are no independent trials."""
    runs = frame.groupby(_KEYS)
    lines = runs[_MEANS].mean().join(runs[COUNTS].sum())
    lines["runs"] = runs.size()
    lines["best_gap"] = runs["gap"].min()
    lines["spread"] = runs["gap"].std()
    lines.loc[lines["solved"] < lines["runs"], "objective"] = np.nan
    return lines.reset_index()


def gap_percent(objective: Decimal, bound: Decimal) -> float:
    return float(100 * (objective - bound) / objective) if objective else 0.0


def in_order(algorithms: Iterable[str]) -> list[str]:
    """Put the user's algorithms first, by name, and then ours as they are listed everywhere."""
    names = set(algorithms)
    ours = [own for name in ALGORITHMS for own in (name, name + PUBLISHED) if own in names]
    return sorted(names - set(ours)) + ours


def _by_set(frame: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    for algorithm in in_order(frame["algorithm"]):
        own = frame[frame["algorithm"] == algorithm]
        present = [name for name in (*ALL_SETS, OWN_TABLES) if (own["set"] == name).any()]
        for name in present:
            yield algorithm, name, own[own["set"] == name]
        if len(present) > 1:
            yield algorithm, "all", own


def quality_table(frame: pd.DataFrame) -> ReportTable:
    rows: list[list[Cell]] = []
    for algorithm, name, runs in _by_set(frame):
        counts = len(runs), int(runs["optimal"].sum()), int(runs["proven"].sum())
        measures = runs["gap"].mean(), runs["gap"].max(), 1000 * runs["seconds"].mean()
        rows.append([algorithm, name, *counts, *map(significant, measures)])
    counted = "runs", "known optimal", "proven optimal"
    header = "algorithm", "set", *counted, "mean gap (%)", "largest gap (%)", "mean time (ms)"
    return ReportTable("quality", "Distance from the lower bound", header, rows, DEFINITIONS)


def penalty_table(frame: pd.DataFrame) -> ReportTable:
    looped = frame[frame["algorithm"].isin(PAPERS_ALGORITHMS)].dropna(subset="improved")
    rows: list[list[Cell]] = []
    for algorithm, name, runs in _by_set(looped):
        improved = int(runs["improved"].sum())
        rows.append([algorithm, name, len(runs), improved, fixed(100 * improved / len(runs), 1)])
    header = "algorithm", "set", "runs", "improved", "share (%)"
    caption = "Runs in which some later iteration found a better solution than the first."
    return ReportTable("penalties", "What the penalty iterations add", header, rows, caption)


def shared_runs(frame: pd.DataFrame, entrants: set[str]) -> pd.DataFrame:
    """Return the lines of `by_instance` on the instances that all algorithms ran.

    If there are entrants, only their instances count. An algorithm with under half the runs of
    another is left out, so that trying one on a few does not shrink everyone's comparison to those.
    """
    if entrants:
        entered = frame.loc[frame["algorithm"].isin(entrants), "instance"]
        frame = frame[frame["instance"].isin(entered)]
    runs = frame.groupby("algorithm")["instance"].transform("size")
    frame = frame[2 * runs >= runs.max()]
    algorithms = frame.groupby("instance")["algorithm"].transform("size")
    return frame[algorithms == frame["algorithm"].nunique()]


def profiles(shared: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Give objective and time as multiples of the best algorithm's, and infinity for a failure."""
    factors = {}
    failed = shared.pivot(index="instance", columns="algorithm", values="objective").isna()
    for measure in ("objective", "seconds"):
        values = shared.pivot(index="instance", columns="algorithm", values=measure).mask(failed)
        best = values.min(axis=1)
        factors[measure] = (
            values.div(best, axis=0).mask(values.eq(best, axis=0), 1.0).fillna(np.inf)
        )
    return factors
