"""Handing a result and its certificate to the independent checker."""

import json

import numpy as np

from ..check_certificate import Table, check
from ..problem.instance import Instance
from ..problem.result import Result


def plain_table(instance: Instance) -> Table:
    """Return the weights in the lists that the checker takes."""
    weights = instance.weights
    if weights.min() >= 0:
        return Table(instance.columns, [range(instance.columns)] * instance.n, weights.tolist())
    columns = [np.flatnonzero(row >= 0) for row in weights]
    of_edges = [row[present].tolist() for row, present in zip(weights, columns, strict=True)]
    return Table(instance.columns, [present.tolist() for present in columns], of_edges)


def checked(instance: Instance, result: Result) -> tuple[int, int]:
    """Return the objective and the bound that the checker finds, from the certificate as JSON."""
    solution = list(zip(result.matching.tolist(), result.partition.tolist(), strict=True))
    return check(plain_table(instance), solution, json.loads(json.dumps(result.certificate)))
