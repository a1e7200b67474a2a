"""What a search for the lightest matching has to show if its time runs out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ..kernels.arrays import Ints
from ..stop import OutOfTime


class Draft(NamedTuple):
    column_label: Ints
    """A label for each column, or minus its price. They may be far from the best."""
    column_of: Ints
    """Each row's column, or FREE. Entries past the table's rows belong to dummy rows."""


class UnfinishedMatching(OutOfTime):
    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft = draft


@contextmanager
def leaving(draft: Callable[[], Draft]) -> Iterator[None]:
    """If the time runs out in this block, hand on this draft, and not one from inside the block."""
    try:
        yield
    except OutOfTime:
        raise UnfinishedMatching(draft()) from None
