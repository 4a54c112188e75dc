"""Cells as they come from a file or from an open book, before they have a meaning."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from enum import Enum
from functools import cache
from typing import Self

# An error cell is its text, such as "#REF!".
Cell = str | int | float | bool | datetime | date | time | timedelta | None

# Rows from row 1, each from column A. Rows may differ in length.
Grid = Sequence[Sequence[Cell]]

# The grid of each sheet, by the sheet's name.
Grids = Mapping[str, Grid]

# A sheet whose cell A1 holds this text is ours: it is never read, and the next solve replaces it.
RESULT_MARK = "riskxl result sheet: the next Solve replaces it."

# The one result sheet whose top rows are read, for the release that wrote it.
RUN_LOG = "Run Log"

# Stands for a formula that has no saved value and could not be computed.
NOT_CALCULATED = "#NOT CALCULATED!"


class Percentage(float):
    """A number that its cell shows as a percentage: 0.5 for 50%."""


class Padded(float):
    """A number that its cell shows with extra zeros, which matter in an ID: 1.10 or 007."""

    text: str

    @classmethod
    def shown_as(cls, text: str) -> Self:
        number = cls(text)
        number.text = text
        return number


class Measured(float):
    """A number that its cell's format shows with a word after it: 2 wks."""

    unit: str

    @classmethod
    def shown_with(cls, value: float, unit: str) -> Self:
        number = cls(value)
        number.unit = unit
        return number


class Doubt(Enum):
    """Why a formula's value may not be the one that Excel shows, and what to do about it."""

    COMPUTED = (
        "Formulas saved without a value",
        "riskxl computed them, and its results can differ from Excel's. Open the file in Excel "
        "and save it, so that Excel's values are used.",
    )
    STALE = (
        "Formulas saved under manual calculation",
        "Their values may be out of date. Open the file in Excel, set Formulas > Calculation "
        "Options to Automatic, and save it.",
    )


class MergedGrid(list[Sequence[Cell]]):
    """A grid that knows its merged cells: (column, first row, last row) of each, from 0.

    `doubts` are those about its formulas, by row and column from 0.
    """

    def __init__(
        self, rows: Iterable[Sequence[Cell]], merges: Iterable[tuple[int, int, int]]
    ) -> None:
        super().__init__(rows)
        self.merges = list(merges)
        self.doubts: dict[tuple[int, int], Doubt] = {}


def cell_at(row: Sequence[Cell], column: int) -> Cell:
    """The cell in a column; None if the row ends before it."""
    return row[column] if column < len(row) else None


@cache
def column_name(column: int) -> str:
    """The letters of a column counted from 0."""
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def address(row: int, column: int) -> str:
    """The name of a cell, such as D7, from its row and column counted from 0."""
    return f"{column_name(column)}{row + 1}"


def day_zero(from_1904: bool = False) -> datetime:
    """The day from which a spreadsheet's dates count, and P6's too."""
    return datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
