"""A file's cells as text, each with its place: what every file format is turned into."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import Self

import numpy as np

from ...errors import InputError
from ...kernels.arrays import Ints
from ...problem.costs import check_size
from ..options import MAX_TABLE_CELLS

TEXT = object
"""Python's strings take more memory than NumPy's, but are several times as quick to work on."""
_LINES_AT_ONCE = 500


def letters(column: int) -> str:
    """Return a spreadsheet's name for a column that is counted from 1."""
    name = ""
    while column:
        column, letter = divmod(column - 1, 26)
        name = chr(ord("A") + letter) + name
    return name


def column_number(name: str) -> int:
    number = 0
    for letter in name.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


@dataclass(frozen=True)
class Grid:
    """Lines and columns are numbered from 1, as in the file. Blank lines are not held."""

    cells: np.ndarray
    """Stripped text. Short lines are padded with empty cells."""
    lines: Ints
    columns: Ints
    widths: Ints
    """How many cells the file has on each line."""
    after_blank: np.ndarray
    """Whether a blank line comes just before each line."""
    delimiter: str = ""
    """Empty where cells have no delimiter and numbers no decimal mark to guess."""
    hidden_lines: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    """Why a cell cannot serve as a cost, by the cell's line and column."""
    currencies: dict[tuple[int, int], str] = field(default_factory=dict)
    """The unit that a workbook's format shows in a cell, by the cell's line and column."""
    is_turned: bool = False
    """Whether its lines are the file's columns, and its columns the file's lines."""

    def part(self, rows: Ints | slice = slice(None), columns: Ints | slice = slice(None)) -> Self:
        return replace(
            self,
            cells=self.cells[rows][:, columns],
            lines=self.lines[rows],
            columns=self.columns[columns],
            widths=self.widths[rows],
            after_blank=self.after_blank[rows],
        )

    def turned(self) -> Self:
        """Swap the lines and the columns. Empty columns go, as blank lines do."""
        kept = np.flatnonzero((self.cells != "").any(axis=0))
        return replace(
            self,
            cells=self.cells.T[kept],
            lines=self.columns[kept],
            columns=self.lines,
            widths=np.full(len(kept), self.lines[-1]),
            after_blank=np.zeros(len(kept), bool),
            hidden_lines=self.hidden_columns,
            hidden_columns=self.hidden_lines,
            faults={place[::-1]: text for place, text in self.faults.items()},
            currencies={place[::-1]: text for place, text in self.currencies.items()},
            is_turned=True,
        )

    def within(self, texts: dict[tuple[int, int], str]) -> list[str]:
        """Return those of the texts, by line and column, whose cell is in this grid."""
        return [
            text for (line, at), text in texts.items() if at in self.columns and line in self.lines
        ]

    def filled(self, row: int) -> list[str]:
        return [cell for cell in self.cells[row].tolist() if cell]


def stripped(cells: Iterable[str]) -> np.ndarray:
    return np.fromiter(map(str.strip, cells), TEXT)


def grid_of(numbered_lines: Iterable[tuple[int, list[str]]], delimiter: str = "") -> Grid:
    """Make a grid, whose size is checked as it grows and before it is allocated."""
    source = iter(numbered_lines)
    blocks = []
    numbers: list[int] = []
    widths: list[int] = []
    width = 0
    while block := list(islice(source, _LINES_AT_ONCE)):
        of_block = [len(cells) for _, cells in block]
        numbers += [number for number, _ in block]
        widths += of_block
        width = max(width, *of_block)
        check_size(len(numbers), width, MAX_TABLE_CELLS)
        blocks.append(stripped(chain.from_iterable(cells for _, cells in block)))
    flat = np.concatenate(blocks) if blocks else np.empty(0, TEXT)
    return grid_from_flat(flat, np.array(numbers, int), np.array(widths, int), delimiter)


def grid_from_flat(flat: np.ndarray, numbers: Ints, widths: Ints, delimiter: str) -> Grid:
    """Make a grid from `flat`, which holds the lines' stripped cells one after another."""
    width = int(widths.max(initial=0))
    check_size(len(widths), width, MAX_TABLE_CELLS)
    if len(flat) == len(widths) * width:
        cells = flat.reshape(len(widths), width)
    else:
        cells = np.full((len(widths), width), "", TEXT)
        cells[np.arange(width) < widths[:, None]] = flat
    kept = np.flatnonzero((cells != "").any(axis=1))
    if not len(kept):
        raise InputError("it is empty")
    if len(kept) < len(cells):
        cells = cells[kept]
    after_blank = np.append(False, np.diff(numbers[kept]) > 1)
    return Grid(cells, numbers[kept], np.arange(1, width + 1), widths[kept], after_blank, delimiter)
