"""Dates and points in time, on any sheet."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from riskxl.spreadsheet.cells.dates import (
    date_of_day_number,
    find_day_first,
    is_date,
    parse_date,
)
from riskxl.spreadsheet.cells.grid import Cell
from riskxl.spreadsheet.cells.text import cell_text
from riskxl.workbook import layout
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Record

_YEARS_AHEAD = 20

# A cell that once held a date shows 200 as a day in 1900.
_YEAR_OF_SMALL_NUMBERS = 1950


class DateReader:
    """Reads the workbook's dates. Those typed as text tell whether the day comes first."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        self._day_first = find_day_first(cells)

    def read(self, record: Record, column: str, required: str = "") -> date | None:
        if day := date_of_day_number(record.cells.get(column)):
            record.warn(column, f"it is read as the date {day}. Format it as a date", "day number")
            return day
        return record.read(column, lambda cell: parse_date(cell, self._day_first), required)


@dataclass(frozen=True)
class TimeReader:
    """Reads points in time, as time units from the start.

    It `keeps_days_off` as dates of their own where some work may be done on them.
    """

    quantities: Quantities
    dates: DateReader
    has_start_date: bool
    keeps_days_off: bool = False

    def read(self, record: Record, name: str, may_precede: bool = False) -> float | None:
        """A date is its morning or its evening. `may_precede` allows one before the start."""
        if name not in record.cells:
            return None
        cell, calendar = record.cells[name], self.quantities.notation.calendar
        start, unit = calendar.start, calendar.time_unit
        if isinstance(cell, date) and cell.year < _YEAR_OF_SMALL_NUMBERS:
            advice = f"Type it with its unit, such as 200 {unit}, or type a date"
            record.error(name, f"the cell's date format has made that of a number. {advice}")
            return None
        numbered = date_of_day_number(cell)
        if not is_date(cell) and not (numbered and start and numbered >= start):
            if numbered:
                record.warn(name, f"it is read as {unit}, not as the date {numbered}", name)
            elif start and _is_year_after(cell, start):
                reason = f"it is read as {unit}, not as a year. For a date, give the day too"
                record.warn(name, reason, name)
            elif isinstance(cell, str) and cell[:1].isalpha() and is_date(f"1 {cell}"):
                record.error(name, "give the day too, such as 2027-03-31")
                return None
            return self.quantities.read(record, name, signed=may_precede)
        day = self.dates.read(record, name)
        if day and not self.has_start_date:
            record.error(name, f"a date needs a Start date. Set one, or give {unit}")
        elif day and start and day < start and not may_precede:
            record.error(name, f"that is before the Start date, {start}")
        elif day and start:
            is_morning = name in layout.MORNINGS
            if self.keeps_days_off:
                return calendar.time_on(day, evening=not is_morning)
            return calendar.time_before(day) if is_morning else calendar.time_until(day)
        return None


def _is_year_after(cell: Cell, start: date) -> bool:
    return cell_text(cell) in map(str, range(start.year, start.year + _YEARS_AHEAD))
