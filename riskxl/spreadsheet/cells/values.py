"""Numbers, money, shares and durations, as planners type them. All raise `CellError`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, time, timedelta

from riskxl.model.calendar import Calendar
from riskxl.spreadsheet.cells.grid import Cell, Measured, Percentage
from riskxl.spreadsheet.cells.text import CellError, plain
from riskxl.spreadsheet.cells.units import (
    CALENDAR_DAY,
    Elapsed,
    convert_time,
    split_money_unit,
    split_rate_unit,
    time_unit_named,
)

_DIGITS = r"[.,]?\d(?:[\d.,]|[ '’](?=\d))*(?:[eE][+-]?\d{1,3})?"
_AMOUNT = re.compile(rf"([+-]?) ?([^\d+-]*?) ?([+-]?) ?({_DIGITS}) ?(\D*)")
_TIME_PART = re.compile(rf"({_DIGITS}) ?([^\W\d]+)\.?\?? ?")
_ONE_MARK_THREE_DIGITS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}")
_CLOCK_UNITS = {"|s|secs?|seconds?": 1, "m|mins?|minutes?": 60, "h|hrs?|hours?": 3600}
_NOT_A_NUMBER = "it must be a number"
_LONGEST_NUMBER = 100

# No conversion of units takes a number below this to infinity.
_LARGEST = 1e200


@dataclass(frozen=True)
class Notation:
    """What the rest of the workbook says about how to read a cell.

    `decimal_mark` settles whether the text 1,240 is about one or about a thousand.
    `calendar_days` lets a length of time be given in those, and `elapsed` lets it be `Elapsed`.
    """

    calendar: Calendar = field(default_factory=Calendar)
    decimal_mark: str | None = None
    currency: str = ""
    calendar_days: bool = False
    elapsed: bool = False

    def time_unit_named(self, text: str) -> str | None:
        return time_unit_named(text, self.calendar, self.calendar_days, self.elapsed)


PLAIN = Notation()


def parse_number(cell: Cell, notation: Notation = PLAIN) -> float:
    """A number without a unit: 7, `0,7`, `1.240,50` or `1 240`."""
    if not isinstance(cell, str):
        return _stored_number(cell)
    sign, digits, unit = _split(cell)
    if unit:
        raise CellError(_NOT_A_NUMBER)
    return sign * _read_digits(digits, notation.decimal_mark)


def parse_share(cell: Cell, notation: Notation = PLAIN) -> float:
    """A number or a percentage; the latter comes back as a `Percentage`."""
    if not isinstance(cell, str):
        number = _stored_number(cell)
        return cell if isinstance(cell, Percentage) else number
    advice = "it must be a number or a percentage, such as 0.3 or 30%"
    sign, digits, unit = _split(cell, advice)
    if unit.lower() in ("%", "percent", "per cent", "pct"):
        return from_percent(sign * _read_digits(digits, notation.decimal_mark))
    if unit:
        raise CellError(advice)
    return sign * _read_digits(digits, notation.decimal_mark)


def from_percent(number: float) -> Percentage:
    return Percentage(_scaled(number, 0.01))


def parse_money(cell: Cell, notation: Notation = PLAIN, scale: float | None = None) -> float:
    """An amount such as `$1,240`, `1 240 €`, `(500)` or `12k`.

    `scale` is the column's: 1000 under `Cost (k€)`. The Currency setting may have one too.
    """
    advice = "it must be an amount of money, such as 1240.50"
    if isinstance(cell, Percentage):
        raise CellError(advice)
    base = (split_money_unit(notation.currency) or ("", 1))[1]
    scale = scale or base
    if not isinstance(cell, str):
        return _scaled(_stored_number(cell), scale / base)
    # Accountants write a dash for nothing, as in 1.240,- and $ -.
    text = re.sub(r"(?<=\d[.,])--?(?!\d)|^(\D*?)-(?=\D*$)", r"\g<1>00", plain(cell)[:200])
    sign, digits, unit = _split(text, advice)
    money_unit = split_money_unit(unit, notation.currency)
    if money_unit is None:
        raise CellError(advice)
    currency, own_scale = money_unit
    if own_scale != 1:
        scale = own_scale
    elif currency and scale != 1:
        raise CellError(f"the amounts here count in {scale:,.0f}s. Leave out the currency")
    mark = notation.decimal_mark
    if scale == 1 and _ONE_MARK_THREE_DIGITS.fullmatch(digits):
        # Prices have no third decimal, but dollars and pounds are not grouped with points either.
        if "," in digits and (currency or mark is None):
            mark = "."
        elif currency and currency not in ("$", "£", "USD", "GBP"):
            mark = ","
    return _scaled(sign * _read_digits(digits, mark), scale / base)


def parse_rate(
    cell: Cell, notation: Notation = PLAIN, scale: float | None = None, period: str | None = None
) -> float:
    """Money for each time unit, from 400 or `€50/h`. `scale` and `period` are the column's."""
    if isinstance(cell, str):
        cell, own_period = split_rate_unit(plain(cell), notation.calendar, notation.elapsed)
        period = own_period or period
    if period == CALENDAR_DAY:
        return Elapsed(parse_money(cell, notation, scale))
    return parse_money(cell, notation, scale) / convert_time(1, period, notation.calendar)


