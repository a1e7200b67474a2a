"""The table by instance, to which every summary can be traced.

It is laid out as in the papers on PyVRP and on hybrid genetic search: the best known value, and
then each algorithm's best and mean over the seeds.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import fmean
from typing import NamedTuple

from ...algorithms.names import AlgorithmName
from ...errors import counted, listing
from ...generators.grid import set_order
from ...problem.scaling import plain
from ...results.rows import Row, solved
from ..basis import Basis
from ..caveats import faults_in_words
from ..checks import gap_of
from ..comparison import faults_of
from ..groups import OWN_TABLES, spec_of
from ..labels import short_labels
from ..output.tables import Cell, ReportTable, fixed, significant
from ..scores import GAP
from .duels import Ranking

BEST = "best"
MEAN = "mean"
SPREAD = "sd"
_RECORD = "*"
_OPTIMAL = "†"
_MOST_IN_PRINT = 12
"""No page is wide enough for more algorithms."""
_FOOTER = "mean gap (%)", "best values"


class _Series(NamedTuple):
    algorithm: AlgorithmName
    measure: str
    """This is empty for an algorithm with one run on each instance."""
    cells: list[Cell]
    footer: list[Cell]

    @property
    def heading(self) -> str:
        return f"{self.algorithm} {self.measure}".rstrip()


class _Contents(NamedTuple):
    """All that the table shows, from which each of its forms takes some columns."""

    basis: Basis
    ranking: Ranking
    instances: list[str]
    columns: list[_Series]
    least: list[Decimal | None]
    """Each line's least objective, over all the algorithms."""

    def is_a_record(self, line: int, cell: Cell) -> bool:
        published = self.basis.best_published.get(self.instances[line])
        return isinstance(cell, Decimal) and published is not None and cell < published

    def best_known(self, instance: str) -> Cell:
        value = self.basis.best_known.get(instance)
        return "" if value is None else Decimal(plain(value))

    def is_proven(self, instance: str) -> bool:
        """Tell whether the best known value is optimal, because it meets the best bound."""
        bound = self.basis.bounds.get(instance)
        return bound is not None and bound.lower_bound == self.best_known(instance)


def instance_table(basis: Basis, names: list[AlgorithmName], ranking: Ranking) -> ReportTable:
    """Return the table of these algorithms. Its last lines are on the instances of the ranking."""
    runs = basis.runs
    shown = {instance for name in names for instance in runs.by_name[name]}
    instances = sorted(shown, key=lambda one: _order(runs.instances[one]))
    by_name = {name: [runs.by_name[name].get(one, []) for one in instances] for name in names}
    least = [
        min((row.objective for seeds in line for row in solved(seeds)), default=None)
        for line in zip(*by_name.values(), strict=True)
    ]
    contents = _Contents(basis, ranking, instances, [], least)
    for name, seeds in by_name.items():
        contents.columns.extend(_columns_of(contents, name, seeds))

    bounds = [basis.bounds.get(instance) for instance in instances]
    left: dict[str, Sequence[Cell]] = {
        "instance": instances,
        "best bound": [Decimal(plain(row.lower_bound)) if row else "" for row in bounds],
        "best known": list(map(contents.best_known, instances)),
    }
    if any(map(contents.is_proven, instances)):
        left["optimal"] = [_OPTIMAL if contents.is_proven(one) else "" for one in instances]
    records = [
        _RECORD if contents.is_a_record(at, value or "") else "" for at, value in enumerate(least)
    ]
    if any(records):
        left["new record"] = records
    table = _table(
        contents, left, contents.columns, [column.heading for column in contents.columns]
    )
    caption = f"{_explanation(contents, contents.columns)}{_caveats(contents, names)}"
    return table._replace(caption=caption, in_print=lambda _: _in_print(contents))


def _order(row: Row) -> tuple[object, ...]:
    spec = spec_of(row)
    variant = (spec.spare, spec.missing, spec.replicate) if spec else ()
    return set_order(row.set or OWN_TABLES), row.n, row.m, row.capacity, variant, row.instance


