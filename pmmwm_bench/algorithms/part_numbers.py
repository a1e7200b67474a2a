"""Keeping high part numbers away from the searches.

A solution fills at most n parts, whatever they are called. The searches count on that: they hold an
array of the parts, and m times a load must fit 64 bits.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..problem.fixed import FREE_ROW
from ..problem.instance import Instance
from .context import Context
from .external.answer import ExternalAnswer
from .outcome import Outcome


def in_low_parts(
    run: Callable[[Instance, Context], Outcome | ExternalAnswer],
    instance: Instance,
    context: Context,
) -> Outcome | ExternalAnswer:
    """Run an algorithm with the parts numbered below n, and give them their own numbers back."""
    start = context.start
    named = instance.fixed if start is None else start.partition  # a start keeps the fixed rows
    if named is None or named.max() < instance.n:
        return run(instance, context)
    used = np.unique(named[named != FREE_ROW])
    spare = np.setdiff1d(np.arange(instance.n), used)[: instance.n - len(used)]
    numbers = np.union1d(used, spare)
    fixed = instance.fixed
    if fixed is not None:
        fixed = np.where(fixed == FREE_ROW, FREE_ROW, np.searchsorted(numbers, fixed))
    if start is not None:
        start = start._replace(partition=np.searchsorted(numbers, start.partition))
    low = instance.with_parts(instance.n, instance.capacity, fixed)
    outcome = run(low, context._replace(start=start))
    assert isinstance(outcome, Outcome)
    argument = outcome.argument
    if argument is not None and argument.multipliers is not None:
        # Of the parts without fixed rows, only those with the least multipliers count.
        multipliers = np.full(numbers[-1] + 1, argument.multipliers.max())
        multipliers[numbers] = argument.multipliers
        argument = argument._replace(multipliers=multipliers)
    return replace(outcome, partition=numbers[outcome.partition], argument=argument)
