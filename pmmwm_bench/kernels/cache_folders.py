"""Where numba keeps machine code in an entrant's process. Reading this does not load numba.

numba notices an edit only in the file of the outer kernel, and so may run a helper's old code. Each
version of an entrant therefore has a cache of its own.
"""

import os
from pathlib import Path

_NUMBAS_FOLDER = "NUMBA_CACHE_DIR"
OUR_FOLDER = "PMMWM_KERNEL_CACHE_DIR"
"""This variable keeps our own kernels where they were, since no entrant's edit changes them."""


def cache_variables(version: str, scratch: Path) -> dict[str, str]:
    """Return the environment for this version. `scratch` serves where the user has no cache.

    Given a folder that it cannot write to, numba would quietly share one among all versions.
    """
    usual = os.environ.get(_NUMBAS_FOLDER, "")
    home = usual or os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    folder = Path(home, "pmmwm-bench", version).absolute()
    nearest = next(filter(os.path.exists, (folder, *folder.parents)))
    if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        folder = scratch / version
    return {_NUMBAS_FOLDER: str(folder), OUR_FOLDER: usual}
