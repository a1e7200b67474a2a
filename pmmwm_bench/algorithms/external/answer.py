"""What someone else's algorithm hands back."""

from typing import Any, NamedTuple

from .trace import Trace


class ExternalAnswer(NamedTuple):
    """Nothing about the solution is known until it is verified. The times are taken by our code."""

    matching: Any
    partition: Any
    trace: Trace
    seconds: float
    cpu_seconds: float
    """The processor time of all its processes."""
    remark: str = ""
    """This is added to the message if the answer is rejected."""
