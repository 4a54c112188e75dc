"""The calendars, from the Settings, Calendars, Holidays and Weather sheets."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

from riskxl.model.calendar import (
    ALL,
    HOURS_PER_DAY,
    MONDAY_TO_FRIDAY,
    PROJECT,
    TIME_UNITS,
    Calendar,
    Weather,
)
from riskxl.model.errors import InputError
from riskxl.model.ranges import Distribution
from riskxl.model.wording import first_few
from riskxl.spreadsheet.cells.dates import parse_months, parse_working_days
from riskxl.spreadsheet.cells.grid import Cell, Percentage
from riskxl.spreadsheet.cells.text import CellError, cell_text, folded, parse_yes, quoted
from riskxl.spreadsheet.cells.units import time_unit_named
from riskxl.spreadsheet.cells.values import Notation, parse_duration
from riskxl.workbook import layout
from riskxl.workbook.sheets.ranges import range_of, read_three_point
from riskxl.workbook.sheets.settings import SettingValues
from riskxl.workbook.sheets.times import DateReader
from riskxl.workbook.tables.ids import parse_id
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Record, Table

_MOST_DAYS_IN_A_ROW = 366
_LONGEST_MONTH = 31
_IMPORTS_MARKED = 3


@dataclass
class Typed:
    """The `calendars` and listed `days` that are not marked as imported, by folded name."""

    calendars: set[str] = field(default_factory=set)
    days: dict[str, set[date]] = field(default_factory=dict)


@dataclass
class Calendars:
    """The calendars `by_key`, which is their folded name, and the `records` that define them."""

    by_key: dict[str, Calendar]
    records: dict[str, Record]
    typed: Typed = field(default_factory=Typed)

    @property
    def project(self) -> Calendar:
        return self.by_key[folded(PROJECT)]

    @property
    def others(self) -> list[Calendar]:
        return [each for each in self.by_key.values() if each.name != PROJECT]

    def named(self, cell: Cell) -> Calendar:
        """The calendar of this name, or the project's for a blank."""
        if calendar := self.by_key.get(folded(cell_text(cell) or PROJECT)):
            return calendar
        known = first_few([quoted(each.name) for each in self.by_key.values()])
        raise CellError(f"no calendar has that name. List it on Calendars, or pick one of {known}")

    def keys_in(self, cell: Cell) -> list[str]:
        """The calendars in a cell that names one or several, or says All."""
        text = cell_text(cell)
        if folded(text) == folded(ALL):
            return list(self.by_key)
        mark = ";" if ";" in text else ","
        names = [text] if folded(text) in self.by_key else text.split(mark)
        return [*dict.fromkeys(folded(self.named(n.strip()).name) for n in names if n.strip())]

    def change(self, key: str, record: Record, column: str, **fields: Any) -> None:
        """Change a calendar as this cell says, unless it would then never work."""
        try:
            self.by_key[key] = replace(self.by_key[key], **fields)
        except InputError:
            reason = f"with it the calendar {quoted(self.by_key[key].name)} never works"
            record.error(column, f"{reason}. Leave it some working days")


def read_calendars(
    values: SettingValues,
    tables: Mapping[layout.SheetSpec, Table],
    dates: DateReader,
    mark: str | None,
) -> Calendars:
    """The calendars, without their weather. `mark` is the workbook's decimal mark."""
    usual = _project_calendar(values, dates, mark)
    calendars = Calendars({folded(PROJECT): usual}, {})
    for record in tables[layout.CALENDARS].records:
        name = record.read("Calendar", parse_id, "give the calendar a name") or ""
        week = record.read("Working days", parse_working_days) or usual.working_days
        if folded(cell_text(record.cells.get("Working days"))) in ("none", "nil"):
            record.error(
                "Working days", "the calendar then never works. Name days, such as Mon-Fri"
            )
        own = replace(usual, name=name, working_days=week, hours_per_day=_hours(record, mark))
        if folded(name) in (folded(PROJECT), folded(ALL)):
            reason = f"{PROJECT} is the calendar on Settings, and {ALL} is every calendar"
            record.error("Calendar", f"{reason}. Choose another name")
        elif first := calendars.records.get(folded(name)):
            record.error("Calendar", f"row {first.row + 1} has the same. Keep one")
        elif name:
            calendars.by_key[folded(name)], calendars.records[folded(name)] = own, record
            if not record.read("Imported", parse_yes):
                calendars.typed.calendars.add(folded(name))
    _add_holidays(calendars, tables[layout.HOLIDAYS], dates)
    for sheet in (layout.CALENDARS, layout.WEATHER) if "Start date" not in values.cells else ():
        for record in tables[sheet].records[:1]:
            record.error("Calendar", "that needs a Start date on Settings")
    if tables[layout.HOLIDAYS].records and "Start date" not in values.cells:
        table, message = (
            tables[layout.HOLIDAYS],
            "Without a Start date in the Settings, holidays change nothing.",
        )
        table.findings.warn(message, table.name, table.records[0].place("Date"))
    return calendars


