"""A progress bar that counts instances but estimates from their cost."""

from contextlib import ExitStack
from typing import Self

from tqdm import tqdm

from ..repeating import every

_FORMAT = "{desc} {percentage:3.0f}%|{bar}| {elapsed} elapsed, {remaining} left; Ctrl-C stops"


class ProgressBar:
    def __init__(self, verb: str, costs: list[float]) -> None:
        self._verb = verb
        self._count = len(costs)
        self._done = 0
        self._ticking = ExitStack()
        self._bar = tqdm(
            total=sum(costs),
            desc=self._label(),
            bar_format=_FORMAT,
            smoothing=0,
            miniters=0,
            disable=len(costs) < 2,
        )
        if not self._bar.disable and not self._bar.fp.isatty():
            self._bar.mininterval = 5  # a log file needs no animation

    def __enter__(self) -> Self:
        # The clock moves on while a long instance is solved.
        if not self._bar.disable:
            self._ticking.enter_context(every(max(self._bar.mininterval, 1), self._bar.refresh))
        return self

    def __exit__(self, *_: object) -> None:
        self._ticking.close()
        self._bar.close()

    def _label(self) -> str:
        return f"{self._verb} {self._done:,}/{self._count:,}"

    def advance(self, cost: float) -> None:
        self._done = min(self._done + 1, self._count)
        if self._bar.disable:
            return
        if self._done == 1:
            self._bar.reset()  # start-up and compiling say nothing about the time left
        self._bar.set_description_str(self._label(), refresh=False)
        self._bar.update(min(cost, self._bar.total - self._bar.n))
