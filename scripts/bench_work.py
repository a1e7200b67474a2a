"""Counted work against real time, for each stage of `mp-balance` and each family of tables.

A cell is the real time divided by the counted work, so with perfect rates in `pmmwm_bench/work.py`
all cells would be equal. A stage that stands out is counted too low if its figure is high.
"""

from collections import Counter
from unittest.mock import patch

from families import by_family
from measuring import heading, line, recorded, sized, some

from pmmwm_bench import solve
from pmmwm_bench.algorithms.balance.stages import Stage, Stages
from pmmwm_bench.stop import clock
from pmmwm_bench.work import SECOND

LEAST_SECONDS = 0.02
"""A stage that took less in a whole family gives no figure."""


def main() -> None:
    seconds = Counter[tuple[str, str]]()
    counted = Counter[tuple[str, str]]()
    run = Stages.run

    def measured(stages: Stages, stage: Stage) -> None:
        meter = stages.best.stop.meter
        started = clock()
        spent = meter.spent
        run(stages, stage)
        key = getattr(stage.run, "func", stage.run).__name__, family
        seconds.update({key: clock() - started})
        counted.update({key: (meter.spent - spent) / SECOND})

    families = by_family()
    with patch.object(Stages, "run", measured):
        for family in families:
            for table in some(families[family]):
                solve(table, effort=sized(0.2, 0.001))
    heading("Real seconds per second of counted work", "stage", *families)
    for name in dict.fromkeys(name for name, _ in seconds):
        keys = [(name, family) for family in families]
        shown = [key for key in keys if seconds[key] >= LEAST_SECONDS and counted[key]]
        line(name, *(f"{seconds[key] / counted[key]:.2f}" if key in shown else "" for key in keys))


if __name__ == "__main__":
    with recorded():
        main()
