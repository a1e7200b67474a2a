"""Short labels for a figure's lines, which show what tells the lines apart."""

from collections import defaultdict
from collections.abc import Collection

from ..algorithms.names import AlgorithmName, Setting
from .wording import in_words


def short_labels(names: Collection[AlgorithmName]) -> tuple[dict[AlgorithmName, str], str]:
    """Drop the values that all of an algorithm's names share. Return those as a caption's end."""
    settings: dict[str, dict[AlgorithmName, Setting]] = defaultdict(dict)
    for name in names:
        settings[name.label][name] = name.setting
    labels = {}
    caption = ""
    for label, by_name in settings.items():
        shared = sorted(set.intersection(*map(set, by_name.values())))
        for name, setting in by_name.items():
            rest = tuple(item for item in setting if item not in shared)
            labels[name] = str(name.with_parts(label, rest))
        if shared:
            caption += f" {label} has {in_words([f'{key}={value}' for key, value in shared])}."
    return {name: labels[name] for name in names}, caption
