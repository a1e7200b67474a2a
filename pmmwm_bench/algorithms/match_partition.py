"""The paper's loop: match, partition, penalise. MP, MP_LS and MP_KM-M are all this one."""

from time import perf_counter

import numpy as np

from ..matching.matcher import Matcher
from ..partition.local_search import local_search
from ..partition.rph import heaviest_first, heaviest_row, rph
from ..problem.instance import Instance
from .outcome import Outcome
from .settings import PATIENCE, Settings

PENALTY_FACTOR = 100


def match_partition(
    instance: Instance, settings: Settings, *, incremental: bool, search: bool
) -> Outcome:
    """`incremental` re-matches with KM-M instead of KM; `search` adds the local search."""
    deadline, started = settings.deadline(), perf_counter()
    parts, room, rows = instance.parts, instance.room, np.arange(instance.n)
    penalty = PENALTY_FACTOR * instance.max_weight
    matcher = Matcher(instance.weights, penalty, settings.engine, settings.ties)
    matcher.match()
    best = Outcome(None, None, iterations=0, first_matching_seconds=perf_counter() - started)
    while True:
        matched = perf_counter()
        best.matching_seconds += matched - started
        best.iterations += 1

        column_of = matcher.column_of.copy()
        row_weight = instance.weights[rows, column_of].astype(np.int64)
        order = heaviest_first(row_weight)
        part_of = rph(row_weight, order, parts, room)
        if search:
            edges = matcher.weight, matcher.row_label, matcher.column_label, instance.max_weight
            local_search(*edges, column_of, row_weight, part_of, order, parts, room)
        row, objective = heaviest_row(row_weight, part_of, parts)
        if best.objective is None or objective < best.objective:
            best.matching, best.partition, best.objective = column_of, part_of, objective
            best.best_iteration = best.iterations

        started = perf_counter()
        best.partition_seconds += started - matched
        if best.iterations - best.best_iteration == PATIENCE:
            return best
        if started >= deadline:
            best.timed_out = True
            return best

        matcher.weight[row, column_of[row]] = penalty
        if incremental:
            matcher.rematch(row, column_of[row])
        else:
            matcher.match()