def add_weather(
    calendars: Calendars, table: Table, quantities: Quantities, shape: Distribution
) -> None:
    rows: dict[tuple[str, int], Record] = {}
    for record in table.records:
        keys = record.read("Calendar", calendars.keys_in, f"name a calendar, {PROJECT} or {ALL}")
        months = record.read("Month", parse_months, "give the month, such as March or Dec-Feb")
        column = next(
            filter(record.has, ("Days lost", "Days lost max", "Days lost min")), "Days lost"
        )
        lost = read_three_point(record, "Days lost", quantities, shape)
        is_share = any(isinstance(cell, Percentage) for cell in record.cells.values())
        if not record.has(column) or (
            lost and (is_share or lost.low < 0 or lost.high > _LONGEST_MONTH)
        ):
            record.error(
                column, f"give the working days lost in that month, from 0 to {_LONGEST_MONTH}"
            )
        elif lost:
            for key, month in ((key, month) for key in keys or () for month in months or ()):
                if (first := rows.setdefault((key, month), record)) is not record:
                    record.error(
                        "Month", f"row {first.row + 1} has it for the same calendar. Keep one"
                    )
                    break
                weather = (
                    *calendars.by_key[key].weather,
                    Weather(month, lost.likely, range_of(lost)),
                )
                calendars.change(key, record, column, weather=weather)


def _project_calendar(values: SettingValues, dates: DateReader, mark: str | None) -> Calendar:
    start = dates.read(values, "Start date")
    unit = values.read("Time unit", _time_unit) or "days"
    if start and unit not in TIME_UNITS:
        values.error("Time unit", f"with a Start date it must be one of: {', '.join(TIME_UNITS)}")
        unit = "days"
    week = values.read("Working days", parse_working_days) or MONDAY_TO_FRIDAY
    if start and unit == "months" and len(week) < 6:
        reason = "a month counts as four weeks, so twelve end about a month short of a year"
        values.warn("Time unit", f"{reason}. For true dates, use weeks or days", "")
    return Calendar(start, week, time_unit=unit, hours_per_day=_hours(values, mark))


def _hours(record: Record, mark: str | None) -> float:
    def parse(cell: Cell) -> float:
        is_hours = not isinstance(cell, str) or re.fullmatch(r"(?i)[\d., ]+(h\w*)?", cell.strip())
        if (
            is_hours
            and 1
            <= (hours := parse_duration(cell, Notation(Calendar(time_unit="hours"), mark)))
            <= 24
        ):
            return hours
        raise CellError("it must be a number of hours, from 1 to 24")

    return record.read("Hours per day", parse) or HOURS_PER_DAY


def _add_holidays(calendars: Calendars, table: Table, dates: DateReader) -> None:
    single: dict[str, dict[str, set[date]]] = {
        key: {"holidays": set(), "extra_days": set()} for key in calendars.by_key
    }
    for record in table.records:
        keys = record.read("Calendar", calendars.keys_in) or [folded(PROJECT)]
        is_working, is_yearly = (record.read(c, parse_yes) for c in ("Working", "Every year"))
        days = _days(record, dates, bool(is_yearly))
        if is_working and is_yearly:
            record.error("Every year", "only days off can come back. List each working day")
        if is_yearly and calendars.others and not record.has("Calendar"):
            reason = f"its Calendar is blank, so only {PROJECT} closes, and overhead with it"
            record.warn("Every year", f"{reason}. Name a calendar, {PROJECT} or {ALL}", "whose")
        # Earlier formats have no mark to tell a source's holidays by.
        is_typed = table.format.known >= _IMPORTS_MARKED and not record.read("Imported", parse_yes)
        for key in keys if days else ():
            if is_yearly and not is_working:
                seasons = (*calendars.by_key[key].closed_seasons, (days[0], days[-1]))
                calendars.change(key, record, "Every year", closed_seasons=seasons)
            else:
                single[key]["extra_days" if is_working else "holidays"].update(days)
                calendars.typed.days.setdefault(key, set()).update(days * is_typed)
    for key, days_by_kind in single.items():
        holidays, extra_days = map(frozenset, days_by_kind.values())
        calendars.by_key[key] = replace(
            calendars.by_key[key], holidays=holidays, extra_days=extra_days
        )


def _days(record: Record, dates: DateReader, is_yearly: bool) -> list[date]:
    first = dates.read(record, "Date", "give the holiday's date")
    last = dates.read(record, "Until") or first
    if first is None or last is None:
        return []
    if is_yearly and last < first and last.year == first.year:
        # A spreadsheet gives 1 Dec and 31 Mar the same year.
        last = date(last.year + 1, last.month, 1) + timedelta(days=last.day - 1)
    if not 0 <= (last - first).days < _MOST_DAYS_IN_A_ROW:
        record.error("Until", f"it must be on or after the Date, {first}, and within a year of it")
        last = first
    return [first + timedelta(days=step) for step in range((last - first).days + 1)]


def _time_unit(cell: Cell) -> str:
    """The unit that the cell names. An unknown word is kept as a label."""
    text = cell_text(cell)
    if not isinstance(cell, str) or not any(map(str.isalpha, text)):
        raise CellError(f"it must be a word, such as {', '.join(TIME_UNITS)}")
    try:
        return time_unit_named(text, Calendar()) or text
    except CellError:
        return text