def _columns_of(contents: _Contents, name: AlgorithmName, lines: list[list[Row]]) -> list[_Series]:
    bests, means, spreads = map(list, zip(*map(_cells_of, lines), strict=True))
    footers: list[list[Cell]] = [["", ""], ["", ""]]
    if name in contents.ranking.standings:
        ranked = set(contents.ranking.scores.comparison.instances)
        places = [at for at, instance in enumerate(contents.instances) if instance in ranked]
        best_gaps = [min(gap_of(row, contents.basis.bounds) for row in lines[at]) for at in places]
        gaps = fmean(best_gaps), contents.ranking.standings[name].gap
        footers = [
            [significant(gap), sum(cells[at] == contents.least[at] for at in places)]
            for gap, cells in zip(gaps, (bests, means), strict=True)
        ]
    if max(map(len, lines)) == 1:
        return [_Series(name, "", bests, footers[0])]
    return [
        _Series(name, BEST, bests, footers[0]),
        _Series(name, MEAN, means, footers[1]),
        _Series(name, SPREAD, spreads, ["", ""]),
    ]


def _cells_of(seeds: list[Row]) -> tuple[Cell, Cell, Cell]:
    """Return the best, the mean and the spread. A mean without the failures would flatter."""
    objectives = [row.objective for row in solved(seeds)]
    best: Cell = Decimal(plain(min(objectives))) if objectives else ""
    if len(objectives) < len(seeds):
        faults = faults_of(seeds)
        kinds = " and ".join(kind for kind, count in faults.items() if count)
        return best if objectives else kinds, faults_in_words(faults), ""
    if len(objectives) < 2:
        return best, best, ""
    if min(objectives) == max(objectives):
        return best, best, 0
    mean = sum(objectives, Decimal()) / len(objectives)
    decimals = max(len(plain(value).partition(".")[2]) for value in objectives)
    # One more digit than the objectives have, or two where the mean would else look like the best.
    decimals += 1 if round(mean - min(objectives), decimals + 1) else 2
    variance = sum(float(value - mean) ** 2 for value in objectives) / (len(objectives) - 1)
    return best, Decimal(f"{mean:.{decimals}f}"), fixed(math.sqrt(variance), decimals)


def _table(
    contents: _Contents,
    left: dict[str, Sequence[Cell]],
    columns: list[_Series],
    headings: list[str],
) -> ReportTable:
    cells = [*left.values(), *(column.cells for column in columns)]
    blanks = [""] * (len(left) - 1)
    return ReportTable(
        "instances",
        "By instance",
        [*left, *headings],
        list(zip(*cells, strict=True)),
        footer=[
            [name, *blanks, *(column.footer[at] for column in columns)]
            for at, name in enumerate(_FOOTER)
        ],
        bold={
            (line, at)
            for at, column in enumerate(columns, len(left))
            if column.measure != SPREAD
            for line, cell in enumerate(column.cells)
            if cell == contents.least[line]
        },
        is_one_piece=True,
    )


def _explanation(contents: _Contents, columns: list[_Series]) -> str:
    measures = {column.measure for column in columns}
    text = "Each algorithm's objective"
    if SPREAD in measures:
        text += "; over several seeds its best, its mean and its standard deviation (sd)"
    elif MEAN in measures:
        text += "; over several seeds its best and its mean"
    text += ". The best of a line stands out."
    if any(map(contents.is_proven, contents.instances)):
        text += f" {_OPTIMAL} marks a best known value that is proven optimal."
    if any(contents.is_a_record(at, value or "") for at, value in enumerate(contents.least)):
        text += f" {_RECORD} marks a new record, better than any published value."
    return (
        f"{text} The last lines are on the {counted(contents.ranking.instances, 'instance')} of "
        f"the ranking, and count how often a column has the best of its line. {GAP}"
    )


def _caveats(contents: _Contents, names: Sequence[AlgorithmName]) -> str:
    return contents.basis.caveats(contents.ranking.scores.comparison, chosen=names)


