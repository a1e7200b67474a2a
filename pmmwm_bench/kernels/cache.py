"""numba's cache of machine code, made to survive a damaged file.

numba has no public way to do this, so the classes here extend two of its private ones. Where they
are gone or changed, `jit.py` falls back to numba's own caching.
"""

import pickle
import zlib
from contextlib import suppress
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.serialize import dumps


class _WithChecksum(CompileResultCacheImpl):
    """Damaged machine code may still unpickle, and then crash or compute something else."""

    purpose = b""
    """The signature and the processor that the code is for, which the checksum covers too.

    numba writes its index before the data, and reuses the numbers of its files. So after a failed
    write, or a race between two workers, the index may point to the code of another signature.
    """

    def reduce(self, compiled: Any) -> tuple[int, bytes]:
        packed = dumps(super().reduce(compiled))
        return zlib.crc32(self.purpose + packed), packed

    def rebuild(self, target_context: Any, stored: tuple[int, bytes]) -> Any:
        checksum, packed = stored
        if zlib.crc32(self.purpose + packed) != checksum:
            raise pickle.UnpicklingError("the stored machine code is damaged, or is other code")
        return super().rebuild(target_context, pickle.loads(packed))


class ForgivingCache(FunctionCache):
    """Compiles a kernel again if it cannot be loaded, and runs it if it cannot be stored."""

    _impl_class = _WithChecksum

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        try:
            self._impl.purpose = f"{signature} {target_context.codegen().magic_tuple()}".encode()
            return super().load_overload(signature, target_context)
        except Exception:  # unpickling damaged bytes can raise any kind
            with suppress(OSError):
                self.flush()  # an empty index, so that the new machine code can be stored
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # a full disk, or a damaged index that cannot be replaced
            self._impl.purpose = f"{signature} {compiled.codegen.magic_tuple()}".encode()
            super().save_overload(signature, compiled)
