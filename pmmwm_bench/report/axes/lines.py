"""Which lines the figure of an axis has, with their names and their looks."""

from collections import Counter, UserString, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ...algorithms.names import AlgorithmName
from ...algorithms.parameters import number_in
from ...errors import counted, listing
from ...pages.style import DASHES, AlgorithmLooks, Look, look_of_set
from ..labels import short_labels
from ..output.plots import MOST_LINES, left_out_of_the_figure
from ..wording import in_words
from .axis import Axis
from .points import Point, Scope

_DASHES_OF_SIZES = DASHES[1:]


class _Line(NamedTuple):
    algorithm: AlgorithmName
    place: Scope
    turn: int


@dataclass
class Drawing:
    records: list[dict[str, object]] = field(default_factory=list)
    """One for each point, with the name of its line."""
    looks: dict[str, Look] = field(default_factory=dict)
    legend: dict[str, Look] = field(default_factory=dict)
    caption: str = ""


def drawing_of(axis: Axis, looks: AlgorithmLooks) -> Drawing:
    """Give each algorithm one line. Times of several sizes, and speed-ups, get further lines."""
    points = axis.points if axis.is_swept else axis.pooled or axis.points
    lines = _by_line(points)
    drawn = _lines_to_draw(lines)
    labels, shared = _labels(drawn, lines)
    all_labels, _ = _labels(list(lines), lines)
    drawing = Drawing(caption=axis.scope_of(points) + shared)
    drawing.caption += left_out_of_the_figure(
        [all_labels[one] for one in lines if one not in drawn]
    )
    absent = {point.algorithm for point in axis.points} - {line.algorithm for line in lines}
    if absent:
        drawing.caption += f" Too few of these instances have runs of {listing(sorted(absent))}."

    has_one_size = len({point.place.sizes for point in axis.by_size}) <= 1
    for line, look in _looks(drawn, looks).items():
        look = look if has_one_size else look._replace(linestyle="-")
        drawing.looks[labels[line]] = drawing.legend[labels[line]] = look
        for point in lines[line]:
            record = _record(axis, labels[line], point, point.place)
            record["mean_gap_percent"] = point.gap
            record["mean_seconds"] = point.seconds if has_one_size else None
            drawing.records.append(record)
    if not has_one_size:
        _add_times(drawing, axis, labels)
    _add_speed_ups(drawing, axis, labels)
    return drawing


def _by_line(points: Iterable[Point]) -> dict[_Line, list[Point]]:
    lines = defaultdict(list)
    for point in points:
        lines[_Line(point.algorithm, point.place, point.turn)].append(point)
    return lines


def _record(axis: Axis, label: str, point: Point, place: Scope) -> dict[str, object]:
    # A number stays as it was typed, in a form that a CSV file does not guard as text.
    value = point.value if number_in(point.value) is None else UserString(point.value)
    record: dict[str, object] = {"line": label, "algorithm": point.algorithm, "sets": place.sets}
    record["n"] = place.sizes if place.sizes.isdecimal() else None
    return record | {axis.column: value, "instances": len(point.comparison.instances)}


