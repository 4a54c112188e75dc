"""Clocks: a project's calendars as tables, and the conversions between them.

A node keeps its times on its own clock, in time units of that calendar, so a pass converts only
where an arc leads from one clock to another. A *moment* is a time on the clock `ELAPSED`, which
never stops. A share of a working day is the same share of that day on every clock.

A project whose work and lags all share one calendar has no other clock than `ELAPSED`, and its
moments are simply its times. The functions run as plain Python, and compiled.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.model.calendar import ROUNDING, SLIVER, YEARS_AHEAD, Calendar
from riskxl.scheduling.network import Floats, Ints

ELAPSED = 0

# Compiled code need not check such an index for counting from the end.
_unsigned = np.uint32


class Clocks(NamedTuple):
    """A clock has the rows from `first_row[clock]` on: one, or one for each run if it has weather.

    `worked[row, day]` are its working days before that day. `day_of[row, k + 1]` is the day on
    which the next after k of them falls; it is empty where weather takes a share of each day.
    Before and after the table, every day counts.

    `project` is the clock of the project's calendar, without weather, and `days_off[day]` says for
    how many days in a row that has not worked.
    """

    days_per_unit: Floats
    first_row: Ints
    worked: NDArray[Any]
    day_of: Ints
    project: int
    days_off: Ints


def days_from(calendar: Calendar, first: int = 0) -> NDArray[np.datetime64]:
    """The days that the tables cover, from day number `first` on."""
    return np.datetime64(calendar.start or "NaT", "D") + np.arange(first, 365 * YEARS_AHEAD)


def month_places(calendar: Calendar) -> tuple[NDArray[np.bool_], Ints, Ints]:
    """For each day: whether it is worked, its month, and the working days of that whole month.

    The months are numbered on from January of the first year, which is 0.
    """
    before = calendar.start.day - 1 if calendar.start else 0
    days = days_from(calendar, -before)
    works, month = calendar.works_on(days), days.astype("datetime64[M]").astype(np.int32)
    month -= month[0] // 12 * 12
    total = np.bincount(month, works).astype(np.int32)[month]
    return works[before:], month[before:], total[before:]


def clocks_of(calendars: Sequence[Calendar], project: int, mean_weather: bool) -> Clocks:
    """A row for each calendar. With `mean_weather`, each working day loses its share of that."""
    if len(calendars) == 1:
        none = np.zeros((1, 1), np.int32)
        return Clocks(np.ones(1), np.arange(2, dtype=np.int32), none, none, ELAPSED, none[0])
    days = days_from(calendars[0])
    works = np.array([calendar.works_on(days) for calendar in calendars])
    count = np.arange(len(days), dtype=np.int32)
    days_off = count - np.maximum.accumulate(np.where(works[project], count, np.int32(-1)))
    worked = np.pad(works, ((0, 0), (1, 0))).cumsum(axis=1, dtype=np.int32)
    day_of = np.empty_like(worked)
    for row, own in enumerate(works):
        day_of[row] = np.r_[-1, count[own], len(days) + count[: (~own).sum()]]
    per_unit = np.array([calendar.days_in(calendar.time_unit) for calendar in calendars], float)
    first_row = np.arange(len(calendars) + 1, dtype=np.int32)
    clocks = Clocks(per_unit, first_row, worked, day_of, project, days_off)
    if not (mean_weather and any(calendar.weather for calendar in calendars)):
        return clocks
    shares = np.pad([_shares_left(calendar) for calendar in calendars], ((0, 0), (1, 0)))
    return clocks._replace(worked=shares.cumsum(axis=1), day_of=np.empty((0, 0), np.int32))


def _shares_left(calendar: Calendar) -> Floats:
    """What is left of each day, once the mean days lost are spread evenly over their month."""
    works, month, total = month_places(calendar)
    lost = np.zeros(12)
    for each in calendar.weather:
        lost[each.month - 1] = each.estimate.mean
    return np.where(works, np.maximum(0.0, 1 - lost[month % 12] / np.maximum(total, 1)), 0.0)


def row_of(clocks: Clocks, clock: int, run: int) -> int:
    first: int = clocks.first_row[clock]
    return min(first + run, clocks.first_row[clock + 1] - 1)


def days_worked(worked: NDArray[Any], row: int, days: float) -> float:
    """The working days of a row within so many days from the start."""
    day = _unsigned(min(max(days, 0.0), worked.shape[1] - 2.0))
    before, after = worked[_unsigned(row), day], worked[_unsigned(row), day + _unsigned(1)]
    share = days - day
    return float(before + share - min(max(share, 0.0), 1.0) * (1 - (after - before)))


def days_taken(worked: NDArray[Any], day_of: Ints, row: int, work: float, evening: bool) -> float:
    """The days from the start in which a row does this work: the reverse of `days_worked`.

    Where days off follow, that is the `evening` before them, or else the morning after.
    """
    sought = work - ROUNDING if evening else work + ROUNDING
    if len(day_of):
        place = _unsigned(min(max(sought + 1.0, 0.0), day_of.shape[1] - 1.0))
        return float(day_of[_unsigned(row), place] + (work + 1.0 - place))
    day, after = 0, worked.shape[1] - 1
    if not 0 <= sought < worked[row, after]:
        return work if sought < 0 else float(after + work - worked[row, after])
    while after - day > 1:
        middle = (day + after) // 2
        day, after = (middle, after) if worked[row, middle] <= sought else (day, middle)
    share = (work - worked[row, day]) / (worked[row, after] - worked[row, day])
    return float(day + min(max(share, 0.0), 1.0))


def time_on(clocks: Clocks, clock: int, moment: float, run: int) -> float:
    """What a clock shows at a moment."""
    if clock == ELAPSED:
        return moment
    days = moment * clocks.days_per_unit[ELAPSED]
    work = days_worked(clocks.worked, row_of(clocks, clock, run), days)
    return float(work / clocks.days_per_unit[clock])


def moment_of(clocks: Clocks, clock: int, time: float, evening: bool, run: int) -> float:
    """The moment at which a clock shows this time: the first such `evening`, or else the last."""
    if clock == ELAPSED:
        return time
    work, row = time * clocks.days_per_unit[clock], row_of(clocks, clock, run)
    days = days_taken(clocks.worked, clocks.day_of, row, work, evening)
    return float(days / clocks.days_per_unit[ELAPSED])


def later(clocks: Clocks, clock: int, moment: float, time: float, evening: bool, run: int) -> float:
    """The moment at which this much time has passed on a clock; for 0, the same moment."""
    if abs(time) * clocks.days_per_unit[clock] <= 2 * ROUNDING:
        return moment
    return moment_of(clocks, clock, time_on(clocks, clock, moment, run) + time, evening, run)


def project_time(clocks: Clocks, moment: float, evening: bool) -> float:
    """A moment as it is reported: on the project's calendar, with slivers on a day off."""
    if clocks.project == ELAPSED:
        return moment
    days = moment * clocks.days_per_unit[ELAPSED]
    day = days - ROUNDING if evening else days + ROUNDING
    work = days_worked(clocks.worked, clocks.first_row[clocks.project], days)
    if 0 <= day < len(clocks.days_off) and clocks.days_off[int(day)]:
        work = int(work + 0.5)
        work += clocks.days_off[int(day)] * SLIVER * max(work, 1.0)
    return float(work / clocks.days_per_unit[clocks.project])
