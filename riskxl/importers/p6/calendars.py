"""The calendars of a P6 file."""

import re
from datetime import date, timedelta

from riskxl.importers.source.fields import Fields
from riskxl.importers.source.worktime import Shifts, WorkCalendar, shifts_from, weekday_from_sunday
from riskxl.spreadsheet.cells.grid import day_zero

# A week from Monday, and the exceptions.
WorkingTimes = tuple[tuple[Shifts, ...], dict[date, Shifts]]

# How P6 schedules on a calendar that has no data, whatever the project's own calendar is.
STANDARD_WEEK: tuple[Shifts, ...] = (((8, 16),),) * 5 + ((),) * 2

# Within a calendar's data: a day of the week, an exception, or a working period.
_CALENDAR_PART = re.compile(
    r"\(0\|\|(?:(?P<weekday>[1-7])\(\)|\d{1,9}\(d\|(?P<day>\d{1,5})\)"
    r"|\d{1,9}\((?P<first>[sf])\|(?P<one>[^|()]{1,12})\|[sf]\|(?P<other>[^|()]{1,12})\))",
    re.ASCII,
)


def read_calendars(rows: list[Fields], times: dict[str, WorkingTimes]) -> dict[str, WorkCalendar]:
    """Each calendar by its ID. It has its base's exceptions too, and that week if it has none."""
    calendars = {}
    for row in rows:
        week, exceptions = times[row["clndr_id"]]
        base_week, inherited = times.get(row["base_clndr_id"], (week, {}))
        week = next(filter(any, (week, base_week, STANDARD_WEEK)))
        name = row.label("clndr_name", "clndr_id")
        calendars[row["clndr_id"]] = WorkCalendar(name, week, inherited | exceptions)
    return calendars


def working_times(data: str) -> WorkingTimes:
    """From the field `clndr_data` of an XER file."""
    weekdays: dict[int, list[tuple[str, str]]] = {}
    exceptions: dict[date, list[tuple[str, str]]] = {}
    periods: list[tuple[str, str]] = []
    for part in _CALENDAR_PART.finditer("".join(data.split())):
        if part["weekday"]:
            periods = weekdays[weekday_from_sunday(part["weekday"])] = []
        elif part["day"]:
            periods = exceptions[day_zero().date() + timedelta(days=int(part["day"]))] = []
        else:
            one, other = part["one"], part["other"]
            periods.append((one, other) if part["first"] == "s" else (other, one))
    week = tuple(shifts_from(weekdays.get(day, [])) for day in range(7))
    return week, {day: shifts_from(times) for day, times in exceptions.items()}
