"""`tabu`: a plain tabu search that moves a row, swaps two rows, or exchanges two rows' columns.

It is ours, not the paper's cited algorithm. Its settings are fixed, and it always aims just below
its best solution. `mp-balance` runs the same search with more kinds of move and varied settings.
"""

from ...kernels.random import new_stream
from ...partition.moves import moves_in
from ...partition.tabu_search import Tactics, tabu_search
from ...problem.instance import Instance
from ..context import Context
from ..first_solution import first_solution
from ..outcome import Outcome, Phases

_RESTARTS = 40
"""A search at effort 1 restarts this many times, each time from the best solution."""
_COLUMNS_PER_ROW = 12
_TACTICS = Tactics(
    iterations=5000,
    patience=5000,
    rows=4,
    partners=64,
    chains=0,
    exchanges_parts=False,
    tenure=2,
    total_share=0.3,
    aim=1,
)


def tabu(instance: Instance, context: Context) -> Outcome:
    best, lightest = first_solution(instance, context)
    moves = moves_in(instance, lightest.column_label, _COLUMNS_PER_ROW)
    stream = new_stream(context.seed)
    for _ in range(context.stop.scaled(_RESTARTS)):
        if not best.can_go_on():
            break
        best.stage += 1
        found, _ = tabu_search(moves, best.weighted, _TACTICS, best.bound, stream)
        best.offer(found.column_of, found.part_of, found.row_weight)
    return best.outcome(Phases())
