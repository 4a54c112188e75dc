"""What a cell can hold, and blocks of cells."""

from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from xlsxwriter.utility import xl_range_abs

from riskxl.spreadsheet.cells.grid import address


class Formula(NamedTuple):
    """A formula, and the value that it has when the sheet is written."""

    text: str
    value: float | str | date


Cell = float | str | date | Formula | None


@dataclass(frozen=True)
class Span:
    """A block of cells on a result sheet."""

    sheet: str
    first_row: int
    first_column: int
    last_row: int
    last_column: int

    @property
    def corners(self) -> tuple[int, int, int, int]:
        return self.first_row, self.first_column, self.last_row, self.last_column

    @property
    def reference(self) -> list[str | int]:
        """The block as a chart series names it."""
        return [self.sheet, *self.corners]

    def column(self, column: int) -> "Span":
        """The same rows in this column of the sheet."""
        return replace(self, first_column=column, last_column=column)

    def cell(self, index: int) -> str:
        """The address of a cell in the first column, counted from the top."""
        return address(self.first_row + index, self.first_column)

    @property
    def address(self) -> str:
        """The block as a formula on its own sheet names it."""
        return str(xl_range_abs(*self.corners))