def parse_seconds(cell: Cell, notation: Notation = PLAIN, unit: str = "") -> float:
    """Time on the clock, from 90, `90 s` or `2 min`."""
    advice = "it must be a number of seconds, or such as 2 min"
    if isinstance(cell, str):
        sign, digits, own_unit = _split(cell, advice)
        cell, unit = sign * _read_digits(digits, notation.decimal_mark), own_unit or unit
    for words, seconds in _CLOCK_UNITS.items():
        if re.fullmatch(words, unit.lower().rstrip(".")):
            return _stored_number(cell) * seconds
    raise CellError(advice)


def currency_of(cell: Cell, notation: Notation = PLAIN) -> str:
    """The currency typed into an amount, if any."""
    match = _match_amount(cell)
    money_unit = match and split_money_unit(f"{match[2]} {match[5]}", notation.currency)
    return money_unit[0] if money_unit else ""


def parse_duration(cell: Cell, notation: Notation = PLAIN, unit: str | None = None) -> float:
    """Time in the calendar's unit, from 10, `2 wks`, `16h` or `1w 2d`. `unit` is the column's."""
    advice = "it must be a length of time, such as 10, 2 wks or 16h"
    if isinstance(cell, Percentage):
        raise CellError(advice)
    calendar = notation.calendar
    if isinstance(cell, Measured):
        unit = notation.time_unit_named(cell.unit) or unit
    if not isinstance(cell, str):
        return convert_time(_stored_number(cell), unit, calendar)
    text = plain(cell).removesuffix("?")
    parts = _TIME_PART.findall(text) if len(text) <= _LONGEST_NUMBER else []
    if len(parts) > 1 and not _TIME_PART.sub("", text):
        lengths = [parse_duration(f"{digits} {word}", notation) for digits, word in parts]
        if len(set(map(type, lengths))) > 1:
            raise CellError("it mixes working time and calendar time")
        return type(lengths[0])(sum(lengths))
    sign, digits, word = _split(text, advice)
    if word and not (unit := notation.time_unit_named(word)):
        raise CellError(advice)
    return convert_time(sign * _read_digits(digits, notation.decimal_mark), unit, calendar)


def has_doubtful_mark(cell: Cell) -> bool:
    """Whether the cell is text like 1,240, with no currency to tell which number that is."""
    match = _match_amount(cell)
    return bool(match and not match[2] + match[5] and _ONE_MARK_THREE_DIGITS.fullmatch(match[4]))


def find_decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that numbers typed as text use, if they show it and agree."""
    marks = set()
    for text in {cell for cell in cells if isinstance(cell, str)}:
        if match := _match_amount(text):
            marks.add(_evident_mark(re.split("[eE]", match[4])[0]))
    marks.discard(None)
    return marks.pop() if len(marks) == 1 else None


def _scaled(number: float, factor: float) -> float:
    """0.07 for 7 hundredths: the very number that typing gives, which a product can miss."""
    return number if factor == 1 else float(f"{number * factor:.15g}")


def _stored_number(cell: Cell) -> float:
    if isinstance(cell, float) and abs(cell) < _LARGEST:
        return float(cell)
    if isinstance(cell, date | time | timedelta):
        raise CellError(
            "Excel has made a date or a time of it. Set the cell's format to General, "
            "and type the number again"
        )
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        raise CellError(_NOT_A_NUMBER)
    if not abs(cell) < _LARGEST:
        raise CellError("that is too large a number")
    return float(cell)


def _match_amount(cell: Cell) -> re.Match[str] | None:
    if not isinstance(cell, str) or len(text := plain(cell)) > _LONGEST_NUMBER:
        return None
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    return _AMOUNT.fullmatch(text.removeprefix("'"))


def _split(text: str, advice: str = _NOT_A_NUMBER) -> tuple[int, str, str]:
    """The sign, the digits with their marks, and the words or symbols around them."""
    match = _match_amount(text)
    if not match or (match[1] and match[3]):
        raise CellError(advice)
    return -1 if "-" in (match[1], match[3]) else 1, match[4], f"{match[2]} {match[5]}".strip()


def _evident_mark(digits: str) -> str | None:
    """The decimal mark that these digits imply by themselves."""
    marks = re.findall("[.,]", digits)
    if not marks or _ONE_MARK_THREE_DIGITS.fullmatch(digits):
        return None
    last: str = marks[-1]
    return last if marks.count(last) == 1 else ".,".replace(last, "")


def _read_digits(text: str, decimal_mark: str | None) -> float:
    digits, _, exponent = text.lower().partition("e")
    if not exponent and _ONE_MARK_THREE_DIGITS.fullmatch(digits):
        if decimal_mark is None:
            raise CellError(
                f"that could be {digits[:-4]}{digits[-3:]} or a little over {digits[:-4]}. "
                "Type it as a number, not as text, or leave out the thousands mark"
            )
        mark = decimal_mark
    else:
        mark = _evident_mark(digits) or ("," if "," in digits else ".")
    whole, _, fraction = digits.partition(mark)
    if _GROUPED.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    if not (whole + fraction).isdecimal():
        raise CellError(_NOT_A_NUMBER)
    return _stored_number(float(f"{whole}.{fraction}e{exponent or 0}"))
