"""The chapter that shows the results against each swept parameter and each chosen attribute."""

from collections import defaultdict
from collections.abc import Sequence

from ...errors import InputError
from ...pages.style import AlgorithmLooks
from ..basis import Basis
from ..comparison import Comparison, how_they_are_timed
from ..groups import is_the_papers
from ..output.chapter import Chapter, Element
from ..wording import in_words
from .axis import Axis
from .figure import axis_plot
from .points import points_of_attribute, points_of_sweeps, pooled_points, values_by_place
from .sweeps import Sweep
from .table import axis_table

_WORTH_A_HINT = ("m", "density")
_MOST_LINES_PRINTED = 40


def along_axes(
    basis: Basis, sweeps: Sequence[Sweep], attributes: Sequence[str], looks: AlgorithmLooks
) -> Chapter:
    by_key = defaultdict(list)
    for sweep in sweeps:
        by_key[sweep.key].append(sweep)
    of_parameters: list[Element] = []
    for key, of_key in by_key.items():
        points = points_of_sweeps(basis, of_key)
        axis = Axis(key, True, points, _remarks(basis, [sweep.comparison for sweep in of_key]))
        of_parameters += [axis_plot(axis, looks), axis_table(axis)]
    chapter = Chapter(sections={"Parameters": of_parameters})

    for key in dict.fromkeys(attributes):
        points = points_of_attribute(basis, key)
        if not points:
            raise InputError(
                f"--by {key}: no run here has that value, since it takes the folder's own runs, "
                "and a row does not tell the density of a table of your own"
            )
        pooled, by_size = pooled_points(basis, key)
        shown = [*(pooled or points), *(point for point in points if point.speed_ups)]
        comparisons = list(dict.fromkeys(point.comparison for point in shown))
        axis = Axis(key, False, points, _remarks(basis, comparisons), pooled, by_size)
        table = axis_table(axis)
        chapter.sections[table.title] = [axis_plot(axis, looks), table]
        is_short = len(table.rows) <= _MOST_LINES_PRINTED
        chapter.details.append(table if is_short else f"{table.title}: see tables/{table.name}.md")
    if hints := [key for key in _WORTH_A_HINT if key not in attributes and _varies(basis, key)]:
        flags = " ".join(f"--by {key}" for key in hints)
        chapter.notes.append(
            f"These runs vary {in_words(hints)}. To see the results against that, add `{flags}`"
        )
    return chapter


def _remarks(basis: Basis, comparisons: list[Comparison]) -> str:
    return f" {how_they_are_timed(*comparisons)}{basis.caveats(*comparisons)}"


def _varies(basis: Basis, key: str) -> bool:
    """Tell whether one set and size has several values, and not just those of the paper's grid."""
    rows = basis.runs.instances
    return any(
        len(set(values.values())) > 1 and not all(is_the_papers(rows[name]) for name in values)
        for values in values_by_place(basis, key).values()
    )
