"""How good the solutions are: against the bound, and against each other."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from ...algorithms.catalogue import PAPERS_ALGORITHMS
from ...algorithms.names import PUBLISHED, name_order, split_name
from ...generators.grid import set_order
from ...results.rows import Row, SolvedRow, key_of
from ..checks import Bounds, gap_percent
from ..clocks import from_other_machines
from ..groups import OWN_TABLES
from ..output.tables import Cell, ReportTable, fixed, significant

OTHER_MACHINE = "other machine"
"""What stands in the place of a time that cannot be compared with the others."""
FAILED_GAP = 100.0
DEFINITIONS = (
    "A run's gap is (objective − best known bound) ÷ objective, and 100% if it failed or was late. "
    "It is known optimal if it meets the best known bound, and proven optimal if it meets its own."
)
_KEYS = ["instance", "algorithm", "set", "n", "rows_per_part"]
_MEANS = ["objective", "seconds", "gap", "optimal", "proven"]
COUNTS = ["solved", "failed", "late"]
"""Each run counts in exactly one of these."""


def quality_frame(rows: list[Row], bounds: Bounds) -> pd.DataFrame:
    """Return a line for each run. A run that was made `elsewhere` has no seconds."""
    elsewhere = from_other_machines(rows)
    records = []
    for row in rows:
        record: dict[str, object] = {
            "instance": row.instance,
            "algorithm": row.algorithm,
            "set": row.set or OWN_TABLES,
            "n": row.n,
            "rows_per_part": -(-row.n // max(row.m, 1)),
            "elsewhere": key_of(row) in elsewhere,
        }
        if isinstance(row, SolvedRow):
            bound = bounds.get(row.instance, row).lower_bound
            record |= {
                "objective": float(row.objective),
                "seconds": np.nan if record["elsewhere"] else row.seconds,
                "gap": gap_percent(row.objective, bound),
                "optimal": row.optimal or row.objective == bound,
                "proven": row.optimal,
                "improved": row.best_iteration > 1,
                "solved": 1,
            }
        else:
            record |= {"gap": FAILED_GAP, "late" if row.late else "failed": 1}
        records.append(record)
    measures = [*_MEANS, *COUNTS, "improved", "elsewhere"]
    frame = pd.DataFrame(records, columns=_KEYS + measures).astype(dict.fromkeys(measures, float))
    return frame.fillna(dict.fromkeys(["optimal", "proven", *COUNTS], 0))


def by_instance(frame: pd.DataFrame) -> pd.DataFrame:
    """Average each algorithm's seeds on an instance, because they are no independent trials."""
    runs = frame.groupby(_KEYS)
    lines = runs[_MEANS].mean().join(runs[COUNTS].sum())
    lines["elsewhere"] = runs["elsewhere"].max()
    lines["runs"] = runs.size()
    lines["best_gap"] = runs["gap"].min()
    lines["spread"] = runs["gap"].std()
    lines.loc[lines["solved"] < lines["runs"], "objective"] = np.nan
    return lines.reset_index()


def in_order(algorithms: Iterable[str]) -> list[str]:
    return sorted(set(algorithms), key=name_order)


def _by_set(frame: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    by_algorithm = frame.groupby("algorithm")
    for algorithm in in_order(frame["algorithm"]):
        runs = by_algorithm.get_group(algorithm)
        present = sorted(runs["set"].unique(), key=set_order)
        for name in present:
            yield algorithm, name, runs[runs["set"] == name]
        if len(present) > 1:
            yield algorithm, "all", runs


def quality_table(frame: pd.DataFrame) -> ReportTable:
    rows: list[list[Cell]] = []
    for algorithm, name, runs in _by_set(frame):
        counts = len(runs), int(runs["optimal"].sum()), int(runs["proven"].sum())
        gaps = runs["gap"].mean(), runs["gap"].max()
        # A mean over some of the runs would not be of the instances that the line counts.
        is_timed = not runs["elsewhere"].any()
        time = significant(1000 * runs["seconds"].mean()) if is_timed else OTHER_MACHINE
        rows.append([algorithm, name, *counts, *map(significant, gaps), time])
    counted = "runs", "known optimal", "proven optimal"
    header = "algorithm", "set", *counted, "mean gap (%)", "largest gap (%)", "mean time (ms)"
    return ReportTable("quality", "Distance from the lower bound", header, rows, DEFINITIONS)


def penalty_table(frame: pd.DataFrame) -> ReportTable:
    names = [
        name
        for name in frame["algorithm"].unique()
        if split_name(name).label in PAPERS_ALGORITHMS and not name.endswith(PUBLISHED)
    ]
    looped = frame[frame["algorithm"].isin(names)].dropna(subset="improved")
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


def timed_alike(shared: pd.DataFrame) -> pd.DataFrame:
    """Return the lines whose times can be compared: on each instance, they are from one machine.

    An algorithm that ran elsewhere on most instances is left out, and then any instance on which
    one of the others did.
    """
    kept = shared[shared.groupby("algorithm")["elsewhere"].transform("mean") <= 0.5]
    return kept[kept.groupby("instance")["elsewhere"].transform("max") == 0]


def profiles(shared: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Give objective and time as multiples of the best algorithm's, and infinity for a failure."""
    factors = {}
    for measure, lines in (("objective", shared), ("seconds", timed_alike(shared))):
        values = lines.assign(value=lines[measure].mask(lines["objective"].isna()))
        values = values.pivot(index="instance", columns="algorithm", values="value")
        best = values.min(axis=1)
        factors[measure] = (
            values.div(best, axis=0).mask(values.eq(best, axis=0), 1.0).fillna(np.inf)
        )
    return factors
