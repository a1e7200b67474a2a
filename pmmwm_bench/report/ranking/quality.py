"""How good each algorithm's solutions are on each set, over all the runs that it has there."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean

from ...algorithms.catalogue import PAPERS_ALGORITHMS
from ...algorithms.names import PUBLISHED, split_name
from ...generators.grid import set_order
from ...results.rows import solved
from ..basis import Basis
from ..checks import gap_of
from ..comparison import Comparison, charged_seconds, each_on_its_own_instances, how_they_are_timed
from ..groups import OWN_TABLES
from ..output.tables import Cell, ReportTable, fixed, significant
from ..scores import GAP, OTHER_MACHINE, is_known_optimal, is_proven_optimal

_OPTIMAL = {
    "known optimal": "It is known optimal if it meets the best known bound.",
    "proven optimal": "It is proven optimal if it meets its own bound.",
}


def quality_tables(basis: Basis, names: list[str]) -> list[ReportTable]:
    instances = {
        one for name in names if not name.endswith(PUBLISHED) for one in basis.runs.by_name[name]
    }
    comparisons = each_on_its_own_instances(basis.runs, names, instances or None)
    parts = list(_by_set(comparisons))
    distinct = list(dict.fromkeys(comparisons.values()))
    return [_quality(basis, parts, distinct), _penalties(parts)]


def _by_set(comparisons: dict[str, Comparison]) -> Iterator[tuple[str, str, Comparison]]:
    for algorithm, comparison in comparisons.items():
        instances = defaultdict(list)
        for instance in comparison.instances:
            instances[comparison.row_for(instance).set or OWN_TABLES].append(instance)
        for name in sorted(instances, key=set_order):
            yield algorithm, name, comparison.on(instances[name])
        if len(instances) > 1:
            yield algorithm, "all", comparison


def _quality(
    basis: Basis, parts: list[tuple[str, str, Comparison]], wholes: list[Comparison]
) -> ReportTable:
    rows: list[list[Cell]] = []
    for algorithm, name, comparison in parts:
        runs = comparison.rows_of(algorithm)
        known = sum(is_known_optimal(row, basis.bounds) for row in runs)
        counts = len(runs), known, sum(map(is_proven_optimal, runs))
        gaps = [gap_of(row, basis.bounds) for row in runs]
        timed = [row for row in runs if comparison.has_a_time(algorithm, row.instance)]
        times = [time for time in map(charged_seconds, timed) if time is not None]
        time = significant(1000 * fmean(times)) if times else "" if timed else OTHER_MACHINE
        rows.append(
            [algorithm, name, *counts, significant(fmean(gaps)), significant(max(gaps)), time]
        )
    header = (
        "algorithm",
        "set",
        "runs",
        *_OPTIMAL,
        "mean gap (%)",
        "largest gap (%)",
        "mean time (ms)",
    )
    return ReportTable(
        "quality",
        "Distance from the lower bound",
        header,
        rows,
        f"Each line has all the runs of its algorithm.{basis.on_the_bounds(*wholes)} {GAP}",
        naming_columns=2,
        minor=["proven optimal", "known optimal", "largest gap (%)"],
        glosses=_OPTIMAL | {"mean time (ms)": how_they_are_timed(*wholes)},
    )


def _penalties(parts: list[tuple[str, str, Comparison]]) -> ReportTable:
    rows: list[list[Cell]] = []
    for algorithm, name, comparison in parts:
        if split_name(algorithm).label in PAPERS_ALGORITHMS and not algorithm.endswith(PUBLISHED):
            runs = solved(comparison.rows_of(algorithm))
            improved = sum(row.best_iteration > 1 for row in runs)
            if runs:
                rows.append(
                    [algorithm, name, len(runs), improved, fixed(100 * improved / len(runs), 1)]
                )
    header = "algorithm", "set", "runs", "improved", "share (%)"
    caption = "Runs in which some later iteration found a better solution than the first."
    title = "What the penalty iterations add"
    return ReportTable("penalties", title, header, rows, caption, naming_columns=2)
