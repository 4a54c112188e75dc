"""Primavera XML: the records of an XER file as elements, with calendars in a form of their own."""

import re

from riskxl.importers.p6.calendars import WorkingTimes
from riskxl.importers.p6.xer import read_project
from riskxl.importers.p6.xml_tables import XmlRow, read_xml_tables
from riskxl.importers.source.notes import Notes
from riskxl.importers.source.schedule import Source
from riskxl.importers.source.worktime import Shifts, shifts_from
from riskxl.importers.source.xml_records import XmlRecord

PRIMAVERA_XML = "Primavera XML"

_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_WHOLE_DAY: Shifts = ((0, 24),)


def read_primavera_xml(root: XmlRecord, notes: Notes, project: str | None = None) -> Source:
    """The project with this ID or name; without one, the largest."""
    tables = read_xml_tables(root, notes)
    times = {
        row["clndr_id"]: _working_times(row.record)
        for row in tables["CALENDAR"]
        if isinstance(row, XmlRow)
    }
    source = read_project(PRIMAVERA_XML, root.place, tables, times, notes, project)
    # Costs are in the base currency, against which the others have their rates.
    base = (each.label("Id") for each in root.all("Currency") if each.number("ExchangeRate") == 1)
    source.currency = source.currency or next(base, "")
    return source


def _working_times(calendar: XmlRecord) -> WorkingTimes:
    days = {
        day["DayOfWeek"]: _shifts(day) for day in calendar.all("StandardWorkWeek/StandardWorkHours")
    }
    # Early versions number the days, from Sunday as 1.
    week = (days.get(name) or days.get(n, ()) for name, n in zip(_WEEKDAYS, "2345671", strict=True))
    exceptions = {}
    for day in calendar.all("HolidayOrExceptions/HolidayOrException"):
        if moment := day.moment("Date"):
            # In an exception, P6 takes one period from 00:00 to 23:59 for a day off.
            is_off = _shifts(day) == _WHOLE_DAY and len(day.all("WorkTime")) == 1
            exceptions[moment.date()] = () if is_off else _shifts(day)
    return tuple(week), exceptions


def _shifts(day: XmlRecord) -> Shifts:
    periods = (each for each in day.all("WorkTime") if each["Start"] and each["Finish"])
    return shifts_from((each["Start"], _end(each["Finish"])) for each in periods)


def _end(finish: str) -> str:
    """P6 gives a period's last minute, as in 16:59. Other programs give its end, a round time."""
    match = re.match(r"([0-9]{1,2})[:.]([0-5][1-46-9])", finish)
    if not match:
        return finish
    hour, minute = divmod(60 * int(match[1]) + int(match[2]) + 1, 60)
    return f"{hour}:{minute:02}"
