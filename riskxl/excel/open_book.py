"""Read a workbook that is open in Excel, through xlwings, into the grids that a file would give.

Each call to Excel is slow, so cells are read in blocks, and formats by halving mixed columns.
"""

import atexit
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

import xlwings

from riskxl.excel import places
from riskxl.excel.commands import Contents
from riskxl.model.errors import FileError
from riskxl.model.limits import HEADER_SEARCH_ROWS, MOST_CELLS
from riskxl.spreadsheet.cells.grid import RESULT_MARK, RUN_LOG, Cell, Grid, MergedGrid, cell_at
from riskxl.spreadsheet.read.cells import CellCounter, GridBuilder, converter
from riskxl.workbook.tables.sheets import may_hold_input

_BLOCK_CELLS = 250_000
_MOST_USED_CELLS = 10 * MOST_CELLS
_HEADER_SEARCH_COLUMNS = 100

# On Windows an error cell is this number plus its code, and xlwings names only the older errors.
_ERROR_BASE = -2146828288
_NEWER_ERRORS = {2045: "#SPILL!", 2050: "#CALC!"}

# The parts of a number format that are no codes: quoted text, an escaped sign, a colour.
_LITERAL = re.compile(r'("[^"]*"|\\.|\[[^\]]*\])')

# At exit, xlwings would kill each Excel that has no workbook window, another program's too.
if windows_engine := getattr(xlwings, "_xlwindows", None):
    atexit.unregister(windows_engine.cleanup)


def read_contents(book: xlwings.Book) -> Contents:
    from_1904 = bool(book.api.date_1904.get() if places.system() == "mac" else book.api.Date1904)
    counter = CellCounter(book.name)
    grids = {sheet.name: _sheet_grid(sheet, counter, from_1904) for sheet in book.sheets}
    return Contents(book.name, grids, from_1904)


def read_range(cells: xlwings.Range) -> Grid:
    """The grid of a range, from its own first cell. It may be whole columns."""
    (top, left), (height, width) = (cells.row, cells.column), cells.shape
    last_row, last_column = last_used(cells.sheet)
    size = min(height, last_row - top + 1), min(width, last_column - left + 1)
    return _Area(cells.sheet, top, left, *size).grid(CellCounter(cells.sheet.book.name), False)


def last_used(sheet: xlwings.Sheet) -> tuple[int, int]:
    """The last row and column that hold anything, be it only a format."""
    used = sheet.used_range
    return used.row + used.shape[0] - 1, used.column + used.shape[1] - 1


