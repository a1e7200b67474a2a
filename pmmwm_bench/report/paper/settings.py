"""The table that compares the settings of MP_LS and MP_KM-M, on the same instances."""

from collections.abc import Mapping
from statistics import fmean, median

from ...algorithms.names import Setting, setting_order, setting_text
from ..checks import Bounds, gap_percent
from ..groups import OTHER, SIZE_CLASSES, size_class_of
from ..output.tables import Cell, ReportTable, fixed, significant
from ..pairs import DEFAULT, Pair, Pairs
from ..wording import in_words, span
from .claims import assess
from .speedup import cells_of, ratios_in

_GAP = "mean gap (%)"
_MEDIAN = "median speed-up"


def settings_table(
    by_setting: Mapping[Setting, Pairs], defaults: Mapping[str, str], bounds: Bounds | None
) -> ReportTable | None:
    """Return a row for each class of size and setting, if any setting is not the default.

    Without `bounds`, the gaps and the claims are left out.
    """
    settings = [setting for setting, pairs in by_setting.items() if pairs.count]
    varied = sorted({key for setting in settings for key, _ in setting})
    if not varied:
        return None
    names = _names(settings, {key: defaults[key] for key in varied if key in defaults})
    rows: list[dict[str, Cell]] = []
    remarks = []
    for size_class in SIZE_CLASSES:
        of_class = {
            names[setting]: [
                pair
                for pair in by_setting[setting].finished
                if size_class_of(pair.ls) == size_class
            ]
            for setting in names
        }
        compared, remarks_on_class = _on_the_same_instances(of_class)
        remarks += remarks_on_class
        size = "off the grid" if size_class == OTHER else size_class
        alike = _timed_alike(compared)
        for name, pairs in compared.items():
            rows.append({"n": size, "setting": name, **_measures(pairs, alike, bounds)})
    if not rows:
        rows = [{"n": "", "setting": name} for name in names.values()]
    usual = in_words([f"{key}={defaults[key]}" for key in varied if key in defaults] or ["none"])
    caption = (
        "Rows with the same n are on the same instances. The speed-up runs from the least to the "
        "greatest over the groups of sets and n, and its median is over single instances. The "
        f"default has {usual}."
    )
    if bounds is not None:
        caption += " The gap is how far the objective of MP_KM-M is above the best known bound."
    return ReportTable(
        "by-setting",
        "The settings compared",
        list(rows[0]),
        [list(row.values()) for row in rows],
        " ".join([caption, *dict.fromkeys(remarks)]),
        lowest_wins=[_GAP],
        highest_wins=[_MEDIAN],
        compared_within="n",
    )


def _names(settings: list[Setting], defaults: dict[str, str]) -> dict[Setting, str]:
    """Name the settings, in order. In a sweep of one key, the default stands among its values."""
    usual = tuple(defaults.items()) if len(defaults) == 1 else DEFAULT
    usual_name = f"{setting_text(usual)} (default)" if usual else "default"
    in_order = sorted(settings, key=lambda setting: setting_order(setting or usual))
    return {setting: setting_text(setting) or usual_name for setting in in_order}


def _on_the_same_instances(found: dict[str, list[Pair]]) -> tuple[dict[str, Pairs], list[str]]:
    """Cut each setting's pairs to the instances that all have, and say what that leaves out.

    As in the ranking, a setting with under half the pairs of another does not shrink the rest.
    """
    most = max(map(len, found.values()))
    kept = {name: pairs for name, pairs in found.items() if pairs and 2 * len(pairs) >= most}
    if not kept:
        return {}, []
    remarks = [
        f"{name} is left out where it ran on under half as many instances as another setting."
        for name, pairs in found.items()
        if pairs and name not in kept
    ]
    shared = set.intersection(*({pair.ls.instance for pair in pairs} for pairs in kept.values()))
    if not shared:
        return {}, [*remarks, "Settings that have no instance in common cannot be compared."]
    compared = {
        name: Pairs([pair for pair in pairs if pair.ls.instance in shared])
        for name, pairs in kept.items()
    }
    if len(_timed_alike(compared)) < len(shared):
        remarks.append("A speed-up counts an instance only if one machine ran all its settings.")
    return compared, remarks


def _timed_alike(compared: dict[str, Pairs]) -> set[str]:
    """Return the instances on which one machine made the runs of every setting."""
    machines: dict[str, set[str | None]] = {}
    for pairs in compared.values():
        for pair in pairs.finished:
            machines.setdefault(pair.ls.instance, set()).update(row.machine for row in pair)
    return {instance for instance, names in machines.items() if len(names) == 1}


def _measures(pairs: Pairs, alike: set[str], bounds: Bounds | None) -> dict[str, Cell]:
    timed = pairs.where(lambda row: row.instance in alike)
    ratios = [pair.ls.seconds / pair.km.seconds for pair in timed.finished]
    measures: dict[str, Cell] = {
        "identical": pairs.identical,
        "speed-up": span(ratios_in(cells_of(timed.finished))) if ratios else "–",
        _MEDIAN: fixed(median(ratios), 1) if ratios else "–",
    }
    if bounds is None:
        return measures
    runs = [pair.km for pair in pairs.finished]
    gaps = (gap_percent(row.objective, bounds.get(row.instance, row).lower_bound) for row in runs)
    claims = assess(pairs, timed.finished)
    return measures | {
        _GAP: significant(fmean(gaps)),
        "claims that held": ", ".join(claim.name for claim in claims if claim.held) or "–",
        "did not hold": ", ".join(claim.name for claim in claims if not claim.held) or "–",
    }
