"""The numbers of a table, in the project's units and within the limits."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial

from riskxl.model import limits
from riskxl.model.calendar import Calendar
from riskxl.spreadsheet.cells.grid import Cell, Percentage
from riskxl.spreadsheet.cells.levels import HIGHEST_SCORE
from riskxl.spreadsheet.cells.text import CellError, brief, quoted
from riskxl.spreadsheet.cells.units import (
    convert_time,
    kind_of_unit,
    same_currency,
    split_money_unit,
    split_rate_unit,
    without_remarks,
)
from riskxl.spreadsheet.cells.values import (
    Notation,
    currency_of,
    from_percent,
    has_doubtful_mark,
    parse_duration,
    parse_money,
    parse_number,
    parse_rate,
    parse_seconds,
    parse_share,
)
from riskxl.workbook.tables.headers.column_names import Heading
from riskxl.workbook.tables.links import parse_lag
from riskxl.workbook.tables.table import Record, Table

Parser = Callable[[Cell], float | None]

LARGEST = {
    "time": limits.LONGEST_TIME,
    "money": limits.MOST_MONEY,
    "rate": limits.MOST_RATE,
    "share": limits.MOST_UNITS,
    "number": limits.LARGEST_SEED,
    "seconds": math.inf,
}

_AT_MOST_1 = ("Probability", "% complete")
_MAY_BE_ELAPSED = ("Lag", "Duration", "Remaining", "Optimistic", "Most likely", "Pessimistic")
_MAY_BE_DAILY = ("Overhead cost", "Tardiness penalty", "Penalty")


class Quantities:
    """Reads numbers by the kind of their column, and by the unit in its header."""

    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self._parsers: dict[tuple[Table, str], tuple[Parser, float]] = {}
        usual = notation.calendar
        self._siblings = {(len(usual.working_days), usual.hours_per_day): self}
        self._currency = (split_money_unit(notation.currency) or ("", 1))[0]

    def on(self, calendar: Calendar) -> "Quantities":
        """The same reader, but with the hours and weeks of another calendar."""
        key = len(calendar.working_days), calendar.hours_per_day
        if key not in self._siblings:
            sibling = self._siblings[key] = copy(self)
            sibling.notation, sibling._parsers = replace(self.notation, calendar=calendar), {}
        return self._siblings[key]

    def read(
        self, record: Record, column: str, required: str = "", signed: bool = True
    ) -> float | None:
        """The number in a cell; None if it is blank or wrong. `required` says what to fill in."""
        cell = record.cells.get(column)
        if cell is None:
            return record.read(column, parse_number, required)
        key = record.table, column
        if key not in self._parsers:
            heading = record.table.headings[column]
            self._parsers[key] = self._parser(record.table, heading), LARGEST[heading.item.kind]
        parse, largest = self._parsers[key]
        number = record.read(column, parse, required)
        if number is None:
            return None
        if abs(number) > largest:
            record.error(column, f"that is past the limit of {largest:,.0f}")
            return None
        if number < 0 and not signed:
            record.error(column, "it cannot be negative")
            return None
        if isinstance(cell, str):
            self._report_doubts(record, column, number)
        return number

    def share(self, record: Record, column: str) -> float | None:
        """A number from 0 to 1; None if the cell is blank or wrong."""
        number = self.read(record, column)
        if number is None or 0 <= number <= 1:
            return None if number is None else float(number)
        reason = "it must be between 0 and 1 (or 0% and 100%)"
        if HIGHEST_SCORE < number <= 100 and not isinstance(number, Percentage):
            reason += f". If you meant {number:g}%, type the % too"
        record.error(column, reason)
        return None

    def _report_doubts(self, record: Record, column: str, number: float) -> None:
        cell = record.cells[column]
        if record.table.headings[column].item.kind not in ("money", "rate"):
            return
        if has_doubtful_mark(cell):
            record.warn(column, f"that is text, and is read as {number:.15g}", "doubtful mark")
        if doubt := self._other_currency(currency_of(cell, self.notation)):
            record.warn(column, doubt, "currency")

    def _other_currency(self, currency: str) -> str | None:
        self._currency = self._currency or currency
        if same_currency(self._currency, currency):
            return None
        return f"other amounts are in {brief(self._currency)}, and riskxl converts no currency"

    def unit_of(self, table: Table, heading: Heading) -> str:
        """The unit of a column's bare numbers. For shares it is % or nothing, by their size."""
        unit = without_remarks(heading.unit)
        if heading.is_settled:
            return unit
        others = (without_remarks(other.unit) for other in _alike(table, heading))
        if not unit and heading.item.like and (unit := next(filter(kind_of_unit, others), "")):
            self._warn(table, heading, f"numbers are read in {brief(unit)} too")
        is_share = heading.item.kind == "share"
        says_percent = is_share and kind_of_unit(unit) == "share"
        is_unit = kind_of_unit(unit) or re.search(r"\d|hour|day|score", unit)
        if (is_unit and not says_percent) or not (is_share or heading.item.kind == "number"):
            return unit
        if unit and not says_percent:
            self._warn(table, heading, f"{quoted(unit)} is not a unit, and changes nothing")
        return "%" if is_share and self._is_in_percent(table, heading, says_percent) else ""

    def _parser(self, table: Table, heading: Heading) -> Parser:
        try:
            return self.parser_for_unit(table, heading, self.unit_of(table, heading))
        except CellError as error:
            message = f"{quoted(heading.text)} names a unit that cannot be used; {error}."
            table.report(heading.item.name, message, heading.place)
            return lambda _: None

    def parser_for_unit(self, table: Table, heading: Heading, unit: str) -> Parser:
        """Raises `CellError` if the column cannot have this unit."""
        kind, notation = heading.item.kind, self.notation
        if kind == "time":
            return self._time_parser(table, heading, unit)
        if kind in ("money", "rate"):
            return self._money_parser(table, heading, unit)
        if kind == "seconds":
            return partial(parse_seconds, notation=notation, unit=unit)
        if kind == "share" and kind_of_unit(unit) == "share":
            parse = partial(parse_share, notation=notation)
            return lambda cell: from_percent(n) if _is_bare(n := parse(cell)) else n
        if unit:
            form = "a share or a percentage" if heading.item.name != "Units" else "a head count"
            raise CellError(f"{heading.item.name} is {form if kind == 'share' else 'a number'}")
        return partial(parse_number if kind == "number" else parse_share, notation=notation)

    def _time_parser(self, table: Table, heading: Heading, unit: str) -> Parser:
        calendar, is_lag = self.notation.calendar, heading.item.name == "Lag"
        if is_lag and unit == "%":
            raise CellError("type each percentage with its sign, as 50%")
        # A delay is often given in calendar days.
        notation = replace(
            self.notation,
            calendar_days=_figure(heading) == "Delay",
            elapsed=self.notation.elapsed and heading.item.name in _MAY_BE_ELAPSED,
        )
        named = notation.time_unit_named(unit)
        if unit and not named:
            raise CellError("a length of time is in hours, days, weeks or months")
        convert_time(1, named, calendar)
        if heading.item.name == "Duration" and not (named or calendar.time_unit).endswith(
            calendar.time_unit
        ):
            reason = f"{named} are converted. Rates and other times still count in"
            self._warn(table, heading, f"{reason} {calendar.time_unit}, the Time unit setting")
        return partial(parse_lag if is_lag else parse_duration, notation=notation, unit=named)

    def _money_parser(self, table: Table, heading: Heading, unit: str) -> Parser:
        elapsed = self.notation.elapsed and heading.item.name in _MAY_BE_DAILY
        notation, is_rate = replace(self.notation, elapsed=elapsed), heading.item.kind == "rate"
        money, period = split_rate_unit(unit, notation.calendar, elapsed)
        if period and not is_rate:
            raise CellError(f"{heading.item.name} is one amount, not a rate")
        convert_time(1, period, notation.calendar)
        money_unit = split_money_unit(money, notation.currency)
        if money_unit is None:
            raise CellError("money is in a currency, or in thousands or millions of it, as k€")
        currency, scale = money_unit
        if doubt := self._other_currency(currency):
            self._warn(table, heading, doubt)
        own_scale = scale if money else None
        if is_rate:
            return partial(parse_rate, notation=notation, scale=own_scale, period=period)
        return partial(parse_money, notation=notation, scale=own_scale)

    def _is_in_percent(self, table: Table, heading: Heading, says_so: bool) -> bool:
        """Whether a bare 70 is 70%, which is settled for the column as a whole."""
        parse = partial(parse_share, notation=self.notation)
        cells = (cell for each in _alike(table, heading) for cell in table.distinct(each.item.name))
        bare = [abs(n) for n in _parsed(cells, parse) if _is_bare(n)]
        if not bare:
            return False
        if not says_so:
            scored = not HIGHEST_SCORE < max(bare) <= 100 or min(bare) <= 1
            if _figure(heading) not in _AT_MOST_1 or scored:
                return False
            self._warn(table, heading, f"its numbers are read as percentages: {_example(bare)}")
        elif max(bare) <= 1 or (max(bare) < HIGHEST_SCORE and _has_fractions(heading, bare)):
            if heading.item.name != "% complete" or min(bare) == 1:
                self._warn(table, heading, f"{max(bare):g} is read as {max(bare) * 100:g}%")
            return False
        elif min(bare) < 1:
            self._warn(table, heading, f"all its numbers are percentages: {_example([min(bare)])}")
        return True

    @staticmethod
    def _warn(table: Table, heading: Heading, reason: str) -> None:
        table.warn(heading.item.name, f"Under {quoted(heading.text)}, {reason}.")


def _figure(heading: Heading) -> str:
    return heading.item.like or heading.item.name


def _alike(table: Table, heading: Heading) -> list[Heading]:
    """The columns of one figure, such as Delay and Delay max. They share their unit."""
    return [other for other in table.headings.values() if _figure(other) == _figure(heading)]


def _parsed(cells: Iterable[Cell], parse: Callable[[Cell], float]) -> Iterable[float]:
    """The numbers in the cells that can be read."""
    for cell in cells:
        with suppress(CellError):
            yield parse(cell)


def _is_bare(number: float) -> bool:
    return number != 0 and not isinstance(number, Percentage)


def _has_fractions(heading: Heading, numbers: list[float]) -> bool:
    """Whether small numbers are shares, not percentages: an open book gives 150% as 1.5."""
    return _figure(heading) not in _AT_MOST_1 and any(number % 1 for number in numbers)


def _example(numbers: list[float]) -> str:
    return f"{max(numbers):g} is {max(numbers):g}%"