def _add_times(drawing: Drawing, axis: Axis, labels: dict[_Line, str]) -> None:
    """Draw the times of the largest sizes, as many as there are lines for, in different dashes."""
    sizes = sorted({point.place.sizes for point in axis.by_size}, key=int)
    count = min(max(MOST_LINES // len(labels), 1), len(_DASHES_OF_SIZES))
    dashes = dict(zip(sizes[-count:], _DASHES_OF_SIZES, strict=False))
    by_algorithm = {(line.algorithm, line.turn): label for line, label in labels.items()}
    for point in axis.by_size:
        size = point.place.sizes
        if size in dashes and (of_the_gap := by_algorithm.get((point.algorithm, point.turn))):
            label = f"{of_the_gap}, n = {size}"
            drawing.looks[label] = drawing.looks[of_the_gap]._replace(linestyle=dashes[size])
            record = _record(axis, label, point, point.place)
            drawing.records.append(record | {"mean_seconds": point.seconds})
    for size, linestyle in dashes.items():
        drawing.legend[f"time at n = {size}"] = Look("#666666", "", linestyle)
    drawing.caption += (
        f" The gap is pooled over the sizes, and times are at n = {in_words(list(dashes))}."
    )


def _add_speed_ups(drawing: Drawing, axis: Axis, labels: dict[_Line, str]) -> None:
    """Put a speed-up on its algorithm's line if that has the same instances, or on its own."""
    lines = defaultdict(list)
    for point in axis.points:
        for place, ratio in point.speed_ups.items():
            lines[_Line(point.algorithm, place, point.turn)].append((point, ratio))
    is_the_only_place = len({point.place for point in axis.points}) == 1 and not axis.is_swept
    own = {
        line: label
        for line in lines
        for other, label in labels.items()
        if line == other or (is_the_only_place and line.algorithm == other.algorithm)
    }
    others = sorted(
        (line for line in lines if line not in own), key=lambda one: len(lines[one]) == 1
    )
    names, _ = _labels(
        others, {line: [point for point, _ in lines[line]] for line in others}, "speed-up"
    )
    for number, line in enumerate(others[:MOST_LINES]):
        drawing.looks[names[line]] = drawing.legend[names[line]] = look_of_set(number)
    drawing.caption += left_out_of_the_figure([names[line] for line in others[MOST_LINES:]])
    by_point = {(one["line"], str(one[axis.column])): one for one in drawing.records}
    for line, label in (own | {line: names[line] for line in others[:MOST_LINES]}).items():
        for point, ratio in lines[line]:
            record = by_point.get((label, point.value))
            if record is None:
                record = _record(axis, label, point, line.place) | {"instances": ratio.observations}
                drawing.records.append(record)
            record |= {
                "speed_up": ratio.value,
                "speed_up_low": ratio.low,
                "speed_up_high": ratio.high,
            }


def _lines_to_draw(lines: dict[_Line, list[Point]]) -> list[_Line]:
    """Choose what to draw: curves before lone points, and then entrants and defaults first."""

    def rank(line: _Line) -> tuple[bool, ...]:
        return len(lines[line]) == 1, line.algorithm.is_ours, bool(line.algorithm.setting)

    chosen = set(sorted(lines, key=rank)[:MOST_LINES])
    return [line for line in lines if line in chosen]


def _labels(
    chosen: list[_Line], lines: dict[_Line, list[Point]], measure: str = ""
) -> tuple[dict[_Line, str], str]:
    """Name the lines by what differs among them, and return what they share for the caption."""
    names, shared = short_labels([line.algorithm for line in chosen])
    places = {line.place for line in chosen}
    shows_sets = len({place.sets for place in places}) > 1
    shows_sizes = len({place.sizes for place in places}) > 1
    labels = {}
    for line in chosen:
        parts = [measure] if measure else []
        parts += [names[line.algorithm]] if len(names) > 1 or not measure else []
        parts += [line.place.sets] if shows_sets else []
        parts += [f"n = {line.place.sizes}"] if shows_sizes else []
        labels[line] = ", ".join(parts)
    uses = Counter(labels.values())
    turns: Counter[str] = Counter()
    for line, label in labels.items():
        if uses[label] > 1:
            turns[label] += 1
            instances = counted(len(lines[line][0].comparison.instances), "instance")
            labels[line] = f"{label} ({turns[label]}: {instances})"
    return labels, shared


def _looks(lines: list[_Line], looks: AlgorithmLooks) -> dict[_Line, Look]:
    """Give each line its algorithm's colour and marker. Dashes tell two lines of one apart."""
    found = {}
    turns: Counter[tuple[str, str]] = Counter()
    for line in lines:
        look = _look_of(line.algorithm, looks)
        turn = turns[look.color, look.marker]
        turns[look.color, look.marker] += 1
        found[line] = look._replace(
            linestyle=DASHES[(DASHES.index(look.linestyle) + turn) % len(DASHES)]
        )
    return found


def _look_of(name: AlgorithmName, looks: AlgorithmLooks) -> Look:
    """Return its look. A sweep's line lacks a parameter, and takes that of its best setting."""
    if name in looks:
        return looks[name]
    settings = (other for other in looks if other.label == name.label)
    return next(looks[other] for other in settings if set(name.setting) <= set(other.setting))
