"""The wall clock of an entrant's run, which stands still during its breaks."""

import threading
from time import perf_counter

from ...stop import Break


class Stopwatch:
    """Moments are those of `perf_counter`, which all processes of a machine share.

    Several threads may have a break at once, and that stretch is taken off only once.
    """

    def __init__(self, started: float) -> None:
        self.started = started
        self.cpu_seconds_off = 0.0
        """The processor time of the breaks that have ended."""
        self._lock = threading.RLock()
        self._under_way: set[float] = set()
        self._stopped_at = 0.0
        self._stretches: list[tuple[float, float]] = []

    @property
    def stands_still(self) -> bool:
        return bool(self._under_way)

    def note(self, news: Break) -> None:
        with self._lock:
            if news.ended is None:
                if not self._under_way:
                    self._stopped_at = news.began
                self._under_way.add(news.began)
            elif news.began in self._under_way:  # or else it began in an earlier run
                self.cpu_seconds_off += news.cpu_seconds
                self._under_way.remove(news.began)
                if not self._under_way:
                    self._stretches.append((self._stopped_at, news.ended))

    def seconds_between(self, first: float, last: float) -> float:
        with self._lock:
            stretches = [*self._stretches, *([(self._stopped_at, last)] if self._under_way else [])]
        off = sum(max(min(ended, last) - max(began, first), 0) for began, ended in stretches)
        return max(last - first - off, 0.0)

    def seconds(self) -> float:
        return self.seconds_between(self.started, perf_counter())
