"""The size and the first row of a table as it was read, so that a misreading shows at a glance."""

import numpy as np

from ..formats.escaping import one_line
from ..problem.instance import Instance
from ..problem.scaling import plain

_FIRST = 6
_LAST = 2


def size_of(instance: Instance) -> str:
    if instance.is_job_list:
        return f"{instance.n} jobs"
    return f"{instance.n} rows × {instance.columns} columns"


def first_row(instance: Instance) -> str:
    """Show a long row by its first and last costs, and a list of jobs by its first jobs."""
    # A time is shown as it was written, because nobody would know 2:33 again as 9180.
    written = instance.terms.amount if instance.terms.is_time else plain
    if instance.is_job_list:
        costs = map(written, instance.exact_costs(np.arange(instance.n))[:_FIRST])
        names = map(_short, instance.row_names or range(1, _FIRST + 1))
        return f"First jobs: {', '.join(map('{} = {}'.format, names, costs))}"
    columns, weights = instance.storage.edges_of(0)

    def cell(at: int) -> str:
        cost = written(*instance.exact_costs_at(np.array([at]))) if weights[at] >= 0 else "-"
        if instance.column_names:
            return f"{_short(instance.column_names[columns[at]])} = {cost}"
        return f"column {columns[at] + 1} = {cost}" if len(columns) < instance.columns else cost

    places = range(len(columns))
    if len(places) <= _FIRST + _LAST + 2:
        cells = list(map(cell, places))
    else:
        cells = [*map(cell, places[:_FIRST]), "…", *map(cell, places[-_LAST:])]
    name = f", {_short(instance.row_names[0])}" if instance.row_names else ""
    return f"First row{name}: {', '.join(cells)}"


def _short(name: object) -> str:
    return one_line(str(name))[:30]
