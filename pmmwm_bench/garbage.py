"""Python's garbage collector, tuned for our own short-lived processes."""

import atexit
import gc

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def collect_seldom() -> None:
    """Importing numba and matplotlib makes many objects and no garbage, and so does ending."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
