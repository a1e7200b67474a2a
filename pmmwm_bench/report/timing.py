"""Mean runtimes and their ratio, per group of sets and n, from the instances with both runs."""

import numpy as np
import pandas as pd

from ..generators.grid import GROUP_OF, is_large
from ..results.rows import SolvedRow
from .checks import Pairs
from .origins import is_generated, is_on_grid
from .tables import Table, fixed, significant

Z_95 = 1.96
GROUPS = {
    group: ", ".join(name for name in GROUP_OF if GROUP_OF[name] == group)
    for group in sorted(set(GROUP_OF.values()))
}
SHORT_NAMES = {1: "BPS", 2: "RAND", 3: "SPARSE70/80", 4: "SPARSE20/30"}
SIDES = {"ls": "MP_LS", "km": "MP_KM-M"}
PHASES = {"first": "first matching", "later": "later matchings", "partition": "partitioning"}


def timing_cells(pairs: Pairs, *, grid_only: bool = False) -> pd.DataFrame:
    """A row per group and n. A column `x_error` is the standard error of column `x`."""
    records = [
        {"group": GROUP_OF[str(pair[0].set)], "n": pair[0].n}
        | _times("ls", pair[0])
        | _times("km", pair[1])
        for pair in pairs.both
        if (is_on_grid if grid_only else is_generated)(pair[0])
    ]
    if not records:
        return pd.DataFrame(columns=["group", "n", "large", "count", "ratio"])
    times = pd.DataFrame(records).astype(float).astype({"group": int, "n": int})
    keys = [times["group"], times["n"]]
    grouped = times.groupby(["group", "n"])
    cells = grouped.mean()
    cells["count"] = grouped.size()
    cells["ratio"] = cells["ls"] / cells["km"]
    for side in SIDES:
        cells[f"{side}_error"] = grouped[side].sem()
    # The delta method for a ratio of paired means.
    means = grouped[["ls", "km"]].transform("mean")
    residual = times["ls"] - times["km"] * means["ls"] / means["km"]
    cells["ratio_error"] = residual.groupby(keys).sem() / cells["km"]
    cells = cells.reset_index()
    cells["large"] = cells["n"].map(is_large)
    return cells


def _times(side: str, row: SolvedRow) -> dict[str, float | None]:
    first = row.first_matching_seconds or 0.0
    later = (row.matching_seconds or 0.0) - first
    return {
        side: row.seconds,
        f"{side}_first": first,
        f"{side}_later": later,
        f"{side}_partition": row.partition_seconds,
        f"{side}_step": later / (row.iterations - 1) if row.iterations > 1 else np.nan,
        f"{side}_iterations": row.iterations,
    }


def runtime_table(cells: pd.DataFrame) -> Table:
    rows = [
        [
            GROUPS[cell["group"]],
            cell["n"],
            cell["count"],
            *(significant(1000 * cell[column]) for column in ("ls", "km", "ls_step", "km_step")),
            fixed(cell["ls_iterations"], 1),
            fixed(cell["ratio"], 2),
            fixed(Z_95 * cell["ratio_error"], 2),
        ]
        for cell in cells.to_dict("records")
    ]
    header = (
        "sets",
        "n",
        "instances",
        "MP_LS (ms)",
        "MP_KM-M (ms)",
        "KM step (ms)",
        "KM-M step (ms)",
        "iterations",
        "ratio",
        "± (95%)",
    )
    caption = (
        "Means over the paired instances. A step is one matching after the first, ties included."
    )
    return Table("runtimes", "Mean runtimes", header, rows, caption)
