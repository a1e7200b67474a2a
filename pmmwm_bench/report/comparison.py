"""A comparison: some contestants, and the instances that all of them ran.

Every table, figure and sentence that sets algorithms side by side takes its rows from one. It has
the only rule for machines and the only rule for the clock, and both look at its own rows alone.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

from ..algorithms.catalogue import OURS
from ..algorithms.names import AlgorithmName, name_order
from ..errors import counted
from ..results.folder import Results
from ..results.rows import FAILED, Row, key_of, solved
from .clocks import Clock, clock_for, times_are
from .wording import in_words


def scored_rows(results: Results) -> list[Row]:
    """Return the rows as they count: a late run has no solution, whoever made it.

    An entrant's late run was ended and stored so. Ours are left to finish, for a planner's sake.
    """
    return list(map(_as_it_counts, results.rows))


def _as_it_counts(row: Row) -> Row:
    passed = row.overrun
    if passed is None:
        return row
    late: dict[str, Any] = {"status": FAILED, "late": passed.seconds, "trace": None}
    return Row(**{field.name: getattr(row, field.name) for field in fields(row)} | late)


def charged_seconds(row: Row) -> float | None:
    """Return the run's time. A late run is charged all that it was allowed; a failed has none."""
    return row.late or (None if row.status == FAILED else row.seconds)


def faults_of(rows: list[Row]) -> dict[str, int]:
    """Count the runs without a solution."""
    late = sum(bool(row.late) for row in rows)
    return {"failed": len(rows) - len(solved(rows)) - late, "late": late}


class Runs:
    """The scored rows from which comparisons are made."""

    def __init__(self, rows: Iterable[Row], machines: Mapping[str, Any] = {}) -> None:
        self.machines = machines
        """Each machine's description, as in a manifest."""
        self.by_name: dict[AlgorithmName, dict[str, list[Row]]] = defaultdict(dict)
        """Each algorithm's runs on each instance, one for each seed."""
        self.instances: dict[str, Row] = {}
        """Some row of each instance, to tell its set and its size."""
        for row in rows:
            self.by_name[row.algorithm].setdefault(row.instance, []).append(row)
            self.instances[row.instance] = row
        self.by_name = {name: self.by_name[name] for name in sorted(self.by_name, key=name_order)}

    @property
    def names_run_here(self) -> list[AlgorithmName]:
        return [name for name in self.by_name if not name.is_published]

    def instances_of(
        self, name: AlgorithmName, among: Collection[str] | None = None
    ) -> frozenset[str]:
        ran = self.by_name.get(name, {})
        return frozenset(ran if among is None else (one for one in among if one in ran))


# Each is equal only to itself, so that it can be a key without its rows being compared.
@dataclass(frozen=True, eq=False)
class Comparison:
    instances: list[str]
    runs: dict[AlgorithmName, dict[str, list[Row]]]
    """Each contestant's runs on each instance, with their times on the `clock`."""
    timed: frozenset[AlgorithmName]
    """The contestants whose times can be compared."""
    timed_instances: frozenset[str]
    """The instances on which one machine ran all of those."""
    clock: Clock

    @property
    def contestants(self) -> list[AlgorithmName]:
        return list(self.runs)

    @cached_property
    def faults(self) -> dict[AlgorithmName, dict[str, int]]:
        """Count each contestant's failed runs and its late ones."""
        return {name: faults_of(self.rows_of(name)) for name in self.runs}

    def rows_of(self, name: AlgorithmName) -> list[Row]:
        return [row for instance in self.instances for row in self.runs[name][instance]]

    def row_for(self, instance: str) -> Row:
        """Return some row of the instance, to tell its set and its size."""
        return next(iter(self.runs.values()))[instance][0]

    def has_a_time(self, name: AlgorithmName, instance: str) -> bool:
        return name in self.timed and instance in self.timed_instances

    def on(self, instances: Sequence[str]) -> Self:
        """Return the part on some of its instances, with the same clock."""
        timed = self.timed_instances.intersection(instances)
        return replace(self, instances=list(instances), timed_instances=timed)


def distinct_rows(comparisons: Iterable[Comparison]) -> Collection[Row]:
    rows = (row for one in comparisons for name in one.runs for row in one.rows_of(name))
    return {key_of(row): row for row in rows}.values()


def how_they_are_timed(*comparisons: Comparison, charges_late_runs: bool = True) -> str:
    """Say what the times are, for the note of a table or a figure."""
    sentence = times_are([one.clock for one in comparisons])
    timed = {instance for one in comparisons for instance in one.timed_instances}
    if any(0 < len(one.timed_instances) < len(one.instances) for one in comparisons):
        sentence += f", on the {counted(len(timed), 'instance')} with runs of one machine"
    rows = (row for one in comparisons for name in one.timed for row in one.rows_of(name))
    if charges_late_runs and any(row.late for row in rows):
        sentence += ", and a late run is charged the time that it was allowed"
    return f"{sentence}.{on_stopping_early(*comparisons)}"


