"""What qualifies the numbers of a comparison. Each table and figure ends its note with these.

Every function returns nothing, or sentences with a space in front.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping

from ..algorithms.names import AlgorithmName, name_order
from ..results.rows import SolvedRow
from .comparison import Comparison, distinct_rows, faults_of
from .wording import in_words

_MOST_NAMED = 4


def faults_in_words(faults: Mapping[str, int]) -> str:
    return " and ".join(f"{count:,} {kind}" for kind, count in faults.items() if count)


def on_the_faults(*comparisons: Comparison) -> str:
    lost = defaultdict(list)
    for row in distinct_rows(comparisons):
        if not isinstance(row, SolvedRow):
            lost[row.algorithm].append(row)
    faults = {name: faults_of(rows) for name, rows in lost.items()}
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


def on_the_choice(
    chosen: Iterable[AlgorithmName], among: Iterable[AlgorithmName], hidden: Container[str]
) -> str:
    """Say which were picked out of several settings. A `hidden` label has others not shown."""
    settings = Counter(name.label for name in among if not name.is_published)
    clauses = [
        f"{'one' if label in hidden else 'the best'} of {settings[label]:,} settings of {label}"
        for label in dict.fromkeys(name.label for name in chosen if not name.is_published)
        if settings[label] > 1
    ]
    if not clauses:
        return ""
    sentence = in_words(clauses)
    verb = "were" if clauses[1:] else "was"
    return (
        f" {sentence[0].upper()}{sentence[1:]} {verb} chosen on the same instances as those of "
        "this comparison, which flatters the result."
    )
