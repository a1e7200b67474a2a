"""Costs that come from a formula, as real ones do. One line is then often the mean of the others,
or the sum of two of them."""

import numpy as np

from support import real_names
from support.decorations import as_csv, text


def _steps(rng, count, *, with_cents):
    """Amounts in even steps or in uneven ones."""
    unit = rng.choice([0.05, 0.25, 0.35, 1.2] if with_cents else [1, 2, 5, 10, 40])
    if rng.random() < 0.5:
        return unit * (rng.integers(1, 6) + rng.integers(1, 4) * np.arange(count))
    return unit * np.sort(rng.choice(np.arange(1, 30), count, replace=False))


FORMULAS = {
    "a fee plus a rate": lambda row, column: row() + row() * column(),
    "a rate alone": lambda row, column: row() * column(),
    "set-up times": lambda row, column: row() + column(),
    "set-up times and a pace": lambda row, column: column() + row() * column(),
    "two resources": lambda row, column: row() * column() + row()[::-1] * column(),
    "distances on a line": lambda row, column: abs(row() - column()),
    "the larger of two": lambda row, column: np.maximum(row(), column()),
}


def costs_by(rng, formula=None):
    rows = int(rng.integers(3, 9))
    columns = rows + int(rng.integers(3))
    with_cents = rng.random() < 0.5
    costs = FORMULAS[formula or rng.choice(list(FORMULAS))](
        lambda: _steps(rng, rows, with_cents=with_cents)[:, None],
        lambda: _steps(rng, columns, with_cents=False),
    )
    # Mostly the lines are in order, but a list of names may be in any.
    if rng.random() < 0.3:
        costs = rng.permutation(costs)
    return costs.round(2).astype(float)


def tariff(rng, formula=None):
    costs = costs_by(rng, formula)
    people = real_names.some(rng, real_names.PEOPLE, len(costs))
    tasks = real_names.some(rng, real_names.TASKS.split(", "), costs.shape[1])
    body = [[name, *map(text, line)] for name, line in zip(people, costs, strict=True)]
    return as_csv(rng, [[rng.choice(real_names.CORNERS), *tasks], *body]), costs


def tariff_alone(rng, formula=None):
    costs = costs_by(rng, formula)
    return as_csv(rng, [list(map(text, line)) for line in costs]), costs
