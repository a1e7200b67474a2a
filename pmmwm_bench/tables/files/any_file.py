"""From any file to its grid or table. The contents decide the format, not the name."""

from dataclasses import replace
from typing import IO

from ...errors import InputError, counted
from ...formats.encoding import decode, is_unicode, sensible_encodings, spellings
from ..cells.delimited import merit_as_a_table, split_cells, without_comments
from ..cells.grid import Grid, letters
from ..layout.roles import read_grid
from ..options import ReadOptions
from ..table import Account, CostTable
from . import declared, text_instance
from .arrays import parquet_grid, read_npy
from .json_tables import JSON, json_grid
from .source import NPY, OLD_EXCEL, PARQUET, ZIP, magic_of
from .workbook import read_archive, read_with_calamine


def read_table(file: IO[bytes], options: ReadOptions, account: Account) -> CostTable:
    found = read_cells(file, options, account)
    if isinstance(found, Grid):
        return read_grid(found, options, account)
    if options.range or options.edges or options.cost is not None:
        raise InputError(
            f"--range, --edges and --cost do not go with {found.kind}, which says where costs are"
        )
    return found


def read_cells(file: IO[bytes], options: ReadOptions, account: Account) -> Grid | CostTable:
    """Return a table if the format says what its numbers are, and else a grid."""
    magic = magic_of(file)
    if magic == NPY:
        return CostTable("a NumPy array", read_npy(file))
    if magic == ZIP:
        return read_archive(file, options, account)
    if magic == OLD_EXCEL:
        return read_with_calamine(file, options, account)
    if magic == PARQUET:
        return parquet_grid(file, options.stored_mark)
    text, comments = without_comments(_text_of(file.read(), options, account))
    account.titles += comments
    if comments:
        account.left_out.append(f"{counted(len(comments), 'comment')} above the data")
    if declared.MATRIX_MARKET.match(text):
        return declared.read_matrix_market(text, account)
    if declared.DIMACS.match(text):
        return declared.read_dimacs(text, account)
    if JSON.match(text):
        return _json(*json_grid(text, options, account), options, account)
    if declared.TSPLIB.search(text, 0, 5000):
        raise InputError(
            "it is a TSPLIB or VRPLIB file, which describes a routing problem; to assign by its "
            "distances, save them alone as CSV"
        )
    if not (options.states_a_layout or options.range) and text_instance.START.match(text):
        return text_instance.read_text_instance(text, account)
    return split_cells(text)


def _text_of(data: bytes, options: ReadOptions, account: Account) -> str:
    """The code page is a reading like any other, so of several sensible ones none is taken."""
    if options.encoding:
        return decode(data, options.encoding)
    pages = sensible_encodings(data, lambda text: merit_as_a_table(text, account.known_names))
    if len(pages) > 1:
        cause = f"its code page is open: {spellings(data, pages)}"
        account.ask(cause, [{"encoding": page} for page in pages])
    if not is_unicode(pages[0]):
        account.notes.append(f"the text is in the code page {pages[0]}; --encoding names another")
    return decode(data, pages[0])


def _json(
    grid: Grid, names: str | None, options: ReadOptions, account: Account
) -> Grid | CostTable:
    """Read a matrix where the file settles what has names, unless a flag says otherwise."""
    if options.states_a_reading or names is None or len(set(grid.widths)) > 1:
        return grid
    whole = f"A1:{letters(len(grid.columns))}{grid.lines[-1]}"
    table = read_grid(grid, replace(options, range=whole, names=names, layout="matrix"), account)
    return table._replace(kind="a JSON matrix")
