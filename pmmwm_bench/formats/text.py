"""The text formats for solvers in any language. Everything is a whole number, counted from 0.

An instance is a line `rows columns m capacity edges`, then a line `row column weight` for each
edge. A solution is a line `column part` for each row, in order.
"""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..errors import InvalidSolutionError
from ..kernels.arrays import Ints
from ..problem.instance import Instance
from .atomic import replacing


def write_text(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write an instance's weights, which are its costs times 10 ** `instance.decimals`."""
    with replacing(Path(path)) as file:
        file.writelines(instance_text(instance))


def instance_text(instance: Instance) -> Iterator[bytes]:
    edges = np.count_nonzero(instance.storage.weight >= 0)
    yield f"{instance.n} {instance.columns} {instance.m} {instance.capacity} {edges}\n".encode()
    for block in instance.storage.edges():
        yield b"%d %d %d\n" * len(block[0]) % tuple(np.column_stack(block).ravel().tolist())


def parse_solution(data: bytes, rows: int) -> tuple[Ints, Ints]:
    lines = [line.split() for line in data.decode("utf-8-sig", "replace").splitlines()]
    for number, words in enumerate(lines, 1):
        whole = all(
            word.isascii() and word.removeprefix("-").isdecimal() and len(word) < 19
            for word in words
        )
        if words and (len(words) != 2 or not whole):
            shown = " ".join(words)[:40]
            raise InvalidSolutionError(
                f"line {number} of the solution is {shown!r}, not a column and a part"
            )
    pairs = np.array([list(map(int, words)) for words in lines if words], np.int64).reshape(-1, 2)
    if len(pairs) != rows:
        raise InvalidSolutionError(f"the solution has {len(pairs)} lines for {rows} rows")
    return pairs[:, 0], pairs[:, 1]
