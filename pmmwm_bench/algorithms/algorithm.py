"""An algorithm that is ready to run. Reading this does not load numba."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from ..problem.instance import Instance
from .context import Context
from .external.answer import ExternalAnswer
from .parameters import Signature

if TYPE_CHECKING:
    from .outcome import Outcome

Procedure = Callable[[Instance, Context], "Outcome | ExternalAnswer"]


def no_warm_up(_params: Mapping[str, Any]) -> None:
    """Prepare nothing."""


class Algorithm(NamedTuple):
    name: str
    run: Procedure
    signature: Signature
    warm_up: Callable[[Mapping[str, Any]], None] = no_warm_up
    """Called with the parameters before the clock starts."""
    built_in: bool = False
    honours_fixed_rows: bool = False
    """A function does: it is told of them, and the verifier holds it to them."""