def blocks(sheet: xlwings.Sheet, height: int, width: int) -> Iterator[tuple[int, int]]:
    """The first and last row, from 0, of each block that Excel can hand over at once."""
    if height * width > _MOST_USED_CELLS:
        raise FileError(
            f"The sheet {sheet.name} reaches too far to be read in Excel. Delete the empty rows "
            "and columns past its last cell, save the workbook, and try again."
        )
    step = max(1, _BLOCK_CELLS // max(1, width))
    return ((first, min(first + step, height) - 1) for first in range(0, height, step))


def _sheet_grid(sheet: xlwings.Sheet, counter: CellCounter, from_1904: bool) -> Grid:
    if sheet.range("A1").value == RESULT_MARK and not sheet.name.startswith(RUN_LOG):
        return [[RESULT_MARK]]
    height, width = last_used(sheet)
    if may_hold_input(sheet.name):
        return _Area(sheet, 1, 1, height, width).grid(counter, from_1904)
    corner = min(height, 10 * HEADER_SEARCH_ROWS), min(width, _HEADER_SEARCH_COLUMNS)
    return _Area(sheet, 1, 1, *corner).values(counter, whole=False)


class _Area:
    """Part of a sheet. `top` and `left` count from 1; its own rows and columns count from 0."""

    def __init__(self, sheet: xlwings.Sheet, top: int, left: int, height: int, width: int) -> None:
        self._sheet = sheet
        self._top, self._left = top, left
        self._height, self._width = (height if width > 0 else 0), width

    def values(self, counter: CellCounter, whole: bool = True) -> MergedGrid:
        builder = GridBuilder(counter, whole)
        for first, last in blocks(self._sheet, self._height, self._width):
            block = _values(self._range(first, 0, last, self._width - 1))
            for row, cells in enumerate(block, first):
                if filled := [place for place, cell in enumerate(cells) if cell is not None]:
                    builder.put(row, [_cell(cell) for cell in cells[: filled[-1] + 1]])
        return builder.grid

    def grid(self, counter: CellCounter, from_1904: bool) -> Grid:
        """The values, with what formats and merges say: 0.5 shown as 50% is no lag of 0.5."""
        grid = self.values(counter)
        for column in range(max(map(len, grid), default=0)):
            cells = [cell_at(row, column) for row in grid]
            numbers = {row: cell for row, cell in enumerate(cells) if isinstance(cell, float)}
            for rows, number_format in self._formats(column, list(numbers)):
                if convert := converter(_in_english(number_format), from_1904):
                    for row in rows:
                        old = grid[row]
                        grid[row] = [*old[:column], convert(numbers[row]), *old[column + 1 :]]
            pairs = enumerate(pairwise(cells))
            tops = [row for row, (cell, below) in pairs if cell is not None and below is None]
            grid.merges += self._merges(column, tops)
        return grid

    def _formats(self, column: int, rows: Sequence[int]) -> Iterator[tuple[Sequence[int], str]]:
        if not rows:
            return
        number_format = self._range(rows[0], column, rows[-1], column).number_format
        if number_format is not None or len(rows) == 1:
            yield rows, number_format or ""
        else:
            yield from self._formats(column, rows[: len(rows) // 2])
            yield from self._formats(column, rows[len(rows) // 2 :])

    def _merges(self, column: int, rows: Sequence[int]) -> Iterator[tuple[int, int, int]]:
        """A range that is partly merged says neither True nor False."""
        if (
            not rows
            or (cells := self._range(rows[0], column, rows[-1], column)).merge_cells is False
        ):
            return
        if len(rows) > 1:
            yield from self._merges(column, rows[: len(rows) // 2])
            yield from self._merges(column, rows[len(rows) // 2 :])
        elif (height := cells.merge_area.shape[0]) > 1:
            yield column, rows[0], rows[0] + height - 1

    def _range(self, top: int, left: int, bottom: int, right: int) -> xlwings.Range:
        return self._sheet.range(
            (self._top + top, self._left + left), (self._top + bottom, self._left + right)
        )


def _in_english(number_format: str) -> str:
    """A number's format as a file would hold it, where Excel may give it in its own language.

    Excel hands dates over as such, so a word in place of digits is General, as in `Standaard`.
    """
    pieces = _LITERAL.split(number_format)
    codes = "".join(pieces[::2])
    if re.search(r"[^\W\d]:|:[^\W\d]", codes):
        return "h:mm"
    if re.search("[0#?]", codes):
        return re.sub("^(0+),(0+)$", r"\1.\2", number_format)
    pieces[::2] = [re.sub(r"G/\w+|\w{4,}", "General", piece) for piece in pieces[::2]]
    return "".join(pieces)


def _values(cells: xlwings.Range) -> Any:
    """Rows of values, with each error as its text: otherwise it would pass for a blank."""
    if places.system() != "mac":
        return cells.options(ndim=2, err_to_str=True).value
    # xlwings' own err_to_str fails on a Mac for any range of more than one row.
    shown = as_rows(cells.api.string_value.get())
    return [
        [
            text if value is None and str(text).startswith("#") else value
            for value, text in zip(values, texts, strict=True)
        ]
        for values, texts in zip(cells.options(ndim=2).value, shown, strict=True)
    ]


def as_rows(answer: Any) -> Sequence[Sequence[Any]]:
    """Excel answers for one cell with a value, and on a Mac for one row with a flat list."""
    if not isinstance(answer, list | tuple):
        return [[answer]]
    return answer if isinstance(answer[0], list | tuple) else [answer]


def _cell(value: Any) -> Cell:
    if isinstance(value, int) and 2000 <= value - _ERROR_BASE < 2100:
        return _NEWER_ERRORS.get(value - _ERROR_BASE, "#UNKNOWN!")
    # Windows hands over a cell in a currency format as a Decimal.
    cell: Cell = float(value) if type(value) in (int, Decimal) else value
    return cell
