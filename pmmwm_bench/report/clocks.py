"""Which clock a comparison goes by, and whether its machine was busy."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..algorithms.catalogue import OURS
from ..algorithms.names import AlgorithmName
from ..results.rows import Row, SolvedRow, solved
from .wording import in_words

_BUSY_FROM = 0.03
"""Wall time is this share above processor time on a busy machine. An idle one has about 1%."""
_LEAST_WAIT = 0.02
"""Even an idle machine may keep an algorithm waiting for so many seconds in all."""
_WAIT_PER_START = 0.002
"""An entrant may be a program, and starting one takes up to so many seconds of waiting."""
_WINDOWS_TICK = 1 / 64
"""Windows counts processor time in steps of so many seconds, and most runs are shorter."""
_CAUSE_UNKNOWN = "Either the machine was busy, or the waiting is part of the algorithm."
_PHASES = ("matching_seconds", "first_matching_seconds", "partition_seconds")


class Clock(NamedTuple):
    """The one clock of a comparison."""

    uses_cpu_time: bool = False
    facts: str = ""
    """Who was kept waiting, if anyone was."""
    consequence: str = ""
    to_rerun: tuple[str, ...] = ()
    """The labels whose times only another run can put right."""

    @property
    def name(self) -> str:
        return "processor time" if self.uses_cpu_time else "wall time"

    @property
    def caveat(self) -> str:
        """Return the end of a note. The figures stand once, among the report's findings."""
        if self.consequence == _CAUSE_UNKNOWN:
            return " Some runs waited, perhaps for a busy machine."
        return " The machine was busy." if self.facts else ""

    def read(self, rows: list[Row]) -> list[Row]:
        """Return the rows with their `seconds` on this clock."""
        if not self.uses_cpu_time:
            return rows
        return [_by_the_processor(row) if isinstance(row, SolvedRow) else row for row in rows]


WALL = Clock()


def times_are(clocks: Sequence[Clock]) -> str:
    """Name the clock. Where a machine was busy a report may have both, so say "here"."""
    names = sorted({clock.name for clock in clocks}, reverse=True)
    subject = "The times here" if any(clock.facts for clock in clocks) else "Times"
    return f"{subject} are {', or where the machine was busy '.join(names)}"


def clock_for(
    rows: list[Row], names: Iterable[AlgorithmName], machines: Mapping[str, Any]
) -> Clock:
    """Take wall time, unless these are our algorithms alone and other work shared their machine.

    Ours never wait, so they tell that for sure. An entrant may wait by itself, or work where we
    cannot count it, and processor time would then flatter it.
    """
    runs = solved(rows)
    systems = {
        str(machines.get(name or "", {}).get("system")) for name in {row.machine for row in runs}
    }
    is_windows = any("Windows" in name for name in systems)
    kept_waiting = _kept_waiting(runs, is_windows)
    if not kept_waiting:
        return WALL
    facts = f"{in_words(list(kept_waiting.values()))}."
    if OURS.keys().isdisjoint(kept_waiting):
        return Clock(False, facts, _CAUSE_UNKNOWN)
    busy = f"The machine was busy: {facts}"
    if not all(name.is_ours for name in names):
        return Clock(
            False,
            busy,
            "A comparison with an entrant stays on the wall clock.",
            tuple(kept_waiting),
        )
    if is_windows or not all(row.cpu_seconds for row in runs):
        return Clock(False, busy, "Its processor clock is too coarse to use.", tuple(kept_waiting))
    return Clock(True, busy, "So a comparison of our algorithms alone is in processor time.")


def warnings_of(clocks: Iterable[Clock], how_to_rerun: Callable[[Sequence[str]], str]) -> list[str]:
    """Warn once of each consequence, with the facts of the first comparison that has it."""
    warnings: dict[str, str] = {}
    for clock in clocks:
        if clock.facts and clock.consequence not in warnings:
            warning = f"{clock.facts} {clock.consequence}"
            if clock.to_rerun:
                warning += f" When the machine is idle, run {how_to_rerun(clock.to_rerun)}"
            warnings[clock.consequence] = warning
    if len(warnings) > 1:  # another comparison has shown the cause
        warnings.pop(_CAUSE_UNKNOWN, None)
    return list(warnings.values())


def _kept_waiting(runs: list[SolvedRow], is_windows: bool) -> dict[str, str]:
    """Say what each label got of the processor, if that is clearly less than its wall time."""
    by_label = defaultdict(list)
    for row in runs:
        if row.cpu_seconds is not None:
            by_label[row.algorithm.label].append(row)
    found = {}
    for label, of_label in by_label.items():
        wall = sum(row.seconds for row in of_label)
        processor = sum(row.cpu_seconds or 0 for row in of_label)
        excused = _LEAST_WAIT
        if is_windows:  # counting in ticks makes an error that grows with the root of the runs
            excused += _WINDOWS_TICK * math.sqrt(len(of_label))
        if label not in OURS:
            excused += _WAIT_PER_START * len(of_label)
        # Windows does not tell the processor time of a program.
        is_known = label in OURS or not is_windows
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
