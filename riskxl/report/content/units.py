"""Time, money and dates as the results show them, in cells and in sentences."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal, localcontext

from riskxl.model.calendar import TIME_UNITS
from riskxl.model.project import Project
from riskxl.model.results.solution import Solution
from riskxl.model.wording import date_text
from riskxl.spreadsheet.writing import shortened

_LONGEST_UNIT = 24


def decimals_needed(values: Iterable[float | None], most: int) -> int:
    """The fewest decimals that show the values as well as `most` decimals do."""
    decimals = 0
    for value in values:
        while value and decimals < most and round(value, decimals) != round(value, most):
            decimals += 1
        if decimals == most:
            break
    return decimals


def number_format(decimals: int) -> str:
    """A cell format with thousands separators."""
    return "#,##0" + ("." + "0" * decimals if decimals else "")


def number_text(value: float, decimals: int) -> str:
    """A number as a cell shows it: from its 15 stored digits, with a half rounded away from 0."""
    with localcontext(rounding=ROUND_HALF_UP):
        return f"{Decimal(f'{value:.15g}'):,.{decimals}f}"


def formatted(value: float | date | None, number_format: str) -> str:
    """A figure as a cell of this format shows it."""
    if value is None or isinstance(value, date):
        return date_text(value) if value else ""
    decimals = number_format.split(";")[0].partition(".")[2].count("0")
    is_share = "%" in number_format
    digits = number_text(abs(value) * (100 if is_share else 1), decimals)
    sign = "−" if value < 0 else "+" * ("+" in number_format)
    return sign * bool(digits.strip("0.")) + digits + "%" * is_share


def chance_text(chance: float) -> str:
    """A chance in whole percent, which never rounds to never or always."""
    if 0 < chance < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < chance < 1 else f"{chance:.0%}"


def _rounded(value: float, error: float, digits: int, up: bool) -> float:
    """To the first power of ten that reaches the standard error, but keeping so many `digits`.

    A limit goes `up`, so that its claim still holds.
    """
    if not value or not error:
        return value
    power = min(math.ceil(math.log10(error)), math.floor(math.log10(abs(value))) + 1 - digits)
    steps = round(value / 10.0**power, 6)
    return round((math.ceil(steps) if up else round(steps)) * 10.0**power, -power)


@dataclass(frozen=True)
class Units:
    """A project's units, with the decimals that suit the size of its figures.

    The errors are the standard errors of the recommended plan's simulated finish and cost.
    """

    project: Project
    time_decimals: int
    money_decimals: int
    time_error: float = 0.0
    money_error: float = 0.0

    @classmethod
    def of(cls, solution: Solution) -> "Units":
        plans = (*solution.plans, solution.do_nothing, solution.every_measure)
        longest = max(plan.makespan for plan in plans)
        costs = [abs(plan.cost) for plan in plans]
        cents = max(costs) < 1000 and decimals_needed(costs, 2) > 0
        errors = []
        if analysis := solution.analysis:
            level = "mean" if solution.project.settings.objective == "mean" else "p80"
            spreads = analysis.recommended.makespan, analysis.recommended.cost
            errors = [getattr(spread, level).error for spread in spreads]
        return cls(solution.project, 1 if longest >= 20 else 2, 2 if cents else 0, *errors)

    def about_time(self, value: float, up: bool = False) -> float:
        """A simulated time, rounded as its error says, but to no more than a whole time unit."""
        return _rounded(value, min(self.time_error, 1.0), 2, up)

    def shows(self, time: float) -> bool:
        """Whether a time is still other than zero once it is rounded for showing."""
        return bool(round(time, self.time_decimals))

    def time_beyond(self, time: float, other: float) -> float:
        """How much later a simulated finish is than another, when both are rounded up."""
        return self.about_time(self.about_time(time, True) - self.about_time(other, True))

    def about_money(self, value: float, up: bool = False) -> float:
        """A simulated amount, rounded as its error says."""
        return _rounded(value, self.money_error, 3, up)

    @property
    def time_unit(self) -> str:
        return shortened(self.project.calendar.time_unit, _LONGEST_UNIT) or "time units"

    @property
    def one_time_unit(self) -> str:
        """`day`, for `per day`."""
        return self.time_unit[:-1] if self.time_unit in TIME_UNITS else "time unit"

    @property
    def currency(self) -> str:
        return shortened(self.project.currency, _LONGEST_UNIT)

    @property
    def has_dates(self) -> bool:
        return self.project.calendar.start is not None

    @property
    def simulated(self) -> bool:
        """Whether the front is of simulated figures."""
        return self.project.settings.objective != "expected"

    @property
    def basis(self) -> str:
        """Which makespan the front is of: `Expected`, `Mean` or such as `P80`."""
        return self.project.settings.objective.capitalize()

    @property
    def cost_name(self) -> str:
        """Which cost the front is of."""
        return "Mean total cost" if self.simulated else "Total cost"

    @property
    def makespan_title(self) -> str:
        """`Expected makespan (days)`: the front's time axis."""
        return self.time_title(f"{self.basis} makespan")

    @property
    def time_format(self) -> str:
        return number_format(self.time_decimals)

    @property
    def money_format(self) -> str:
        return number_format(self.money_decimals)

    def time_title(self, title: str) -> str:
        """`Duration (days)`."""
        return f"{title} ({self.time_unit})"

    def money_title(self, title: str) -> str:
        """`Cost (EUR)`, or `Cost` without a currency."""
        return f"{title} ({self.currency})" if self.currency else title

    def time(self, value: float, kind: str = "") -> str:
        """`196.6 days`. `kind` stands before the unit."""
        number = number_text(value, decimals_needed([value], self.time_decimals))
        return f"{number} {kind}{self.one_time_unit if number == '1' else self.time_unit}"

    def working_time(self, value: float) -> str:
        """`196.6 working days` where dates might make them look like calendar days."""
        doubtful = self.has_dates and self.time_unit in ("hours", "days")
        return self.time(value, "working " if doubtful else "")

    def signed_time(self, value: float) -> str:
        """`+12.5` or `−3`."""
        return formatted(value, "+" + number_format(decimals_needed([value], self.time_decimals)))

    def money(self, value: float) -> str:
        """`EUR 1,240`, or `$1,240` when the currency is a sign."""
        space = "\u00a0" if self.currency[-1:].isalnum() else ""
        sign = "−" if round(value, self.money_decimals) < 0 else ""
        return f"{sign}{self.currency}{space}{number_text(abs(value), self.money_decimals)}"

    def rate(self, amount: float, per_calendar_day: bool) -> str:
        """`EUR 1,500 per calendar day`, unrounded."""
        period = "calendar day" if per_calendar_day else self.one_time_unit
        return f"{self.currency} {amount:,.12g} per {period}".strip()

    def finish(self, time: float, rounded: bool = False) -> str:
        """`5 Mar 2028 (196.6 working days)`, or the time alone without a start date."""
        day = self.project.calendar.finish_date(time)
        time = self.about_time(time, up=True) if rounded else time
        return f"{date_text(day)} ({self.working_time(time)})" if day else self.time(time)

    def when(self, time: float) -> str:
        """A finish in short: `5 Mar 2028`, or the time without a start date."""
        day = self.project.calendar.finish_date(time)
        return date_text(day) if day else self.time(time)

    def status_date(self) -> str:
        """`3 May 2027`, or the time without a start date. Empty if the project has none."""
        if self.project.status_date is None:
            return ""
        day = self.project.calendar.start_date(self.project.status_date)
        return date_text(day) if day else self.time(self.project.status_date)

    def by(self, time: float, rounded: bool = False) -> str:
        """`by 5 Mar 2028 (196.6 working days)`, or `within 196.6 days` without a start date."""
        return f"{'by' if self.has_dates else 'within'} {self.finish(time, rounded)}"
