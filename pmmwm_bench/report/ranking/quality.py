"""How good each algorithm's solutions are on each set, over all the instances that it ran."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...algorithms.catalogue import PAPERS_ALGORITHMS
from ...algorithms.names import AlgorithmName
from ...generators.grid import set_order
from ...results.rows import solved
from ..basis import Basis
from ..comparison import Comparison, each_on_its_own_instances, how_they_are_timed
from ..groups import OWN_TABLES
from ..output.tables import OTHER_MACHINE, Cell, ReportTable, fixed, significant
from ..scores import GAP, scores_of

_OPTIMAL = {
    "known optimal": "It is known optimal if it meets the best known bound.",
    "proven optimal": "It is proven optimal if it meets its own bound.",
}

_Part = tuple[AlgorithmName, str, Comparison]
"""An algorithm, a set or "all", and that algorithm's runs there."""


def quality_tables(basis: Basis, names: list[AlgorithmName]) -> list[ReportTable]:
    instances = {one for name in names if not name.is_published for one in basis.runs.by_name[name]}
    comparisons = each_on_its_own_instances(basis.runs, names, instances or None)
    parts = list(_by_set(comparisons))
    distinct = list(dict.fromkeys(comparisons.values()))
    return [_quality(basis, parts, distinct), _penalties(basis, parts)]


def _by_set(comparisons: dict[AlgorithmName, Comparison]) -> Iterator[_Part]:
    for algorithm, whole in comparisons.items():
        comparison = replace(whole, runs={algorithm: whole.runs[algorithm]})
        instances = defaultdict(list)
        for instance in comparison.instances:
            instances[comparison.row_for(instance).set or OWN_TABLES].append(instance)
        for name in sorted(instances, key=set_order):
            yield algorithm, name, comparison.on(instances[name])
        if len(instances) > 1:
            yield algorithm, "all", comparison


def _quality(basis: Basis, parts: list[_Part], wholes: list[Comparison]) -> ReportTable:
    rows: list[list[Cell]] = []
    for algorithm, name, comparison in parts:
        scores = scores_of(comparison, basis.bounds)
        (seconds,) = scores.mean_seconds()
        is_timed = algorithm in comparison.timed and comparison.timed_instances
        rows.append(
            [
                algorithm,
                name,
                len(comparison.instances),
                len(comparison.rows_of(algorithm)),
                *(_count(shares) for shares in (scores.optimal, scores.proven)),
                significant(scores.gap.mean()),
                significant(scores.gap.max()),
                significant(1000 * seconds) if is_timed else OTHER_MACHINE,
            ]
        )
    measures = "mean gap (%)", "largest gap (%)", "mean time (ms)"
    caption = (
        "Each line has all the instances of its algorithm. An instance counts once, with its mean "
        f"over any seeds.{basis.caveats(*wholes)} {GAP}"
    )
    return ReportTable(
        "quality",
        "Distance from the lower bound",
        ("algorithm", "set", "instances", "runs", *_OPTIMAL, *measures),
        rows,
        caption,
        naming_columns=2,
        minor=["runs", "proven optimal", "known optimal", "largest gap (%)"],
        glosses=_OPTIMAL | {"mean time (ms)": how_they_are_timed(*wholes)},
    )


def _count(shares: np.ndarray) -> Cell:
    total = float(shares.sum())
    return round(total) if np.isclose(total, round(total)) else fixed(total, 1)


def _penalties(basis: Basis, parts: list[_Part]) -> ReportTable:
    parts = [one for one in parts if one[0].label in PAPERS_ALGORITHMS and not one[0].is_published]
    rows: list[list[Cell]] = []
    for algorithm, name, comparison in parts:
        if runs := solved(comparison.rows_of(algorithm)):
            improved = sum(row.best_iteration > 1 for row in runs)
            rows.append(
                [algorithm, name, len(runs), improved, fixed(100 * improved / len(runs), 1)]
            )
    header = "algorithm", "set", "runs", "improved", "share (%)"
    caption = "Runs in which some later iteration found a better solution than the first."
    caption += basis.terms(*(comparison for *_, comparison in parts))
    title = "What the penalty iterations add"
    return ReportTable("penalties", title, header, rows, caption, naming_columns=2)
