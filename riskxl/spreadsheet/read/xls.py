"""The cells of a file in the format of Excel 97-2003, whatever its extension."""

import io
import struct
from collections.abc import Iterator

import xlrd

from riskxl.model.errors import FileError
from riskxl.spreadsheet.cells.grid import Cell, Doubt, Grid
from riskxl.spreadsheet.opening import damaged, protected
from riskxl.spreadsheet.read.cells import (
    BUILT_IN_FORMATS,
    CellCounter,
    GridBuilder,
    Wanted,
    converter,
)

# The numbers of the records that xlrd passes over, or does not tell from plain values.
_FORMULA, _END, _CALCULATION_MODE, _CALCULATE_ON_SAVE = 0x06, 0x0A, 0x0D, 0x5F


def read_xls(data: bytes, name: str, wanted: Wanted) -> dict[str, Grid]:
    counter = CellCounter(name)
    grids: dict[str, Grid] = {}
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        for index, title in enumerate(book.sheet_names()):
            builder = GridBuilder(counter, wanted(title))
            _read_sheet(book, book.sheet_by_name(title), builder)
            builder.grid.doubts |= dict.fromkeys(_stale_formulas(book, index), Doubt.STALE)
            book.unload_sheet(title)
            grids[title] = builder.grid
    except (FileError, MemoryError):
        raise
    except Exception as error:  # On a damaged file xlrd fails in many ways, asserts included.
        raise protected(name) if "encrypted" in str(error) else damaged(name) from error
    return grids


def _read_sheet(book: xlrd.Book, sheet: xlrd.sheet.Sheet, builder: GridBuilder) -> None:
    for row in range(sheet.nrows):
        cells = [_cell(book, cell) for cell in sheet.row(row)]
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            builder.put(row, cells)
        if builder.has_enough:
            break
    for first, stop, column, _ in sheet.merged_cells:
        if stop > first + 1:
            builder.grid.merges.append((column, first, stop - 1))


def _stale_formulas(book: xlrd.Book, sheet: int) -> Iterator[tuple[int, int]]:
    """The row and column of each formula, if calculation is manual, and not done on saving."""
    at, stream, is_manual = book._sh_abs_posn[sheet], book.mem, False
    while at + 8 <= len(stream):
        record, size, first, second = struct.unpack_from("<4H", stream, at)
        is_manual |= record == _CALCULATION_MODE and not first
        if record == _END or (record in (_CALCULATION_MODE, _CALCULATE_ON_SAVE) and first):
            return
        if record == _FORMULA and is_manual:
            yield first, second
        at += 4 + size


def _cell(book: xlrd.Book, cell: xlrd.sheet.Cell) -> Cell:
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return str(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return None
    key = book.xf_list[cell.xf_index].format_key
    code = book.format_map[key].format_str if key in book.format_map else None
    convert = converter(code or BUILT_IN_FORMATS.get(key, ""), bool(book.datemode))
    return convert(float(cell.value)) if convert else float(cell.value)
