"""Showing a long search's objective, bound and gap on stderr."""

import sys

from ..problem.result import Progress

_QUIET_SECONDS, _SECONDS_BETWEEN_CHANGES, _SECONDS_BETWEEN_REPEATS = 2.0, 0.5, 10.0


class Watch:
    """A callback for `solve`. A short run prints nothing."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._shown: Progress | None = None

    def __call__(self, now: Progress) -> None:
        if self._shown is None:
            due = now.seconds >= _QUIET_SECONDS
        else:
            changed = now[1:] != self._shown[1:]
            wait = _SECONDS_BETWEEN_CHANGES if changed else _SECONDS_BETWEEN_REPEATS
            due = now.seconds - self._shown.seconds >= wait
        if due:
            self._shown = now
            print(
                f"\r{self._label}: {now.seconds:.0f} s, objective {now.objective:.12g}, bound "
                f"{now.lower_bound:.12g}, gap {100 * now.gap:.3g}%",
                file=sys.stderr,
                flush=True,
            )
