"""numba's cache of machine code, made to survive a damaged file.

numba has no public way to do this, so the classes here extend two of its own. The tests of this
module show at once if a new numba has changed them.
"""

import pickle
import zlib
from contextlib import suppress
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.serialize import dumps


class _WithChecksum(CompileResultCacheImpl):
    """Damaged machine code may still unpickle, and then crash or compute something else."""

    def reduce(self, compiled: Any) -> tuple[int, bytes]:
        packed = dumps(super().reduce(compiled))
        return zlib.crc32(packed), packed

    def rebuild(self, target_context: Any, stored: tuple[int, bytes]) -> Any:
        checksum, packed = stored
        if zlib.crc32(packed) != checksum:
            raise pickle.UnpicklingError("the stored machine code is damaged")
        return super().rebuild(target_context, pickle.loads(packed))


class ForgivingCache(FunctionCache):
    """Compiles a kernel again if it cannot be loaded, and runs it if it cannot be stored."""

    _impl_class = _WithChecksum

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(signature, target_context)
        except Exception:  # unpickling damaged bytes can raise any kind
            with suppress(OSError):
                self.flush()  # an empty index, so that the new machine code can be stored
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # a full disk, or a damaged index that cannot be replaced
            super().save_overload(signature, compiled)
