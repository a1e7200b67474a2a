"""An algorithm of your own: pmmwm-bench run --set RAND --algorithm examples.greedy:solve"""

import numpy as np


def solve(instance):
    """Each row takes its cheapest free column, then joins the lightest part that has room."""
    free = np.ones(instance.columns, bool)
    loads = np.zeros(instance.m)
    sizes = np.zeros(instance.m)
    matching = []
    partition = []
    for costs in instance.costs:
        column = np.where(free, costs, np.inf).argmin()
        part = np.where(sizes < instance.capacity, loads, np.inf).argmin()
        free[column] = False
        loads[part] += costs[column]
        sizes[part] += 1
        matching.append(column)
        partition.append(part)
    return matching, partition
