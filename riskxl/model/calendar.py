"""Time units, and the working calendar that turns time from the start into dates.

Times count on the project's calendar, in which a day off takes no time. Yet work on another
calendar may end on such a day. Its time is then that of the evening before, plus a `SLIVER` for
each day off: too little to show in a figure, but enough to keep Sunday after Saturday in every
comparison, and to tell the date.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date, timedelta
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from riskxl.model.errors import require
from riskxl.model.ranges import Range, ThreePoint, in_range, three_point

MONDAY_TO_FRIDAY = frozenset(range(5))
HOURS_PER_DAY = 8
TIME_UNITS = ("hours", "days", "weeks", "months")
# The name of the project's own calendar, and the word for every calendar.
PROJECT, ALL = "Project", "All"

# In days. A sum of durations that should end on a whole day may miss it by rounding.
ROUNDING = 1e-6
# As a share of the time. It is a few times what comparisons of times take for rounding.
SLIVER = 2.0**-28
# Closed seasons and weather come back for this many years after the start.
YEARS_AHEAD = 100
_LEAP_YEAR = [date(2000, 1, 1) + timedelta(days=step) for step in range(366)]


@dataclass(frozen=True)
class Weather:
    """The working days that are lost in one month, from 1 to 12, of every year."""

    month: int
    days_lost: float
    days_lost_range: Range | None = None

    def __post_init__(self) -> None:
        require(
            self.month in range(1, 13)
            and in_range(self.days_lost, self.days_lost_range)
            and 0 <= self.estimate.low <= self.estimate.high <= 31,
            "Weather needs a month from 1 to 12, and 0 to 31 days lost, inside their range.",
        )

    @property
    def estimate(self) -> ThreePoint:
        return three_point(self.days_lost, self.days_lost_range)


@dataclass(frozen=True)
class Calendar:
    """The days on which work is done. Monday is 0. Time 0 is the first working morning.

    `closed_seasons` are first and last days without work, which come back every year. `extra_days`
    are worked whatever all the others say.
    """

    start: date | None = None
    working_days: frozenset[int] = MONDAY_TO_FRIDAY
    holidays: frozenset[date] = frozenset()
    time_unit: str = "days"
    _: KW_ONLY
    extra_days: frozenset[date] = frozenset()
    closed_seasons: Sequence[tuple[date, date]] = ()
    hours_per_day: float = HOURS_PER_DAY
    weather: Sequence[Weather] = ()
    name: str = PROJECT

    def __post_init__(self) -> None:
        for days in ("working_days", "holidays", "extra_days"):
            object.__setattr__(self, days, frozenset(getattr(self, days)))
        object.__setattr__(self, "closed_seasons", tuple(map(tuple, self.closed_seasons)))
        object.__setattr__(self, "weather", tuple(self.weather))
        require(
            self.working_days and self.working_days <= set(range(7)),
            "Working days must be one or more of 0 (Monday) to 6 (Sunday).",
        )
        require(
            self.start is None or self.time_unit in TIME_UNITS,
            f"With a start date, the time unit must be one of: {', '.join(TIME_UNITS)}.",
        )
        require(0 < self.hours_per_day <= 24, "Hours per day must be above 0, and at most 24.")
        require(
            all(first <= last for first, last in self.closed_seasons),
            "A closed season cannot end before it begins.",
        )
        require(
            len({each.month for each in self.weather}) == len(self.weather),
            f"The weather of calendar {self.name} has a month twice.",
        )
        require(
            len(self._closed_days - {(2, 29)}) < 365,
            f"The calendar {self.name} never works: it is closed all year.",
        )
        require(
            not (self.start and self.weather) or self.days_a_year() >= 1,
            f"The calendar {self.name} never works: its weather takes every working day.",
        )

    @property
    def working_day(self) -> float:
        """One working day in time units; 0 if the unit is not known."""
        return 1 / self.days_in(self.time_unit) if self.time_unit in TIME_UNITS else 0.0

    @cached_property
    def elapsed(self) -> "Calendar":
        """The calendar of elapsed time, which has every hour of every day."""
        return Calendar(self.start, frozenset(range(7)), time_unit=self.time_unit, hours_per_day=24)

    def days_in(self, unit: str) -> float:
        """The working days in one of `TIME_UNITS`. A five-day month is 20, as in MS Project."""
        week = len(self.working_days)
        month = {6: 26, 7: 30}.get(week, 4 * week)
        return {"hours": 1 / self.hours_per_day, "days": 1, "weeks": week, "months": month}[unit]

    def length_of(self, unit: str) -> float:
        """One of `TIME_UNITS`, in the calendar's own."""
        return self.days_in(unit) / self._days_per_unit

    def ratio_to(self, other: "Calendar", unit: str) -> float:
        """The time units in one `unit` here, over those there; 1 if either kind is unknown."""
        is_known = unit and self.time_unit in TIME_UNITS
        return self.length_of(unit) / other.length_of(unit) if is_known else 1.0

    def days_a_year(self) -> float:
        """The mean working days that the week, the closed seasons and the weather leave."""
        months = [day.month for day in _LEAP_YEAR if (day.month, day.day) not in self._closed_days]
        days = np.bincount(months, minlength=13) * len(self.working_days) / 7
        for each in self.weather:
            days[each.month] = max(0.0, days[each.month] - each.estimate.mean)
        return float(days.sum())

    def works_on(self, days: NDArray[np.datetime64]) -> NDArray[np.bool_]:
        """Which of these days are working days."""
        extra = np.isin(days, np.array(self._added_days, "datetime64[D]"))
        return np.is_busday(days, busdaycal=self._usual) | extra

    def start_date(self, time: float) -> date | None:
        """The day on which work that starts at `time` begins; None without a start date."""
        index = math.floor(time * self._days_per_unit + ROUNDING) if self.start else 0
        return self.start and (self.day_off(time) or self._working_day(self.start, index))

    def finish_date(self, time: float) -> date | None:
        """The last day of work that finishes at `time`; None without a start date."""
        index = math.ceil(time * self._days_per_unit - ROUNDING) - 1 if self.start else 0
        return self.start and (self.day_off(time) or self._working_day(self.start, index))

    def dates(self, start: float, finish: float) -> tuple[date | None, date | None]:
        """An activity's first and last day. A milestone falls on the day that it closes."""
        first, last = self.start_date(start), self.finish_date(finish)
        return first and last and min(first, last), last

    def day_off(self, time: float) -> date | None:
        """The day off that the slivers in a time stand for, if it has any."""
        if self.start is None:
            return None
        days = time * self._days_per_unit
        whole = round(days)
        slivers = (days - whole) / (SLIVER * max(whole, 1))
        # Rounding in a typed figure is as small, but is no whole number of slivers.
        if whole < 0 or slivers < 0.5 or abs(slivers - round(slivers)) > 1e-4:
            return None
        day = self._evening_before(self.start, whole) + round(slivers)
        is_off = day < self._working_day(self.start, whole).toordinal()
        return date.fromordinal(day) if is_off else None

    def without_slivers(self, time: float) -> float:
        day = self.day_off(time)
        return self.time_before(day) if day else time

    def time_on(self, day: date, evening: bool = False) -> float:
        """The time of a morning or an evening. On a day off it has slivers, and keeps its date."""
        morning, night = self.time_before(day), self.time_until(day)
        if morning < night or self.start is None or day < self.start:
            return night if evening else morning
        whole = round(morning * self._days_per_unit)
        slivers = day.toordinal() - self._evening_before(self.start, whole)
        return (whole + slivers * SLIVER * max(whole, 1)) / self._days_per_unit

    def time_before(self, day: date) -> float:
        """The time from the project's start to the morning of `day`."""
        if self.start is None:
            raise ValueError("a date has no time without a start date")
        return self._days_between(self.start, day) / self._days_per_unit

    def time_until(self, day: date) -> float:
        """The time from the project's start to the end of `day`."""
        works = day in self.extra_days or self._usually_works(day)
        return self.time_before(day) + works / self._days_per_unit

    @cached_property
    def _days_per_unit(self) -> float:
        return self.days_in(self.time_unit)

    @cached_property
    def _closed_days(self) -> frozenset[tuple[int, int]]:
        """The month and day of each day in a closed season. 29 February goes with the 28th."""
        closed = set()
        for first, last in self.closed_seasons:
            days = [first + timedelta(days=n) for n in range(min((last - first).days + 1, 366))]
            own = {(day.month, day.day) for day in days}
            closed |= own | ({(2, 29)} if (2, 28) in own and len(own) > 1 else set())
        return frozenset(closed)

    @property
    def _usual(self) -> np.busdaycalendar:
        return _usual(self.working_days, self.holidays, self._closed_days, self.start)

    def _usually_works(self, day: date) -> bool:
        if self.closed_seasons:
            return bool(np.is_busday(day, busdaycal=self._usual))
        return day.weekday() in self.working_days and day not in self.holidays

    def _evening_before(self, start: date, index: int) -> int:
        """The ordinal of the day after which working day number `index` is the next."""
        return self._working_day(start, index - 1).toordinal() if index else start.toordinal() - 1

    @cached_property
    def _added_days(self) -> list[date]:
        return sorted(day for day in self.extra_days if not self._usually_works(day))

    def _days_between(self, first: date, stop: date) -> int:
        """The working days from `first` up to `stop`; negative if `stop` comes earlier."""
        if stop < first:
            return -self._days_between(stop, first)
        usual = np.busday_count(first, stop, busdaycal=self._usual)
        added = self._added_days
        return int(usual) + bisect_left(added, stop) - bisect_left(added, first)

    def _working_day(self, start: date, index: int) -> date:
        """Working day number `index`, from 0. Days past the year 9999 all give its last day."""
        if (start, index) not in self._found_days:
            self._found_days[start, index] = self._find_working_day(start, index)
        return self._found_days[start, index]

    @cached_property
    def _found_days(self) -> dict[tuple[date, int], date]:
        """The result sheets ask for the same days many times over."""
        return {}

    def _find_working_day(self, start: date, index: int) -> date:
        room = (date.max - start).days
        index = min(max(index, 0), room)
        added = self._added_days[bisect_left(self._added_days, start) :]
        passed = bisect_left(added, index, key=lambda day: self._days_between(start, day))
        if passed < len(added) and self._days_between(start, added[passed]) == index:
            return added[passed]
        day = np.busday_offset(start, index - passed, "forward", busdaycal=self._usual)
        elapsed = int((day - np.datetime64(start, "D")).astype(np.int64))
        return start + timedelta(days=min(elapsed, room))


@lru_cache(maxsize=64)
def _usual(
    working_days: frozenset[int],
    holidays: frozenset[date],
    closed: frozenset[tuple[int, int]],
    start: date | None,
) -> np.busdaycalendar:
    """numpy's form of the week and the days off. It cannot be pickled, so no Calendar holds it."""
    days_off = np.array(sorted(holidays), "datetime64[D]")
    if closed and start:
        days = np.datetime64(start) + np.arange(-366, 366 * YEARS_AHEAD)
        months = days.astype("datetime64[M]")
        keys = 100 * (months.astype(int) % 12 + 1) + (days - months).astype(int) + 1
        days_off = np.append(days_off, days[np.isin(keys, [100 * m + d for m, d in closed])])
    return np.busdaycalendar([day in working_days for day in range(7)], days_off)
