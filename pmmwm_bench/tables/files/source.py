"""A file's bytes, from disk or standard input, unpacked, and refused early if they are too many."""

import gzip
import io
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

import numpy as np

from ...errors import InputError
from ...formats.encoding import NOT_TEXT, encodings_of
from ..cells.delimited import SPACES, likeliest_delimiter
from ..options import MAX_TABLE_CELLS, check_bytes
from .arrays import check_npy_header

STANDARD_INPUT = Path("-")
ZIP = b"PK\x03\x04"
NPY = b"\x93NUM"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
PARQUET = b"PAR1"

_GZIP = b"\x1f\x8b"
_BLOCK = 1 << 22
_SAMPLE_BYTES = 100_000


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """Yield a file to seek in. Whatever is past a limit has been refused without being held."""
    with ExitStack() as stack:
        file: IO[bytes]
        if path == STANDARD_INPUT:
            file = stack.enter_context(_spooled(sys.stdin.buffer))
        elif not path.is_file():
            raise InputError("it is not a file" if path.exists() else "no such file")
        else:
            check_bytes(path.stat().st_size)
            file = stack.enter_context(path.open("rb"))
        if magic_of(file).startswith(_GZIP):
            file.seek(max(file.seek(0, io.SEEK_END) - 4, 0))
            declared = int.from_bytes(file.read(), "little")
            packed = file.tell()
            file.seek(0)
            if declared < 1100 * packed:  # more than gzip can pack: the end is damaged
                check_bytes(declared)
            try:
                file = stack.enter_context(_spooled(gzip.GzipFile(fileobj=file)))
            except (gzip.BadGzipFile, EOFError, zlib.error) as error:
                raise InputError(f"it is a damaged .gz file ({error})") from error
        elif file.seek(0, io.SEEK_END) > MAX_TABLE_CELLS:
            file.seek(0)
            for _ in _checked_blocks(file):
                pass
        file.seek(0)
        yield file


def magic_of(file: IO[bytes]) -> bytes:
    file.seek(0)
    magic = file.read(4)
    file.seek(0)
    return magic


@contextmanager
def _spooled(stream: IO[bytes] | gzip.GzipFile) -> Iterator[IO[bytes]]:
    with tempfile.TemporaryFile() as file:
        for block in _checked_blocks(stream):
            file.write(block)
        yield file


def _checked_blocks(stream: IO[bytes] | gzip.GzipFile) -> Iterator[bytes]:
    """Yield the bytes in blocks, and count the cells of text as it goes by."""
    block = stream.read(_BLOCK)
    if block.startswith(NPY):
        check_npy_header(io.BytesIO(block))
    is_text = not block.startswith((ZIP, NPY, OLD_EXCEL, PARQUET, _GZIP))
    start = block[:_SAMPLE_BYTES] if is_text else b""
    sample = start.decode(next(iter(encodings_of(start))), "replace")
    if "\0" in sample:
        raise InputError(NOT_TEXT)
    delimiter = likeliest_delimiter(sample) if is_text else SPACES
    size = cells = 0
    while block:
        size += len(block)
        check_bytes(size)
        if is_text:
            found = _count_cells(block, delimiter)
            cells += found
            if len(block) == _BLOCK and not found:
                raise InputError(f"a cell is past the size limit of {_BLOCK:,} bytes")
            if cells > MAX_TABLE_CELLS:
                raise InputError(f"it is past the size limit of {MAX_TABLE_CELLS:,} cells")
        yield block
        block = stream.read(_BLOCK)


def _count_cells(block: bytes, delimiter: str) -> int:
    codes = np.frombuffer(block, np.uint8)
    if delimiter != SPACES:
        return int(np.count_nonzero((codes == ord(delimiter)) | (codes == ord("\n"))))
    blank = (codes <= ord(" ")) & (codes > 0)
    starts = blank[1:] & ~blank[:-1]
    ends = codes[1:] == ord("\n")
    return int(np.count_nonzero(starts | ends))
