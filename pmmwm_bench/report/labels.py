"""Short labels for a figure's lines, which show what tells the lines apart."""

from collections import defaultdict
from collections.abc import Iterable

from ..algorithms.names import PUBLISHED, Name, Setting, split_name
from .wording import in_words


def short_labels(names: Iterable[str]) -> tuple[dict[str, str], str]:
    """Drop the values that all of an algorithm's names share. Return those as a caption's end."""
    settings: dict[str, dict[str, Setting]] = defaultdict(dict)
    for name in names:
        label, setting = split_name(name)
        settings[label][name] = setting
    labels = {}
    caption = ""
    for label, by_name in settings.items():
        shared = sorted(set.intersection(*map(set, by_name.values())))
        for name, setting in by_name.items():
            rest = tuple(item for item in setting if item not in shared)
            labels[name] = str(Name(label, rest)) + (PUBLISHED if name.endswith(PUBLISHED) else "")
        if shared:
            caption += f" {label} has {in_words([f'{key}={value}' for key, value in shared])}."
    return labels, caption
