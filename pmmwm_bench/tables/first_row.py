"""The first row of a table as it was read, so that a misreading shows at a glance."""

import numpy as np

from ..formats.escaping import one_line
from ..problem.instance import Instance
from ..problem.scaling import as_decimal, as_given, in_units, plain
from ..problem.storage import Sparse

_FIRST = 6
_LAST = 2


def first_row(instance: Instance) -> str:
    # A time is shown as it was written, because nobody would know 2:33 again as 9180.
    written = instance.terms.amount if instance.terms.is_time else plain
    if instance.is_job_list:
        costs = map(written, instance.exact_costs(np.arange(instance.n))[:_FIRST])
        names = instance.row_names or range(1, _FIRST + 1)
        jobs = [
            f"{one_line(str(name))[:30]} = {cost}" for name, cost in zip(names, costs, strict=False)
        ]
        return f"First jobs: {', '.join(jobs)}"
    storage = instance.storage
    count = int(storage.first[1]) if isinstance(storage, Sparse) else instance.columns

    def cell(at: int) -> str:
        column = int(storage.column[at]) if isinstance(storage, Sparse) else at
        if storage.weight.flat[at] < 0:
            cost = "-"
        elif instance.given is not None:
            cost = written(as_given(instance.given.flat[at]))
        elif instance.doubles is not None:
            cost = written(as_decimal(instance.doubles.flat[at]))
        else:
            cost = written(in_units(int(storage.weight.flat[at]), instance.decimals))
        if instance.column_names:
            return f"{one_line(instance.column_names[column])[:30]} = {cost}"
        return f"column {column + 1} = {cost}" if isinstance(storage, Sparse) else cost

    if count <= _FIRST + _LAST + 2:
        cells = [cell(at) for at in range(count)]
    else:
        cells = [*map(cell, range(_FIRST)), "…", *map(cell, range(count - _LAST, count))]
    name = f", {one_line(instance.row_names[0])[:30]}" if instance.row_names else ""
    return f"First row{name}: {', '.join(cells)}"
