"""What qualifies the numbers of a comparison. Each table and figure ends its note with these.

Every function returns nothing, or sentences with a space in front.
"""

from collections import Counter
from collections.abc import Iterable, Mapping

from ..algorithms.names import AlgorithmName, name_order
from .comparison import Comparison
from .wording import in_words

_MOST_NAMED = 4


def faults_in_words(faults: Mapping[str, int]) -> str:
    return " and ".join(f"{count:,} {kind}" for kind, count in faults.items() if count)


def on_the_faults(*comparisons: Comparison) -> str:
    faults: dict[AlgorithmName, dict[str, int]] = {}
    for comparison in comparisons:  # an algorithm's first comparison is its largest
        faults = {name: of for name, of in comparison.faults.items() if any(of.values())} | faults
    clauses = [
        f"{faults_in_words(faults[name])} of {name}" for name in sorted(faults, key=name_order)
    ]
    if len(clauses) > _MOST_NAMED:
        rest = sum(
            sum(faults[name].values()) for name in sorted(faults, key=name_order)[_MOST_NAMED:]
        )
        clauses[_MOST_NAMED:] = [f"{rest:,} of other algorithms"]
    return f" Runs without a solution: {'; '.join(clauses)}." if clauses else ""


def on_the_machines(*comparisons: Comparison) -> str:
    """Name a busy or another machine. Under a time limit, that changes the objectives too."""
    busy = next((one.clock.caveat for one in comparisons if one.clock.caveat), "")
    untimed = {name for one in comparisons for name in one.runs.keys() - one.timed}
    elsewhere: list[str] = [
        *sorted((one for one in untimed if not one.is_published), key=name_order)
    ]
    if any(name.is_published for name in untimed):
        elsewhere.append("the published algorithms")
    if not elsewhere:
        return busy
    return (
        f"{busy} The runs of {in_words(elsewhere)} are from another machine, and have no time here."
    )


def on_the_choice(chosen: Iterable[AlgorithmName], among: Iterable[AlgorithmName]) -> str:
    """Say which of the `chosen` were picked for their results, out of several settings."""
    settings = Counter(name.label for name in among if not name.is_published)
    labels = dict.fromkeys(name.label for name in chosen if settings[name.label] > 1)
    clauses = [f"the best of {settings[label]:,} settings of {label}" for label in labels]
    if not clauses:
        return ""
    sentence = in_words(clauses)
    verb = "were" if clauses[1:] else "was"
    return (
        f" T{sentence[1:]} {verb} chosen on the same instances as those of this comparison, which "
        "flatters the result."
    )