def on_stopping_early(*comparisons: Comparison) -> str:
    """Name those of ours whose time is no measure of speed, beside a rival that uses its limit."""
    labels = {name.label for one in comparisons if len(one.timed) > 1 for name in one.timed}
    early = [label for label in OURS if label in labels and OURS[label].stops_at_its_bound]
    if not early:
        return ""
    return f" A run of {in_words(early, 'or')} stops once it meets its bound, which saves it time."


def compare(
    runs: Runs, contestants: Collection[AlgorithmName], among: Collection[str] | None = None
) -> Comparison:
    """Return the comparison of these algorithms, on all instances or `among` some."""
    names = sorted(contestants, key=name_order)
    shared = among
    for name in names:
        shared = runs.instances_of(name, shared)
    instances = sorted(shared or ())
    rows = {name: {one: runs.by_name[name][one] for one in instances} for name in names}

    elsewhere = _on_other_machines(rows, instances)
    timed = [name for name in elsewhere if len(elsewhere[name]) < len(instances)]
    timed_instances = frozenset(instances).difference(*(elsewhere[name] for name in timed))
    with_times = [row for name in timed for one in timed_instances for row in rows[name][one]]
    clock = clock_for(with_times, names, runs.machines)
    if clock.uses_cpu_time:
        for name in timed:
            rows[name] = {one: clock.read(seeds) for one, seeds in rows[name].items()}
    return Comparison(instances, rows, frozenset(timed), timed_instances, clock)


def _on_other_machines(
    rows: Mapping[AlgorithmName, Mapping[str, list[Row]]], instances: list[str]
) -> dict[AlgorithmName, set[str]]:
    """Return each contestant's instances on which its machine is not that of most contestants.

    Published rows are from another machine in any case, and are left out here.
    """
    names = [name for name in rows if not name.is_published]
    machines = {
        (name, one): {row.machine for row in rows[name][one] if row.machine}
        for name in names
        for one in instances
    }
    in_all = Counter(machine for found in machines.values() for machine in found)
    elsewhere: dict[AlgorithmName, set[str]] = {name: set() for name in names}
    for instance in instances if len(in_all) > 1 else ():
        here = Counter(machine for name in names for machine in machines[name, instance])
        usual = max(here, key=lambda one: (here[one], in_all[one], one), default=None)
        for name in names:
            if machines[name, instance] - {usual}:
                elsewhere[name].add(instance)
    return elsewhere


def comparisons_among(
    runs: Runs, names: Sequence[AlgorithmName], among: Collection[str] | None = None
) -> list[Comparison]:
    """Compare each algorithm on all its instances, with the others that ran all of those.

    So no algorithm is left out, and none shrinks another's comparison. The largest comes first.
    If none of these has all the algorithms, a last one does, on the instances that they share.
    """
    ran = {name: found for name in names if (found := runs.instances_of(name, among))}
    spans = dict.fromkeys(ran.values())
    if spans and (shared := frozenset.intersection(*spans)):
        spans[shared] = None
    return [
        compare(runs, [name for name in ran if span <= ran[name]], span)
        for span in sorted(spans, key=lambda span: (-len(span), min(span)))
    ]


def each_on_its_own_instances(
    runs: Runs, names: Sequence[AlgorithmName], among: Collection[str] | None = None
) -> dict[AlgorithmName, Comparison]:
    """Return each algorithm's comparison of `comparisons_among` that has all its instances."""
    found: dict[AlgorithmName, Comparison] = {}
    for comparison in comparisons_among(runs, names, among):
        for name in comparison.contestants:
            found.setdefault(name, comparison)
    return {name: found[name] for name in names if name in found}


def comparisons_to_rank(
    runs: Runs, names: Sequence[AlgorithmName], entrants: set[AlgorithmName]
) -> list[Comparison]:
    """Return the headline comparison, and one for each entrant that mostly ran other instances.

    Each is built around the entrant with the most instances, or without entrants around any.
    """
    run_here = [name for name in names if not name.is_published]
    leaders = [name for name in names if name in entrants] or run_here or list(names)
    leaders.sort(key=lambda name: -len(runs.by_name[name]))
    comparisons = []
    covered: set[str] = set()
    for name in leaders if entrants else leaders[:1]:
        instances = runs.instances_of(name)
        if 2 * len(instances & covered) < len(instances):
            comparisons.append(compare(runs, _with_its_rivals(runs, name, names)))
            covered |= instances
    return comparisons


def _with_its_rivals(
    runs: Runs, leader: AlgorithmName, names: Sequence[AlgorithmName]
) -> set[AlgorithmName]:
    """Add each algorithm that leaves at least half of the leader's instances to be compared.

    So trying one on a few instances does not shrink everyone's ranking to those.
    """
    shared = whole = runs.instances_of(leader)
    ran = {name: runs.instances_of(name, whole) for name in names}
    chosen = {leader}
    for name in sorted(names, key=lambda name: (name.is_published, -len(ran[name]))):
        if 2 * len(shared & ran[name]) >= len(whole):
            chosen.add(name)
            shared &= ran[name]
    return chosen
