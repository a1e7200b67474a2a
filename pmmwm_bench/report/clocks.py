"""Noticing that other work shared the machine, and timing the pairs by the processor then."""

import math
from dataclasses import replace
from typing import Any

from ..results.rows import SolvedRow
from .checks import Pair, Pairs

_BUSY_FROM = 0.03
"""Wall time is this share above processor time on a busy machine. An idle one has about 1%."""
_WINDOWS_TICK = 1 / 64
"""Windows counts processor time in steps of so many seconds, and most runs are shorter."""
_PHASES = ("matching_seconds", "first_matching_seconds", "partition_seconds")


def on_the_best_clock(pairs: Pairs, machines: dict[str, Any]) -> tuple[Pairs, list[str]]:
    """Return the pairs with the times that ratios should use, and a sentence if they were busy."""
    rows = [row for pair in pairs.both for row in pair]
    if any(row.cpu_seconds is None for row in rows):
        return pairs, []
    systems = {str(machines.get(row.machine or "", {}).get("system")) for row in rows}
    is_coarse = any("Windows" in name for name in systems) or not all(r.cpu_seconds for r in rows)
    wall = sum(row.seconds for row in rows)
    processor = sum(row.cpu_seconds or 0 for row in rows)
    # Counting in ticks makes an error that grows with the root of the number of runs.
    error = _WINDOWS_TICK * math.sqrt(len(rows)) if is_coarse else 0
    if not processor or wall - error <= (1 + _BUSY_FROM) * processor:
        return pairs, []
    busy = f"The machine was busy: wall time was {wall / processor - 1:.0%} above processor time."
    if is_coarse:
        return pairs, [f"{busy} Its processor clock is too coarse to use, so run again when idle."]
    both = [Pair(*map(_by_the_processor, pair)) for pair in pairs.both]
    return replace(pairs, both=both), [f"{busy} So the runtimes and ratios are in processor time."]


def _by_the_processor(row: SolvedRow) -> SolvedRow:
    """Time the row by the processor.

    Only wall time is stored for the phases, so they shrink in proportion.
    """
    share = (row.cpu_seconds or 0) / row.seconds
    times: dict[str, Any] = {
        name: share * (getattr(row, name) or 0) for name in ("seconds", *_PHASES)
    }
    return replace(row, **times)
