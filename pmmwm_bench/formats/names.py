"""Names for rows and columns that no file of ours can mix up."""

from collections import Counter
from collections.abc import Sequence
from unicodedata import normalize


def distinct(names: Sequence[str] | None) -> Sequence[str] | None:
    """Number equal names, as "Crane (1)" and "Crane (2)". The others stay as they are."""
    if names is None:
        return None
    keys = [normalize("NFC", name.strip()) for name in names]
    uses = Counter(keys)
    if len(uses) == len(names):
        return names
    turns: Counter[str] = Counter()
    found = list(names)
    for at, key in enumerate(keys):
        if uses[key] > 1:
            turns[key] += 1
            while f"{key} ({turns[key]})" in uses:  # another has that very name
                turns[key] += 1
            found[at] = f"{key} ({turns[key]})"
    return found
