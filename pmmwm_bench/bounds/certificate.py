"""An argument for a bound as plain data, which `check_certificate.py` checks."""

import hashlib
from typing import Any

import numpy as np

from ..kernels.arrays import Ints
from ..problem.feasibility import crowded_rows
from ..problem.instance import Instance
from ..problem.scaling import in_units, plain
from .argument import Argument
from .knapsack import best_values
from .pairing import pairing_certificate

FORMAT = "pmmwm-certificate"
FORMAT_VERSION = 1


def certificate(instance: Instance, argument: Argument) -> dict[str, Any]:
    """Return the argument and a description of the instance, ready for `json.dump`."""
    document: dict[str, Any] = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "rows": instance.n,
        "columns": instance.columns,
        "m": instance.m,
        "capacity": instance.capacity,
        "fixed": None if instance.fixed is None else instance.fixed.tolist(),
        "decimals": instance.decimals,
        "rounded": instance.rounded,
        "column_names": instance.column_names and list(instance.column_names),
        "part_names": instance.part_names and list(instance.part_names),
        "ceiling": None if instance.ceiling is None else plain(instance.ceiling),
        "table": _digest(instance),
        "lower_bound": plain(in_units(argument.bound, instance.decimals)),
        "argument": argument.kind,
    }
    if instance.fixed_columns is not None:
        document["fixed_columns"] = instance.fixed_columns.tolist()
    if argument.kind == "counting":
        return document
    if argument.pair is not None:
        return document | pairing_certificate(instance, argument.pair)
    target = argument.bound - instance.step
    parts = min(instance.m, instance.n)
    allowed = parts * target
    if argument.function is not None:
        unit, levels, value, places = argument.function
        best = int(best_values(levels, value, target // (unit * instance.step), places)[-1, -1])
        rises = np.diff(value, prepend=0) > 0
        steps = np.column_stack([levels, value])[rises].tolist()
        document |= {"unit": unit * instance.step, "steps": steps, "places": places or None}
        document["best_pattern"] = best
        allowed = parts * best
    if argument.multipliers is not None:
        document |= {"unit": argument.unit, "multipliers": argument.multipliers.tolist()}
    rows, columns = _labels(instance, argument, allowed)
    return document | {
        "row_labels": rows,
        "column_labels": columns,
        "total": sum(rows) + sum(columns),
    }


def _labels(instance: Instance, argument: Argument, allowed: int) -> tuple[list[int], list[int]]:
    if argument.lightest is not None:
        return argument.lightest.row_label.tolist(), argument.lightest.column_label.tolist()
    # Rows with too few columns between them can be given labels of any size.
    crowded = crowded_rows(instance.storage.up_to(argument.cutoff))
    assert crowded is not None, "there was no matching"
    rows = [0] * instance.n
    columns = [0] * instance.columns
    for row in crowded[0]:
        rows[row] = allowed + 1
    for column in crowded[1]:
        columns[column] = -allowed - 1
    return rows, columns


def _digest(instance: Instance) -> str:
    """Return a digest of each row's count of edges, all their columns, and all their weights."""
    columns = hashlib.sha256()
    weights = hashlib.sha256()
    counts: Ints = np.zeros(instance.n, "<i8")
    for row, column, weight in instance.storage.edges():
        counts += np.bincount(row, minlength=instance.n)
        columns.update(column.astype("<i8").data)
        weights.update(weight.astype("<i8").data)
    return hashlib.sha256(counts.tobytes() + columns.digest() + weights.digest()).hexdigest()
