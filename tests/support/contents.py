"""Costs as people have them. Each function takes a random generator, the rows and the columns."""

import numpy as np

from support.decorations import as_csv, named, text


def _uniform(rng, rows, columns, high=60):
    return rng.integers(5, high, (rows, columns)).astype(float)


def _with_a_line(values, axis):
    def make(rng, rows, columns):
        costs = _uniform(rng, rows, columns)
        lines = costs if axis == 0 else costs.T
        at = rng.choice([0, -1, rng.integers(len(lines))])
        lines[at] = values(rng, lines[at])
        return costs

    return make


def _rankings(rng, rows, columns):
    return np.array([rng.permutation(columns) + 1 for _ in range(rows)])


def _first_ranking_in_order(rng, rows, columns):
    return np.vstack([np.arange(1, columns + 1), _rankings(rng, rows - 1, columns)])


def _distances(rng, rows, columns):
    here, there = rng.uniform(0, 90, (rows, 1, 2)), rng.uniform(0, 90, (columns, 2))
    return np.linalg.norm(here - there, axis=2).round(1)


def _products(rng, rows, columns):
    return np.outer(rng.choice([0.8, 1, 1.2, 1.5, 2], rows), rng.integers(10, 500, columns))


LINES = {
    "sorted": lambda rng, line: np.sort(line),
    "slow": lambda rng, line: 10 * line,
    "dummy": lambda rng, line: 0,
    "penalty": lambda rng, line: 999,
    "constant": lambda rng, line: 1,
    "decimal": lambda rng, line: line + rng.integers(1, 10, len(line)) / 10,
    "shuffled count": lambda rng, line: rng.permutation(len(line)) + 1,
}
CONTENTS = {
    "uniform": _uniform,
    "rankings": _rankings,
    "rankings by column": lambda rng, rows, columns: _rankings(rng, columns, rows).T,
    "a first ranking in order": _first_ranking_in_order,
    "a Latin square": lambda rng, r, c: np.add.outer(range(r), range(c)) % c + 1,
    "marks from 1 to 5": lambda rng, r, c: rng.integers(1, 6, (r, c)),
    "yes or no": lambda rng, r, c: rng.integers(0, 2, (r, c)),
    "prices in tens": lambda rng, r, c: 10 * rng.integers(1, 12, (r, c)),
    "nearly equal": lambda rng, r, c: rng.integers(98, 103, (r, c)) / 10,
    "all sorted": lambda rng, r, c: np.sort(_uniform(rng, r, c)),
    "equal columns": lambda rng, r, c: np.repeat(_uniform(rng, r, 1, 20), c, axis=1),
    "equal rows": lambda rng, r, c: np.repeat(_uniform(rng, 1, c, 20), r, axis=0),
    "a term for each side": lambda rng, r, c: _uniform(rng, r, 1, 12) + _uniform(rng, 1, c, 12),
    "pace times size": lambda rng, r, c: _products(rng, r, c).round(rng.choice([0, 1])),
    "i times j": lambda rng, r, c: np.outer(range(1, r + 1), range(1, c + 1)),
    "distances": _distances,
    **{
        f"a {name} {side}": _with_a_line(values, axis)
        for name, values in LINES.items()
        for axis, side in enumerate(("row", "column"))
    },
}


def _costs(rng, kind):
    rows = int(rng.choice([4, 4, 5, 6, 8, 12, 20, 30]))
    make = CONTENTS[kind or rng.choice(list(CONTENTS))]
    return make(rng, rows, rows + int(rng.choice([0, 0, 1, 2, 10]))).astype(float)


def with_names(rng, kind=None):
    costs = _costs(rng, kind)
    lines = named(rng, costs)
    if not rng.integers(2):
        lines[0][0] = ""
    return as_csv(rng, lines), costs


def costs_alone(rng, kind=None):
    costs = _costs(rng, kind)
    return as_csv(rng, [list(map(text, row)) for row in costs]), costs
