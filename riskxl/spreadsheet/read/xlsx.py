"""The cells of an .xlsx or .xlsm file, parsed by openpyxl from the file's own sheets."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from itertools import islice

from riskxl.model.limits import HEADER_SEARCH_ROWS
from riskxl.spreadsheet.book import Book
from riskxl.spreadsheet.cells.grid import NOT_CALCULATED, RESULT_MARK, RUN_LOG, Cell, Doubt, Grid
from riskxl.spreadsheet.read import sheet_xml
from riskxl.spreadsheet.read.cells import CellCounter, Converter, GridBuilder, Wanted
from riskxl.spreadsheet.read.formulas.missing import missing_values, stale_values
from riskxl.spreadsheet.read.row_parser import Row, RowParser


def read_xlsx(book: Book, name: str, wanted: Wanted) -> dict[str, Grid]:
    """The grids of `book`, which is the file called `name`."""
    counter, parser = CellCounter(name), RowParser(book, name)
    grids: dict[str, Grid] = {}
    sources: list[tuple[str, bytes, GridBuilder]] = []
    for sheet in book.sheets:
        if (sheet.marked and not sheet.name.startswith(RUN_LOG)) or sheet.part is None:
            grids[sheet.name] = [[RESULT_MARK]] if sheet.marked else []
            continue
        builder, xml = GridBuilder(counter, wanted(sheet.name)), book.package[sheet.part]
        grids[sheet.name] = builder.grid
        builder.grid.merges += sheet_xml.merges(xml)
        if builder.whole:
            sheet_xml.check_size(xml, name)
        # An empty sheet is left out, as the search for formulas would fail on any odd cell in it.
        if any(_filled_rows(xml, parser, builder.whole)):
            sources.append((sheet.name, xml, builder))
    whole = {title: builder.grid for title, _, builder in sources if builder.whole}
    computed = missing_values(book, name, whole)
    for title, row, column in stale_values(book, whole):
        whole[title].doubts[row - 1, column - 1] = Doubt.STALE
    for (title, row, column), result in computed.items():
        if result != NOT_CALCULATED:
            whole[title].doubts[row - 1, column - 1] = Doubt.COMPUTED
    for title, xml, builder in sources:
        for row, found in _filled_rows(xml, parser, builder.whole):
            cells: list[Cell] = []
            for column, (value, convert) in sorted(found.items()):
                if (cell := _cell(computed.get((title, row, column), value), convert)) is not None:
                    cells += [None] * (column - 1 - len(cells))
                    cells.append(cell)
            if cells:
                builder.put(row - 1, cells)
    return grids


def _filled_rows(xml: bytes, parser: RowParser, whole: bool) -> Iterator[tuple[int, Row]]:
    """A sheet's filled rows with their numbers, or only the top ones."""
    rows = sheet_xml.quick_rows(xml) if whole else sheet_xml.numbered_rows(xml, whole)
    filled = ((number, cells) for number, row in rows if (cells := parser.parse(row)))
    if whole:
        yield from filled
    else:
        # A faulty cell on a sheet that holds no input is no reason to refuse the file.
        with suppress(ValueError):
            yield from islice(filled, HEADER_SEARCH_ROWS)


def _cell(value: object, convert: Converter | None) -> Cell:
    if isinstance(value, str):
        return sheet_xml.unescaped(value) or None
    if isinstance(value, int | float) and not isinstance(value, bool):
        return convert(float(value)) if convert else float(value)
    return value if isinstance(value, bool | datetime) else None
