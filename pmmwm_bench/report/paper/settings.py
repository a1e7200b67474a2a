"""The table that compares the settings of MP_LS and MP_KM-M, sweep by sweep."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean, median

from ...algorithms.catalogue import PAPER_PAIR
from ...algorithms.names import AlgorithmName, Setting, setting_order, setting_text
from ..axes.sweeps import Sweep
from ..basis import Basis
from ..caveats import on_the_machines
from ..checks import gap_of
from ..comparison import Comparison, Runs, compare, how_they_are_timed
from ..groups import OTHER, SIZE_CLASSES, sets_in_words, size_class_of
from ..output.tables import Cell, ReportTable, fixed, significant
from ..pairs import DEFAULT, names_of_the_pair, pairs_of
from ..wording import span
from .claims import assess
from .speedup import ratios_in, strata_of

_GAP = "mean gap (%)"
_MEDIAN = "median speed-up"
_HELD = "claims that held"
_FAILED = "did not hold"

_Study = tuple[Comparison, dict[Setting, str]]
"""A comparison, and the names of its settings in order."""


def settings_table(runs: Runs, sweeps: Sequence[Sweep], basis: Basis | None) -> ReportTable | None:
    """Return a row for each class of size and setting, if any setting is not the default.

    Without a `basis`, the gaps, the claims and the terms are left out.
    """
    blocks = list(_blocks(runs, sweeps))
    rows: dict[object, dict[str, Cell]] = {}
    contests = []
    for size_class in SIZE_CLASSES:
        for turn, (whole, names) in enumerate(blocks):
            instances = [
                one for one in whole.instances if size_class_of(whole.row_for(one)) == size_class
            ]
            for setting, name in names.items() if instances else ():
                key = name, *instances
                if key not in rows:  # a sweep of two keys has each setting twice
                    place: dict[str, Cell] = {
                        "n": "off the grid" if size_class == OTHER else size_class,
                        "sets": sets_in_words(map(whole.row_for, instances)),
                        "setting": name,
                    }
                    rows[key] = place | _measures(whole.on(instances), setting, basis)
                    contests.append((size_class, turn))
    if not rows:
        return None
    wholes = [whole for whole, _ in blocks]
    caption = (
        "The settings of one sweep are compared on the same instances, and a pair that a time "
        "limit stopped is not counted. The speed-up runs from the least to the greatest over the "
        f"groups of sets and n. {how_they_are_timed(*wholes)}"
    )
    caption += basis.caveats(*wholes) if basis else on_the_machines(*wholes)
    lines = [list(row.values()) for row in rows.values()]
    header = list(next(iter(rows.values())))
    shared = [
        heading for heading in ("sets", "n") if len({row[heading] for row in rows.values()}) == 1
    ]
    return ReportTable(
        "by-setting",
        "The settings compared",
        header,
        lines,
        caption,
        lowest_wins=[_GAP],
        highest_wins=[_MEDIAN],
        contests=contests,
        naming_columns=3,
        minor=[_HELD, _FAILED, *shared, _MEDIAN],
        glosses={
            _HELD: "The table of the paper's claims says what C1 to C8 are.",
            _MEDIAN: "The median speed-up is over single instances.",
            _GAP: "The gap is how far the objective of MP_KM-M is above the best known bound.",
        },
    )


def _blocks(runs: Runs, sweeps: Sequence[Sweep]) -> Iterator[_Study]:
    """Yield each sweep of the pair, and then each other setting beside the default."""
    seen = {DEFAULT}
    for sweep in sweeps:
        values = {}
        for setting in _settings_in(sweep.comparison.contestants):
            values[setting] = ((sweep.key, sweep.values[names_of_the_pair(setting)[0]]),)
        seen.update(values)
        in_order = sorted(values, key=lambda setting: setting_order(values[setting]))
        names = {
            one: setting_text(one) or f"{setting_text(values[one])} (default)" for one in in_order
        }
        if names:
            yield sweep.comparison, names
    for setting in _settings_in(runs.names_run_here):
        if setting not in seen:
            comparison = compare(runs, [*names_of_the_pair(DEFAULT), *names_of_the_pair(setting)])
            if comparison.instances:
                yield comparison, {DEFAULT: "default", setting: setting_text(setting)}
            else:
                yield compare(runs, names_of_the_pair(setting)), {setting: setting_text(setting)}


def _settings_in(names: Sequence[AlgorithmName]) -> list[Setting]:
    """Return the settings that both algorithms have among these names."""
    labels = defaultdict(set)
    for name in names:
        labels[name.setting].add(name.label)
    return [setting for setting in labels if labels[setting].issuperset(PAPER_PAIR)]


def _measures(comparison: Comparison, setting: Setting, basis: Basis | None) -> dict[str, Cell]:
    pairs = pairs_of(comparison, setting)
    ratios = [pair.ls.seconds / pair.km.seconds for pair in pairs.timed]
    measures: dict[str, Cell] = {
        "identical": pairs.identical,
        "speed-up": span(ratios_in(strata_of(pairs.timed))) if ratios else "–",
        _MEDIAN: fixed(median(ratios), 1) if ratios else "–",
    }
    if basis is None:
        return measures
    runs = comparison.rows_of(names_of_the_pair(setting)[1])
    claims = assess(pairs)
    return measures | {
        _GAP: significant(fmean(gap_of(row, basis.bounds) for row in runs)),
        _HELD: ", ".join(claim.name for claim in claims if claim.held) or "–",
        _FAILED: ", ".join(claim.name for claim in claims if claim.held is False) or "–",
    }
