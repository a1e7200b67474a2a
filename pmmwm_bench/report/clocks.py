"""Times are compared only within one machine and one clock."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

from ..algorithms.names import PUBLISHED, is_ours, split_name
from ..results.rows import Key, Row, SolvedRow, key_of, solved
from .wording import in_words

_BUSY_FROM = 0.03
"""Wall time is this share above processor time on a busy machine. An idle one has about 1%."""
_LEAST_WAIT = 0.02
"""Even an idle machine may keep an algorithm waiting for so many seconds in all."""
_WAIT_PER_START = 0.002
"""An entrant may be a program, and starting one takes up to so many seconds of waiting."""
_WINDOWS_TICK = 1 / 64
"""Windows counts processor time in steps of so many seconds, and most runs are shorter."""
_PHASES = ("matching_seconds", "first_matching_seconds", "partition_seconds")


class Clock(NamedTuple):
    """The one clock of a report."""

    is_the_processors: bool
    warnings: list[str]

    def read(self, rows: list[Row]) -> list[Row]:
        """Return the rows with their `seconds` on this clock."""
        if not self.is_the_processors:
            return rows
        return [_by_the_processor(row) if isinstance(row, SolvedRow) else row for row in rows]


def clock_for(rows: list[Row], machines: dict[str, Any]) -> Clock:
    """Take wall time, unless it shows that other work shared the machine.

    Our algorithms never wait, so they tell that for sure. An entrant may have waited by itself, and
    processor time would then flatter it.
    """
    runs = solved(rows)
    systems = {str(machines.get(row.machine or "", {}).get("system")) for row in runs}
    is_windows = any("Windows" in name for name in systems)
    kept_waiting = _kept_waiting(runs, is_windows)
    if not kept_waiting:
        return Clock(False, [])
    facts = in_words(list(kept_waiting.values()))
    if not any(map(is_ours, kept_waiting)):
        cause = "Either the machine was busy, or the waiting is part of the algorithm"
        return Clock(False, [f"{facts}. {cause}. Times are wall time."])
    busy = f"The machine was busy: {facts}."
    if is_windows or not all(row.cpu_seconds for row in runs):
        advice = "Its processor clock is too coarse to use, so run again when it is idle."
        return Clock(False, [f"{busy} {advice}"])
    return Clock(True, [f"{busy} So the runtimes and ratios are in processor time."])


def _kept_waiting(runs: list[SolvedRow], is_windows: bool) -> dict[str, str]:
    """Say what each label got of the processor, if that is clearly less than its wall time."""
    by_label = defaultdict(list)
    for row in runs:
        if row.cpu_seconds is not None:
            by_label[split_name(row.algorithm).label].append(row)
    found = {}
    for label, of_label in by_label.items():
        wall = sum(row.seconds for row in of_label)
        processor = sum(row.cpu_seconds or 0 for row in of_label)
        excused = _LEAST_WAIT
        if is_windows:  # counting in ticks makes an error that grows with the root of the runs
            excused += _WINDOWS_TICK * math.sqrt(len(of_label))
        if not is_ours(label):
            excused += _WAIT_PER_START * len(of_label)
        # Windows does not tell the processor time of a program.
        is_known = is_ours(label) or not is_windows
        if is_known and wall - excused > (1 + _BUSY_FROM) * processor:
            found[label] = f"{label} got {processor:,.2f} s of processor in {wall:,.2f} s"
    return found


def _by_the_processor(row: SolvedRow) -> SolvedRow:
    """Change the row's times. The phases have wall time alone, so they shrink in proportion."""
    share = (row.cpu_seconds or row.seconds) / row.seconds
    times: dict[str, Any] = {
        name: share * (getattr(row, name) or 0) for name in ("seconds", *_PHASES)
    }
    return replace(row, **times)


def from_other_machines(rows: list[Row]) -> set[Key]:
    """Return the runs that were not made on the machine that made most of their instance's runs.

    On a cluster an instance's runs share a worker, so none of them is among these.
    """
    published = {key_of(row) for row in rows if row.algorithm.endswith(PUBLISHED)}
    runs = [row for row in solved(rows) if key_of(row) not in published]
    in_all = Counter(row.machine for row in runs)
    by_instance: dict[str, Counter[str | None]] = defaultdict(Counter)
    for row in runs:
        by_instance[row.instance][row.machine] += 1
    home = {
        instance: max(counts, key=lambda name: (counts[name], in_all[name], str(name)))
        for instance, counts in by_instance.items()
    }
    return published | {key_of(row) for row in runs if row.machine != home[row.instance]}
