"""Solving an instance, and handing its certificate to the independent checker."""

import json

import numpy as np

from ..algorithms.solver import solve
from ..check_certificate import Rejected, Table, check
from ..generators.families import build
from ..generators.grid import Spec
from ..problem.instance import Instance
from ..problem.result import Result


def plain_table(instance: Instance) -> Table:
    """The weights in the lists that the checker takes."""
    weights = instance.weights
    if weights.min() >= 0:
        return Table(instance.columns, [range(instance.columns)] * instance.n, weights.tolist())
    columns = [np.flatnonzero(row >= 0) for row in weights]
    own = [row[present].tolist() for row, present in zip(weights, columns, strict=True)]
    return Table(instance.columns, [present.tolist() for present in columns], own)


def checked(instance: Instance, result: Result) -> tuple[int, int]:
    """The objective and the bound that the checker finds, from the certificate as JSON."""
    solution = list(zip(result.matching.tolist(), result.partition.tolist(), strict=True))
    return check(plain_table(instance), solution, json.loads(json.dumps(result.certificate)))


def verdict(spec: Spec) -> str:
    """What the checker makes of the default algorithm's result, in a few words."""
    instance = build(spec)
    result = solve(instance)
    try:
        objective, bound = checked(instance, result)
    except Rejected as reason:
        return f"REJECTED ({reason})"
    if (objective == bound) != (result.proof == "certificate"):
        return "REJECTED (the result and the checker disagree)"
    if objective == bound:
        return f"optimal by a certificate of {result.certificate['argument']}"
    return (
        "valid certificate, and optimal by search"
        if result.optimal
        else "valid certificate, with a gap"
    )
