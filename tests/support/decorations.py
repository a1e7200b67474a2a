"""Random tables dressed as people dress them, and what reading makes of each.

Names and the words on margins are made-up letters, so that no list of words can help the reader.
"""

import csv
import io
import shlex
import warnings

import numpy as np

from pmmwm_bench import AmbiguousTableError, InputError, read

ALPHABETS = "bcdfgklprstvaeiou", "бвгдклмнпраеиоу", "βγδκλμπρταεηιο"
RIGHT = "read rightly"
ASKED = "asked with the right reading first"
ASKED_LATER = "with it later"
WRONG = "wrong"


def word(rng):
    letters = list(ALPHABETS[rng.integers(len(ALPHABETS))])
    return "".join(rng.choice(letters, rng.integers(5, 9))).capitalize()


def random_table(rng, fewest_rows=3):
    rows = int(rng.integers(fewest_rows, 13))
    shape = rows, rows + int(rng.integers(0, 4))
    low, high = [(1, 10), (1, 100), (20, 70), (100, 1000)][rng.integers(4)]
    costs = rng.uniform(low, high, shape)
    if rng.random() < 0.25:  # workers of different pace, tasks of different size
        costs = np.outer(rng.uniform(0.6, 1.6, rows), costs[0]) * rng.uniform(0.9, 1.1, shape)
    return costs.round(rng.choice([0, 0, 1, 2]))


def text(number):
    return f"{number:.2f}".rstrip("0").rstrip(".")


def named(rng, costs):
    heading = [word(rng) for _ in range(costs.shape[1] + 1)]
    return [heading, *([word(rng), *map(text, row)] for row in costs)]


def ids(rng, count):
    start = [0, 1, 1, 101, 2001][rng.integers(5)]
    return [str(start + at) for at in range(count)]


def with_ids(rng, lines, costs):
    place = rng.integers(3)  # in place of the names, before them, or after them
    for line, cell in zip(lines, [word(rng), *ids(rng, len(costs))], strict=True):
        line[[slice(0, 1), slice(0, 0), slice(1, 1)][place]] = [cell]


def with_numbered_heading(rng, lines, costs):
    numbers = ids(rng, costs.shape[1])
    if rng.random() < 0.5:
        lines[0][-len(numbers) :] = numbers
    else:
        corner = [""] * (len(lines[0]) - len(numbers))
        lines.insert(1, [*corner, *numbers])


def with_margin_line(rng, lines, costs):
    summary = [costs.sum(axis=0), costs.mean(axis=0)][rng.integers(2)]
    names = [word(rng), ""][: len(lines[-1]) - len(summary)]
    at = len(lines) - [0, 0, len(costs), 1][rng.integers(4)]
    lines.insert(at, [*names, *map(text, summary)])


def with_margin_column(rng, lines, costs):
    summarise, width = [np.sum, np.mean][rng.integers(2)], costs.shape[1]
    lines[0].append(word(rng))
    for line in lines[1:]:
        line.append(text(summarise([float(cell) for cell in line[-width:]])) if line[0] else "")


def with_remarks(rng, lines, costs):
    for at, line in enumerate(lines):
        line.append(f"{word(rng)} {word(rng)}" if at in (0, len(lines) - 2) else "")


def with_title(rng, lines, costs):
    title = [[f"{word(rng)} {word(rng)}"], [word(rng), "2026"]][rng.integers(2)]
    lines[:0] = [title, []][: rng.integers(1, 3)]


def with_footer(rng, lines, costs):
    lines += [[], [[f"{word(rng)} {word(rng)}"], [word(rng), "3"]][rng.integers(2)]]


DECORATIONS = (
    with_ids,
    with_numbered_heading,
    with_margin_line,
    with_margin_column,
    with_remarks,
    with_title,
    with_footer,
)


def dressed(rng):
    """A table with one to three decorations, as CSV, and its costs."""
    costs = random_table(rng)
    lines = named(rng, costs)
    for at in np.sort(rng.choice(len(DECORATIONS), rng.integers(1, 4), replace=False)):
        DECORATIONS[at](rng, lines, costs)
    return as_csv(rng, lines), costs


def clean(rng):
    costs = random_table(rng, fewest_rows=2)
    return as_csv(rng, named(rng, costs)), costs


def dressed_edges(rng):
    """An edge list with text or numbers for keys, and perhaps an index, a total and remarks."""
    costs = random_table(rng)
    keys = [
        [word(rng) for _ in range(size)] if rng.random() < 0.5 else ids(rng, size)
        for size in costs.shape
    ]
    lines = [[word(rng) for _ in range(3)]]
    lines += [[keys[0][row], keys[1][at], text(cost)] for (row, at), cost in np.ndenumerate(costs)]
    if rng.random() < 0.3:
        lines.append([word(rng), "", text(costs.sum())])
    if rng.random() < 0.3:
        with_remarks(rng, lines, costs)
    if rng.random() < 0.3:
        lines = [[at - 1 if at else "", *line] for at, line in enumerate(lines)]
    return as_csv(rng, lines), costs


def as_csv(rng, lines):
    delimiter, width = ",;\t"[rng.integers(3)], max(map(len, lines)) * rng.integers(2)
    if delimiter == ";":
        lines = [[str(cell).replace(".", ",") for cell in line] for line in lines]
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(
        [*line, *[""] * (width - len(line))] for line in lines
    )
    return out.getvalue()


def reading(path, **options):
    """The instance, or else None and the error."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return read(path, 1, **options), None
    except InputError as error:
        return None, error


def offered(path, **options):
    """The tables of the readings that the error offers. Each must need no further question."""
    _, error = reading(path, **options)
    keywords = error.readings if isinstance(error, AmbiguousTableError) else []
    tables = [reading(path, **one)[0] for one in keywords]
    assert None not in tables, str(error)
    return tables


def keywords_of(flags):
    words = iter(shlex.split(flags))
    switches = "--transpose", "--same-places"
    return {word[2:].replace("-", "_"): word in switches or next(words) for word in words}


def outcome(path, is_right, **options):
    """A question counts as wrong unless the right reading is among its answers."""
    instance, _ = reading(path, **options)
    if instance is not None:
        return RIGHT if is_right(instance) else WRONG
    fits = list(map(is_right, offered(path, **options)))
    if not any(fits):
        return WRONG
    return ASKED if fits[0] else ASKED_LATER


def outcomes(make, count, seed, path):
    """Each table's text with what reading made of it."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        content, costs = make(rng)
        path.write_text(content, "utf-8")
        yield content, outcome(path, lambda found, costs=costs: np.array_equal(found.costs, costs))
