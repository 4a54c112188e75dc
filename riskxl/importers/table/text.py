"""The grid of a table that was saved as delimited text."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import islice
from statistics import median_high

from riskxl.importers.source.sizes import MOST_TABLE_BYTES, check_size
from riskxl.model import limits
from riskxl.model.errors import FileError
from riskxl.spreadsheet.cells.grid import Cell, Grid
from riskxl.workbook.layout import SheetSpec
from riskxl.workbook.tables.headers.header_row import find_header

_DELIMITERS = ",;\t|"


def text_grid(text: str, name: str, table: SheetSpec) -> Grid:
    """The rows, under the delimiter that brings out the most of this table's headers."""

    def rows(delimiter: str) -> Iterable[list[str]]:
        return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=False)

    def headers(delimiter: str) -> tuple[int, int]:
        """Where no header is known, the number of cells that most rows have decides."""
        top = list(islice(rows(delimiter), limits.HEADER_SEARCH_ROWS))
        header = find_header(table, top)
        return len(header.columns) if header else 0, median_high([*map(len, top)] or [0])

    check_size(name, len(text), MOST_TABLE_BYTES, "characters")
    try:
        return _limited(rows(max(_DELIMITERS, key=headers)), name)
    except csv.Error as error:
        raise FileError(f"{name} cannot be read as a table ({error}). Export it again.") from None


def _limited(rows: Iterable[list[str]], name: str) -> Grid:
    grid: list[Sequence[Cell]] = []
    cells = 0
    for row in rows:
        grid.append(row[: limits.MOST_COLUMNS] if any(row) else ())
        cells += len(grid[-1])
        check_size(name, cells, limits.MOST_CELLS, "cells")
        check_size(name, len(grid), limits.MOST_ROWS, "rows")
    return grid
