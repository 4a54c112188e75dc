"""Axis ranges that end on round numbers and stay close to the data."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from riskxl.model.wording import date_text
from riskxl.report.content.units import Units, decimals_needed, number_format
from riskxl.spreadsheet.cells.grid import day_zero
from riskxl.spreadsheet.writing import DATE_FORMAT

# Both of Excel's date systems hold every day from this one on.
FIRST_DATE = date(1904, 1, 2)
_MONTH = 365.2425 / 12
# Months differ from their mean length by less than this in sum.
_DAYS_TO_SPARE = 4
# A shorter axis of dates steps by days.
_FEWEST_DAYS_FOR_MONTHS = 45


@dataclass(frozen=True)
class Scale:
    """An axis's ends and step. With a `day_zero` they count days from it, and show as dates.

    A scale `in_months` has its ticks in whole months, and shows no day.
    """

    low: float
    high: float
    step: float
    day_zero: date | None = None
    in_months: bool = False

    @property
    def ticks(self) -> list[float]:
        """In months, they are the first of each, which a figure can have and a chart cannot."""
        steps = round((self.high - self.low) / self.step)
        ticks = [_tidy(self.low + index * self.step) for index in range(steps + 1)]
        return [int(t) + 1 - self._day(t).day for t in ticks] if self.in_months else ticks

    @property
    def number_format(self) -> str:
        """A cell format for the ticks, in millions or billions once they are that far apart."""
        if self.day_zero:
            return "mmm yyyy" if self.in_months else DATE_FORMAT
        size, suffix = self._magnitude
        digits = number_format(decimals_needed([self.step / size], 8))
        if not suffix:
            return digits
        scaled = f'{digits}{"," * round(math.log(size, 1000))}"{suffix}"'
        return f"{scaled};-{scaled};0"

    def label(self, tick: float) -> str:
        """A tick as `number_format` shows it."""
        if self.day_zero:
            return date_text(self._day(tick)).split(" ", self.in_months)[-1]
        size, suffix = self._magnitude
        decimals = decimals_needed([self.step / size], 8)
        return f"{tick / size:,.{decimals}f}{suffix}" if tick else "0"

    def _day(self, tick: float) -> date:
        assert self.day_zero
        return self.day_zero + timedelta(min(tick, (date.max - self.day_zero).days))

    @property
    def _magnitude(self) -> tuple[float, str]:
        largest = max(abs(self.low), abs(self.high))
        for size, suffix in ((1e9, "bn"), (1e6, "M")):
            if largest >= 2 * size and self.step >= size / 100:
                return size, suffix
        return 1.0, ""


class FinishAxis:
    """An axis of finishes: in dates if the project has them, and otherwise in time units."""

    def __init__(self, units: Units, date_1904: bool = False) -> None:
        self._units, self._calendar = units, units.project.calendar
        dated = self._calendar.start and self._calendar.start >= FIRST_DATE
        self.day_zero = day_zero(date_1904).date() if dated else None

    def title(self, title: str) -> str:
        return title if self.day_zero else self._units.time_title(title)

    def place(self, time: float) -> float:
        """Where a finish lies on the axis. A date stands for the end of that day's work."""
        day = self._calendar.finish_date(time)
        if day is None or self.day_zero is None:
            return time
        morning, evening = self._calendar.time_before(day), self._calendar.time_until(day)
        return (day - self.day_zero).days - max(0.0, evening - time) / (evening - morning or 1)

    def scale(self, places: Collection[float], steps: int) -> Scale:
        """A scale for these places. One of dates steps by whole months, or if short by days."""
        if self.day_zero is None:
            return scale_of(places, steps)
        is_real = max(places) < (date(5000, 1, 1) - self.day_zero).days
        if max(places) - min(places) >= _FEWEST_DAYS_FOR_MONTHS and is_real:
            return _in_months(min(places), max(places), steps, self.day_zero)
        spare = max(0.0, steps - (max(places) - min(places))) / 2
        ends = min(places) - spare, max(places) + spare
        days = scale_of(ends, steps, 0 if spare else 0.03, factors=(1, 2, 3, 4, 5, 7))
        return replace(days, day_zero=self.day_zero)


def _in_months(least: float, most: float, steps: int, day_zero: date) -> Scale:
    """Steps of a few months, or of whole years from January.

    A native chart's ticks are evenly spaced. They begin just late enough that none falls before
    the first of its month.
    """
    needed = (most - least) / _MONTH / steps
    months = next((n for n in (1, 2, 3, 4, 6) if n >= needed), 12 * math.ceil(needed / 12))
    first = day_zero + timedelta(math.floor(least) - _DAYS_TO_SPARE)
    month, step = first.month - 1 if months < 12 else 0, months * _MONTH
    firsts: list[int] = []
    while not firsts or firsts[-1] < most + _DAYS_TO_SPARE:
        firsts.append((date(first.year + month // 12, month % 12 + 1, 1) - day_zero).days)
        month += months
    low = max(day - count * step for count, day in enumerate(firsts)) + 0.01
    return Scale(_tidy(low), _tidy(low + step * (len(firsts) - 1)), step, day_zero, True)


def scale_of(
    values: Iterable[float],
    steps: int = 8,
    margin: float = 0.03,
    factors: Sequence[int] = (1, 2, 5),
) -> Scale:
    """A range of at most about `steps` steps round the values, with a margin on both sides.

    The margin never crosses zero. Values that are all alike get a range that shows them. A step
    is one of `factors` times a power of ten.
    """
    ordered = sorted(values)
    least, most = ordered[0], ordered[-1]
    spread = most - least
    if spread <= 1e-9 * max(abs(least), abs(most), 1e-3):
        spread, margin = abs(most) or 10.0, 0.1
    low, high = least - margin * spread, most + margin * spread
    if least >= 0:
        low = max(low, 0.0)
    power = 10.0 ** math.floor(math.log10((high - low) / steps))
    step = next(
        factor * power
        for factor in (*factors, 10)
        if factor * power * steps >= (high - low) * 0.999
    )
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return Scale(_tidy(first * step), _tidy(last * step), _tidy(step))


def reach_of(values: Collection[float], spreads: float) -> tuple[float, float]:
    """The range that reaches past the values, on each side, by `spreads` times their spread."""
    least, most = min(values), max(values)
    return least - spreads * (most - least), most + spreads * (most - least)


def _tidy(number: float) -> float:
    return float(f"{number:.14g}")
