"""A source's calendars, which know hours, and their place on ours, which knows whole days."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cache, cached_property

from riskxl.model import limits
from riskxl.model.calendar import Calendar
from riskxl.model.errors import InputError, require

# A day's working periods, each from and to in hours after midnight.
Shifts = tuple[tuple[float, float], ...]

OFFICE_DAY: Shifts = ((8, 12), (13, 17))
DAY = timedelta(days=1)

# Dates outside these years are placeholders for "none", or damage.
YEARS = range(1950, 2200)

# In days: about a minute and a half of work, since sources round to the minute.
CLOSE = 0.003
# In hours: a second.
INSTANT = 1 / 3600

_LONGEST_WALK = 1500
_SLACK = 1e-6


def shifts_from(periods: Iterable[tuple[str, str]]) -> Shifts:
    """Shifts from pairs of times such as 08:00. One that ends at 00:00 runs to midnight."""
    shifts: list[tuple[float, float]] = []
    for begin, end in sorted((_clock(begin), _clock(end)) for begin, end in periods):
        end = end if end > begin else 24
        if shifts and begin <= shifts[-1][1]:
            shifts[-1] = shifts[-1][0], max(end, shifts[-1][1])
        elif begin < end:
            shifts.append((begin, end))
    return tuple(shifts)


def _clock(text: str) -> float:
    match = re.match(
        r"\s*([0-9]{1,2})[:.]([0-5][0-9])(?::[0-9.]+)?\s*(?:([AP])\.? ?M)?", text, re.IGNORECASE
    )
    if not match:
        raise InputError(f'A calendar has the working time "{text[:40]}", which is not a time.')
    return min(24, hour_from_midnight(match[1], match[3]) + int(match[2]) / 60)


def hour_from_midnight(hour: str, half: str | None) -> int:
    """`half` is the A of AM or the P of PM, and None on a 24-hour clock."""
    return int(hour) % 12 + 12 * (half in "pP") if half else int(hour)


def weekday_from_sunday(number: str) -> int:
    """MS Project and P6 count from Sunday as 1, and we from Monday as 0."""
    return (int(number) + 5) % 7


def hours_in(shifts: Shifts) -> float:
    return sum(end - begin for begin, end in shifts)


def days_from(first: date, last: date) -> Iterator[date]:
    return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))


def hour_of(moment: datetime) -> float:
    return moment.hour + moment.minute / 60 + moment.second / 3600


@dataclass(frozen=True, eq=False)
class WorkCalendar:
    """Working hours: a `week` from Monday that has some work, and `exceptions` for single days."""

    name: str
    week: tuple[Shifts, ...] = (OFFICE_DAY,) * 5 + ((),) * 2
    exceptions: Mapping[date, Shifts] = field(default_factory=dict)

    @cached_property
    def working_days(self) -> frozenset[int]:
        return frozenset(day for day, shifts in enumerate(self.week) if hours_in(shifts))

    @cached_property
    def week_hours(self) -> float:
        return sum(map(hours_in, self.week))

    @cached_property
    def day_hours(self) -> float:
        """The mean length of a working day, so that whole weeks come out right."""
        return self.week_hours / len(self.working_days)

    def shifts(self, day: date) -> Shifts:
        return self.exceptions.get(day, self.week[day.weekday()])

    @cached_property
    def on_every_day(self) -> "WorkCalendar":
        """The calendar that has this one's longest day on every day."""
        return WorkCalendar(self.name, (max(self.week, key=hours_in),) * 7)

    def share_done(self, moment: datetime) -> float:
        """The share of that day's work which is done by then. A day off has the usual hours."""
        shifts, now = self.shifts(moment.date()) or self.on_every_day.week[0], hour_of(moment)
        return sum(max(0.0, min(end, now) - begin) for begin, end in shifts) / hours_in(shifts)

    def after(self, moment: datetime, hours: float) -> datetime | None:
        """When this much work is done, or was begun if it is negative. None if years away."""
        if not hours:
            return moment
        sign = 1 if hours > 0 else -1
        day, now, left = moment.date(), hour_of(moment), abs(hours)
        for _ in range(_LONGEST_WALK):
            for period in self.shifts(day)[::sign]:
                near, far = period[::sign]
                near = max(near, now) if sign > 0 else min(near, now)
                room = (far - near) * sign
                if room > 0 and left <= room + _SLACK:
                    seconds = round(3600 * (near + sign * left))
                    return datetime.combine(day, time()) + timedelta(seconds=seconds)
                left -= max(room, 0)
            day, now = day + sign * DAY, 0 if sign > 0 else 24
        return None


ROUND_THE_CLOCK = WorkCalendar("elapsed time", (((0, 24),),) * 7)


def office_calendar(calendar: Calendar, name: str) -> WorkCalendar:
    """Office hours on the working days of a workbook's calendar."""
    week = tuple(OFFICE_DAY * (day in calendar.working_days) for day in range(7))
    days_off: dict[date, Shifts] = dict.fromkeys(calendar.holidays, ())
    return WorkCalendar(name, week, days_off | dict.fromkeys(calendar.extra_days, OFFICE_DAY))


def rounded_days(days: float, what: str) -> float:
    """Days as a workbook holds them, with enough decimals that thousands of thirds add up."""
    require(
        abs(days) <= limits.LONGEST_TIME,
        f"{what} is over {limits.LONGEST_TIME:,.0f} days long. Correct it in the source.",
    )
    return round(days, 10) + 0.0


def most_used(calendars: Counter[WorkCalendar], default: WorkCalendar) -> WorkCalendar:
    """The calendar with the highest count; the default wins a tie."""
    return max([default, *calendars], key=calendars.__getitem__)


class WorkTimeline:
    """Time on one of a source's calendars: its working days from the morning of `start`."""

    def __init__(self, work: WorkCalendar, start: date | None) -> None:
        self.work = work
        changed = [
            day
            for day, shifts in work.exceptions.items()
            if start and day >= start and bool(shifts) != (day.weekday() in work.working_days)
        ]
        self.calendar = Calendar(
            start,
            work.working_days,
            frozenset(day for day in changed if not work.shifts(day)),
            extra_days=frozenset(filter(work.shifts, changed)),
            hours_per_day=max(1.0, round(work.day_hours, 9)),
        )
        self.morning = cache(self.calendar.time_before if start else lambda _: 0.0)

    def time_at(self, moment: datetime) -> float:
        """The evening of one working day and the morning of the next are the same time."""
        day = moment.date()
        return self.morning(day) + (self.work.share_done(moment) if self.work.shifts(day) else 0)

    def days(self, hours: float, calendar: WorkCalendar, moment: datetime | None) -> float:
        """The working days that pass while `calendar` does these hours, from `moment` on.

        On its own calendar that is hours by the day's, unless the days differ in length.
        """
        end = calendar.after(moment, hours) if moment and self.calendar.start else None
        if not (moment and end):
            return hours / calendar.week_hours * len(self.work.working_days)
        days, plain = self.time_at(end) - self.time_at(moment), hours / calendar.day_hours
        return plain if abs(days - plain) <= CLOSE else days