def _in_print(contents: _Contents) -> Iterator[ReportTable]:
    """Yield ever narrower forms. Published algorithms go first, then the spread, then the rest."""
    present = dict.fromkeys(column.algorithm for column in contents.columns)
    by_need = list(dict.fromkeys([*contents.ranking.by_need, *present]))
    by_rank = list(dict.fromkeys([*contents.ranking.names, *present]))
    short_names, meaning = _short_names(
        [contents.basis.runs.instances[one] for one in contents.instances]
    )
    left: dict[str, Sequence[Cell]] = {
        "instance": short_names,
        "best known": [
            f"{_OPTIMAL if contents.is_proven(one) else ''}{contents.best_known(one)}"
            for one in contents.instances
        ],
    }
    most = min(len(by_need), _MOST_IN_PRINT)
    fewest = min(most, 2)
    run_here = min(max(sum(not name.is_published for name in by_need), fewest), most)
    forms = [(count, True) for count in range(most, run_here - 1, -1)]
    forms += [(count, False) for count in range(run_here, fewest - 1, -1)]
    for count, has_spread in forms:
        names = [name for name in by_rank if name in by_need[:count]]
        columns = [one for name in names for one in contents.columns if one.algorithm == name]
        columns = [column for column in columns if has_spread or column.measure != SPREAD]
        yield _printed(contents, left, columns, meaning, by_need[count:])


def _printed(
    contents: _Contents,
    left: dict[str, Sequence[Cell]],
    columns: list[_Series],
    meaning: str,
    left_out: list[AlgorithmName],
) -> ReportTable:
    names = list(dict.fromkeys(column.algorithm for column in columns))
    labels, shared = short_labels(names)
    table = _table(
        contents, left, columns, [one.measure or labels[one.algorithm] for one in columns]
    )
    marked = [
        [_as_printed(contents, line, cell, one.measure) for line, cell in enumerate(one.cells)]
        for one in columns
    ]
    caption = f"{_explanation(contents, columns)}{meaning}{shared}"
    if any(isinstance(cell, str) and cell for one in columns if one.measure for cell in one.cells):
        caption += " In place of a mean, F and L count the failed and the late runs."
    if left_out:
        caption += (
            f" Only {len(names)} algorithms fit. The leading ones are kept, with entrants first "
            f"and published ones last, which leaves out {listing(left_out, _MOST_IN_PRINT)}."
        )
    return table._replace(
        rows=list(zip(*left.values(), *marked, strict=True)),
        spans=[""] * len(left) + [labels[one.algorithm] if one.measure else "" for one in columns],
        caption=caption + _caveats(contents, names),
    )


def _as_printed(contents: _Contents, line: int, cell: Cell, measure: str) -> Cell:
    if measure == MEAN and isinstance(cell, str):
        return cell.replace(" failed", "F").replace(" late", "L").replace(" and ", "+")
    if cell == "failed and late":
        return "none"
    return (
        f"{_RECORD}{cell}" if measure in ("", BEST) and contents.is_a_record(line, cell) else cell
    )


def _short_names(rows: list[Row]) -> tuple[list[str], str]:
    """Name each instance by as little as tells it apart. Return the names and what they mean."""
    specs = [spec for spec in map(spec_of, rows) if spec]
    shapes = {(spec.set, spec.n, spec.m, spec.capacity) for spec in specs}
    needs_capacity = len(shapes) > len({shape[:3] for shape in shapes})
    needs_replicate = any(spec.replicate for spec in specs)
    names = []
    for row in rows:
        spec = spec_of(row)
        if spec is None:
            names.append(row.instance)
            continue
        pieces = [spec.set, str(spec.n), str(spec.m)]
        pieces += [f"u{spec.capacity}"] if needs_capacity else []
        pieces += [f"s{spec.spare}"] if spec.spare else []
        pieces += [f"x{spec.missing}"] if spec.missing else []
        pieces += [f"r{spec.replicate}"] if needs_replicate else []
        names.append("-".join(pieces))
    uses = Counter(names)
    names = [
        name if uses[name] == 1 else row.instance for name, row in zip(names, rows, strict=True)
    ]
    letters = {
        "u the capacity": needs_capacity,
        "s the percentage of spare columns": any(spec.spare for spec in specs),
        "x the percentage of missing edges": any(spec.missing for spec in specs),
        "r the replicate": needs_replicate,
    }
    more = "".join(f", {words}" for words, is_used in letters.items() if is_used)
    return names, f" A name gives the set, n and m{more}." if specs else ""
