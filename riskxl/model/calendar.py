"""Time units, and the working calendar that turns time from the start into dates."""

import math
from bisect import bisect_left
from dataclasses import KW_ONLY, dataclass
from datetime import date, timedelta
from functools import cached_property, lru_cache

import numpy as np

from riskxl.model.errors import require

MONDAY_TO_FRIDAY = frozenset(range(5))
HOURS_PER_DAY = 8
TIME_UNITS = ("hours", "days", "weeks", "months")

# A sum of durations that should end on a whole day may miss it by rounding.
_ROUNDING = 1e-6


def working_days_in(unit: str, days_per_week: int = 5) -> float:
    """The working days in one of `TIME_UNITS`. A five-day month is 20, as in MS Project."""
    month = {6: 26, 7: 30}.get(days_per_week, 4 * days_per_week)
    return {"hours": 1 / HOURS_PER_DAY, "days": 1, "weeks": days_per_week, "months": month}[unit]


@dataclass(frozen=True)
class Calendar:
    """The days on which work is done. Monday is 0. Time 0 is the first working morning.

    `extra_days` are worked whatever the week and the holidays say.
    """

    start: date | None = None
    working_days: frozenset[int] = MONDAY_TO_FRIDAY
    holidays: frozenset[date] = frozenset()
    time_unit: str = "days"
    _: KW_ONLY
    extra_days: frozenset[date] = frozenset()

    def __post_init__(self) -> None:
        for days in ("working_days", "holidays", "extra_days"):
            object.__setattr__(self, days, frozenset(getattr(self, days)))
        require(
            self.working_days and self.working_days <= set(range(7)),
            "Working days must be one or more of 0 (Monday) to 6 (Sunday).",
        )
        require(
            self.start is None or self.time_unit in TIME_UNITS,
            f"With a start date, the time unit must be one of: {', '.join(TIME_UNITS)}.",
        )

    @property
    def working_day(self) -> float:
        """One working day in time units; 0 if the unit is not known."""
        return 1 / self._days_per_unit if self.time_unit in TIME_UNITS else 0.0

    def start_date(self, time: float) -> date | None:
        """The day on which work that starts at `time` begins; None without a start date."""
        if self.start is None:
            return None
        return self._working_day(self.start, math.floor(time * self._days_per_unit + _ROUNDING))

    def finish_date(self, time: float) -> date | None:
        """The last day of work that finishes at `time`; None without a start date."""
        if self.start is None:
            return None
        return self._working_day(self.start, math.ceil(time * self._days_per_unit - _ROUNDING) - 1)

    def dates(self, start: float, finish: float) -> tuple[date | None, date | None]:
        """An activity's first and last day. A milestone falls on the day that it closes."""
        last = self.finish_date(finish)
        return (last if finish - start < _ROUNDING else self.start_date(start)), last

    def time_before(self, day: date) -> float:
        """The time from the project's start to the morning of `day`."""
        if self.start is None:
            raise ValueError("a date has no time without a start date")
        return self._days_between(self.start, day) / self._days_per_unit

    def time_until(self, day: date) -> float:
        """The time from the project's start to the end of `day`."""
        works = day in self.extra_days or self._usually_works(day)
        return self.time_before(day) + works / self._days_per_unit

    @property
    def _days_per_unit(self) -> float:
        return working_days_in(self.time_unit, len(self.working_days))

    def _usually_works(self, day: date) -> bool:
        return day.weekday() in self.working_days and day not in self.holidays

    @cached_property
    def _added_days(self) -> list[date]:
        return sorted(day for day in self.extra_days if not self._usually_works(day))

    def _days_between(self, first: date, stop: date) -> int:
        """The working days from `first` up to `stop`; negative if `stop` comes earlier."""
        if stop < first:
            return -self._days_between(stop, first)
        usual = np.busday_count(first, stop, busdaycal=_usual(self.working_days, self.holidays))
        added = self._added_days
        return int(usual) + bisect_left(added, stop) - bisect_left(added, first)

    def _working_day(self, start: date, index: int) -> date:
        """Working day number `index`, from 0. Days past the year 9999 all give its last day."""
        room = (date.max - start).days
        index = min(max(index, 0), room)
        added = self._added_days[bisect_left(self._added_days, start) :]
        passed = bisect_left(added, index, key=lambda day: self._days_between(start, day))
        if passed < len(added) and self._days_between(start, added[passed]) == index:
            return added[passed]
        usual = _usual(self.working_days, self.holidays)
        day = np.busday_offset(start, index - passed, "forward", busdaycal=usual)
        elapsed = int((day - np.datetime64(start, "D")).astype(np.int64))
        return start + timedelta(days=min(elapsed, room))


@lru_cache(maxsize=8)
def _usual(working_days: frozenset[int], holidays: frozenset[date]) -> np.busdaycalendar:
    """numpy's form of the week and the holidays. It cannot be pickled, so no Calendar holds it."""
    return np.busdaycalendar([day in working_days for day in range(7)], sorted(holidays))
